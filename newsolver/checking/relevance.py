"""The where-clauses that can bear on a goal.

Most functions of a crate ask the same goals, under where-clauses that differ only in parameters
which those goals never meet. Without such clauses, the functions share their cache entries.
"""

from functools import lru_cache

from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import PLACEHOLDERS, Kind, Term, all_of, leaves


def relevant_part(env: Term, predicate: Term) -> Term:
    """`env` without the bounds of the parameters that no goal under `predicate` can mention."""
    return _reachable_part(env, *leaves(predicate, PLACEHOLDERS))


@lru_cache(maxsize=10_000)
def _reachable_part(env: Term, *mentioned: Term) -> Term:
    bounds = _by_bounded_parameter(env)
    kept: set[Term] = set()
    reached: list[Term | None] = [None, *mentioned]
    for each in reached:
        for clause in bounds.get(each, ()):
            kept.add(clause)
            reached += (new for new in leaves(clause, PLACEHOLDERS) if new not in reached)
    return all_of(*(clause for clause in env.args if clause in kept))


@lru_cache(maxsize=1_000)
def _by_bounded_parameter(env: Term) -> dict[Term | None, list[Term]]:
    """A clause about anything but a bare parameter might match any goal, and is under `None`."""
    bounds: dict[Term | None, list[Term]] = {}
    for clause in env.args:
        body = body_of(clause)
        subject = body.args[0] if body.kind is Kind.PROJECTS_TO else body
        of = subject.args[0] if subject.args else subject
        bounds.setdefault(of if of.kind is Kind.PLACEHOLDER else None, []).append(clause)
    return bounds
