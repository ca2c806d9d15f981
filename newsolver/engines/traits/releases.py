"""How the two releases differ above the search graph."""

from typing import NamedTuple

from newsolver.search_graph.rules import RuleSet


class Release(NamedTuple):
    #: Answers plain `Sized` goals, and goals with an unknown self type, without the search graph.
    has_fast_paths: bool
    #: Does not ask a goal again while its variables are unchanged.
    skips_stalled_goals: bool
    #: Tries where-clauses before impls, and skips or drops the candidates that they shadow.
    env_goes_first: bool
    #: Callers keep their substitutions after an overflow that was merged with a real answer.
    merge_keeps_constraints: bool
    #: An answer with more open variables than the recursion limit is an overflow.
    limits_open_variables: bool
    #: A round evaluates normalizes-to goals first, and then the conditions that they hand on.
    normalizes_first: bool


_RELEASES = {
    "rustc-1.85": Release(False, False, False, False, True, True),
    "rustc-1.96": Release(True, True, True, True, False, False),
}


def release_of(rules: RuleSet) -> Release:
    return _RELEASES[rules.release]
