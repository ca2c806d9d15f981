"""The overlap check: no two impls may apply to the same types, whatever other crates add."""

from dataclasses import dataclass

from newsolver.checking.goals import Goals
from newsolver.checking.session import Cause, Session
from newsolver.engines.traits.canonical import COHERENCE_ENV
from newsolver.logic.results import YES, Result
from newsolver.logic.rust_items.traits import SIZED, Impl, instantiated
from newsolver.logic.types.inference import Deferred
from newsolver.logic.types.regions import leaks
from newsolver.logic.types.terms import Term, equal, substitute

#: rustc first tries each goal with this little depth, as most pairs are told apart at once.
_QUICK_DEPTH = 8


@dataclass(frozen=True)
class Overlap:
    header: Term
    #: The first condition that could not be ruled out, and its result.
    condition: Term | None
    result: Result
    #: All of them, as far as they are known.
    conditions: tuple[Term, ...] = ()


def overlap_of(session: Session, first: Impl, second: Impl, cause: Cause) -> Overlap | None:
    goals = Goals(session, COHERENCE_ENV)
    table = goals.table
    values = [table.fresh_for(each.parameters) for each in (first, second)]
    header = substitute(first.header, values[0])
    deferred: Deferred = []
    if not table.unify(header, substitute(second.header, values[1]), deferred):
        return None
    conditions = [
        *instantiated(first.where, values[0]),
        *instantiated(second.where, values[1]),
        *(equal(*e) for e in deferred),
    ]
    quick_tries = conditions if session.release.tries_overlap_quickly else ()
    if not all(goals.may_hold(each, cause, _QUICK_DEPTH) for each in quick_tries):
        return None
    undecided = goals.settle(conditions, cause)
    if undecided is None or leaks(table, 0):
        return None
    telling = next((table.resolve(each) for each in undecided if each.name != SIZED), None)
    result = goals.result_of(telling, None) if telling else YES
    return Overlap(table.resolve(header), telling, result, tuple(map(table.resolve, conditions)))
