"""Goals and responses in canonical form, which is how the caches know them.

A goal keeps nothing of its regions but which of them are the same: each becomes a variable. What
the goal needs of them comes back in the response, as outlives constraints.
"""

from collections.abc import Sequence
from functools import lru_cache

from newsolver.logic.types.inference import Table, renumbered, universe_of
from newsolver.logic.types.terms import (
    ALL_VARIABLES,
    FREE_REGIONS,
    REGION_PLACEHOLDERS,
    STATICS,
    VARIABLE_KINDS,
    VARIABLES,
    Kind,
    Term,
    all_of,
    leaves,
    rewrite,
    rewrite_each,
    substitute,
    variable,
)

#: A canonical goal: its predicate or, under where-clauses, an `ASSUMING` of both.
CanonicalGoal = Term

NO_ENV = all_of()
COHERENCE_ENV = all_of(Term(Kind.COHERENCE))

_KEPT = VARIABLE_KINDS | {Kind.REGION_VARIABLE}
_OPEN = VARIABLES | FREE_REGIONS
_IN_RESPONSES = ALL_VARIABLES | REGION_PLACEHOLDERS


def joined(env: Term, predicate: Term) -> CanonicalGoal:
    return predicate if env is NO_ENV else Term(Kind.ASSUMING, None, (env, predicate))


def split(goal: CanonicalGoal) -> tuple[Term, Term]:
    """The environment and the predicate."""
    return (goal.args[0], goal.args[1]) if goal.kind is Kind.ASSUMING else (NO_ENV, goal)


def canonical_goal(
    env: Term, predicate: Term, top: int, uniquifies_regions: bool
) -> tuple[CanonicalGoal, Sequence[Term]]:
    """The goal, and what each of its variables was. No variable stays above the universe `top`."""
    if not (env.flags | predicate.flags) & _OPEN:
        return joined(env, predicate), ()
    return _canonical_goal(env, predicate, top, uniquifies_regions)


@lru_cache(maxsize=50_000)
def _canonical_goal(
    env: Term, predicate: Term, top: int, uniquifies_regions: bool
) -> tuple[CanonicalGoal, Sequence[Term]]:
    """Each table numbers its variables from 0, so the very same terms come again and again."""
    own_env, renaming = _canonical_env(env, top, uniquifies_regions)
    renaming = renaming.copy()
    return joined(own_env, renaming.of(predicate, _OPEN)), renaming.originals


class _Renaming:
    def __init__(self, top: int, uniquifies_regions: bool) -> None:
        self._top, self._uniquifies_regions = top, uniquifies_regions
        self.originals: list[Term] = []
        self._names: dict[Term, Term] = {}
        #: Of types, and of regions.
        self._counts = [0, 0]

    def copy(self) -> "_Renaming":
        twin = _Renaming(self._top, self._uniquifies_regions)
        twin.originals, twin._names = self.originals.copy(), self._names.copy()
        twin._counts = self._counts.copy()
        return twin

    def of(self, term: Term, flags: int) -> Term:
        if self._uniquifies_regions:
            return rewrite_each(term, flags, self._for_one_occurrence)
        for each in leaves(term, flags):
            if each not in self._names:
                self._add(each)
        return substitute(term, self._names, flags)

    def _for_one_occurrence(self, each: Term) -> Term | None:
        if each.args:
            return None
        return (each.flags & VARIABLES and self._names.get(each)) or self._add(each)

    def _add(self, each: Term) -> Term:
        is_region = not each.flags & VARIABLES
        universe = self._top if is_region else self._top and min(universe_of(each), self._top)
        kind = Kind.REGION_VARIABLE if is_region else each.kind
        new = self._names[each] = variable(self._counts[is_region], universe, kind)
        self._counts[is_region] += 1
        self.originals.append(each)
        return new


@lru_cache(maxsize=1_000)
def _canonical_env(env: Term, top: int, uniquifies_regions: bool) -> tuple[Term, _Renaming]:
    """`'static` stays in a where-clause, so that one about no parameter can be told as such."""
    renaming = _Renaming(top, uniquifies_regions)
    return renaming.of(env, _OPEN & ~STATICS), renaming


def canonical_response(parts: Sequence[Term], table: Table, top: int) -> tuple[Term, list[Term]]:
    """A universe that was made inside the goal, above `top`, is counted -1, -2 and so on."""
    response = table.resolve(all_of(*parts))
    if table.universe > top:
        response = rewrite(response, _IN_RESPONSES, lambda each: _inner(each, top))
    return renumbered(response)


def _inner(each: Term, top: int) -> Term | None:
    if each.args or universe_of(each) <= top:
        return None
    if each.kind is Kind.REGION_PLACEHOLDER:
        return Term(each.kind, (top - each.name[0], *each.name[1:]))
    return variable(each.name[0], top - each.name[1], each.kind)


def instantiated_response(
    response: Term, table: Table, top: int, asked: Sequence[Term] = ()
) -> Term:
    """`response` with new variables, and with new universes for those made inside its goal.

    A variable that is the value of one that was `asked` about needs no new name.
    """
    current = table.universe
    names: dict[Term, Term] = {}
    for value, original in zip(response.args, asked, strict=False):
        if value.kind is original.kind and value.kind in _KEPT and value not in names:
            universe = current if value.name[1] == top else value.name[1]
            if universe >= original.name[1]:
                names[value] = original

    def here(each: Term) -> Term:
        universe = universe_of(each)
        if universe < 0:
            universe = current - universe
            table.universe = max(table.universe, universe)
        elif universe == top:
            universe = current
        if each.kind is Kind.REGION_PLACEHOLDER:
            return Term(each.kind, (universe, *each.name[1:]))
        return table.fresh(universe, each.kind)

    for each in leaves(response, _IN_RESPONSES):
        if each not in names:
            names[each] = here(each)
    return substitute(response, names, _IN_RESPONSES)
