"""Goals and responses in canonical form, which is how the caches know them.

A goal keeps nothing of its regions but which of them are the same: each becomes a variable. What
the goal needs of them comes back in the response, as outlives constraints.
"""

from collections.abc import Sequence

from newsolver.logic.inference import Table, renumbered, universe_of
from newsolver.logic.terms import (
    ALL_VARIABLES,
    FREE_REGIONS,
    REGION_PLACEHOLDERS,
    STATICS,
    VARIABLES,
    Kind,
    Term,
    all_of,
    rewrite,
    rewrite_each,
    variable,
)

#: A canonical goal: its predicate or, under where-clauses, an `ASSUMING` of both.
Goal = Term

NO_ENV = all_of()
COHERENCE_ENV = all_of(Term(Kind.COHERENCE))

_OPEN = VARIABLES | FREE_REGIONS
_IN_RESPONSES = ALL_VARIABLES | REGION_PLACEHOLDERS


def joined(env: Term, predicate: Term) -> Goal:
    return predicate if env is NO_ENV else Term(Kind.ASSUMING, None, (env, predicate))


def split(goal: Goal) -> tuple[Term, Term]:
    """The environment and the predicate."""
    return (goal.args[0], goal.args[1]) if goal.kind is Kind.ASSUMING else (NO_ENV, goal)


def canonical_goal(
    env: Term, predicate: Term, top: int, uniquifies_regions: bool
) -> tuple[Goal, list[Term]]:
    """The goal, and what each of its variables was. No variable stays above the universe `top`."""
    if not (env.flags | predicate.flags) & _OPEN:
        return joined(env, predicate), []
    originals: list[Term] = []
    renamed: dict[Term, Term] = {}
    counts = [0, 0]

    def rename(each: Term) -> Term | None:
        if each.args:
            return None
        is_region = not each.flags & VARIABLES
        if each not in renamed or (is_region and uniquifies_regions):
            universe = top if is_region else min(universe_of(each), top)
            kind = Kind.REGION_VARIABLE if is_region else each.kind
            renamed[each] = variable(counts[is_region], universe, kind)
            counts[is_region] += 1
            originals.append(each)
        return renamed[each]

    walk = rewrite_each if uniquifies_regions else rewrite
    # `'static` stays in a where-clause, so that one about no parameter can be told as such.
    return joined(walk(env, _OPEN & ~STATICS, rename), walk(predicate, _OPEN, rename)), originals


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


def instantiated_response(response: Term, table: Table, top: int) -> Term:
    """`response` with new variables, and with new universes for those made inside its goal."""
    current = table.universe

    def here(each: Term) -> Term | None:
        if each.args:
            return None
        universe = universe_of(each)
        if universe < 0:
            universe = current - universe
            table.universe = max(table.universe, universe)
        elif universe == top:
            universe = current
        if each.kind is Kind.REGION_PLACEHOLDER:
            return Term(each.kind, (universe, *each.name[1:]))
        return table.fresh(universe, each.kind)

    return rewrite(response, _IN_RESPONSES, here)
