"""How the releases differ above the search graph."""

from typing import NamedTuple

from newsolver.search_graph.rule_sets.base import RuleSet


class Release(NamedTuple):
    #: Answers plain `Sized` goals, and goals with an unknown self type, without the search graph.
    has_fast_paths: bool
    #: Does not ask a goal again while its variables are unchanged.
    skips_stalled_goals: bool
    #: Tries where-clauses before impls, and skips or drops the candidates that they shadow.
    env_goes_first: bool
    #: Whether a where-clause mentions a type parameter is judged after normalizing it.
    judges_normalized_clause: bool
    #: Callers keep their substitutions after an overflow that was merged with a real answer.
    merge_keeps_constraints: bool
    #: Conditions that are `maybe:cycle` and `maybe:depth` make `maybe:cycle`: no limit would do.
    cycle_outweighs_depth: bool
    #: An answer with more open variables than the recursion limit is an overflow.
    limits_open_variables: bool
    #: A round evaluates normalizes-to goals first, and then the conditions that they hand on.
    normalizes_first: bool
    #: A normalizes-to goal tries all its own candidates before those of its trait goal.
    projects_before_trait_goal: bool
    #: A projection that fails to normalize is rigid if its trait goal, asked in full, holds.
    falls_back_to_rigid: bool
    #: Each occurrence of a region in a goal becomes a variable of its own.
    uniquifies_regions: bool
    #: A `for<'a>` goal has candidates itself, so that the leak check can rule each one out.
    leak_checks_candidates: bool
    #: A bound of a trait object wins over an impl for it, and counts beside where-clauses.
    prefers_object_bounds: bool
    #: A goal of a body is proved once more when its types are known.
    proves_again: bool
    #: The overlap check first asks its goals with little depth.
    tries_overlap_quickly: bool
    #: An impl's member is compared with the trait's under normalized where-clauses.
    normalizes_to_compare: bool
    #: A signature's aliases are normalized when it is instantiated, and not when they matter.
    normalizes_eagerly: bool
    #: A type may be well formed because it is.
    well_formed_is_coinductive: bool
    #: An auto trait goal takes no depth for an opaque type, or for what a future holds.
    sees_through_for_free: bool = False


def release_of(rules: RuleSet) -> Release:
    is_newer = rules.release != "rustc-1.85"
    return Release(
        has_fast_paths=is_newer,
        skips_stalled_goals=is_newer,
        env_goes_first=is_newer,
        judges_normalized_clause=is_newer,
        merge_keeps_constraints=is_newer,
        cycle_outweighs_depth=is_newer,
        limits_open_variables=not is_newer,
        normalizes_first=not is_newer,
        projects_before_trait_goal=not is_newer,
        falls_back_to_rigid=not is_newer,
        uniquifies_regions=not is_newer,
        leak_checks_candidates=is_newer,
        prefers_object_bounds=is_newer,
        proves_again=is_newer,
        tries_overlap_quickly=is_newer,
        normalizes_to_compare=is_newer,
        normalizes_eagerly=is_newer,
        well_formed_is_coinductive=not is_newer,
        sees_through_for_free=rules.release == "rustc-1.101",
    )
