"""The overlap check: no two impls may apply to the same types, whatever other crates add."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from newsolver.checking.goals import Goals
from newsolver.checking.session import Cause, Session
from newsolver.engines.traits.canonical import COHERENCE_ENV
from newsolver.logic.inference import Deferred
from newsolver.logic.regions import leaks
from newsolver.logic.results import YES, Result
from newsolver.logic.terms import Kind, Term, equal, substitute
from newsolver.logic.traits import SIZED, Impl, instantiated, outer_shape

#: rustc first tries each goal with this little depth, as most pairs are told apart at once.
_QUICK_DEPTH = 8
#: How much of a header the index looks at.
_MOST_STEPS = 64


@dataclass(slots=True, eq=False)
class ImplIndex:
    """Impls by the type constructors of their headers, read left to right.

    Two impls that are told apart by those are never compared, however many there are.
    """

    children: dict[Hashable, "ImplIndex"] = field(default_factory=dict)
    #: How many types follow the constructor that leads here, as its arguments.
    arity: int = 0
    impls: list[tuple[int, Impl]] = field(default_factory=list)

    def add(self, number: int, impl: Impl) -> None:
        node, pending = self, list(reversed(impl.header.args))
        for _ in range(_MOST_STEPS):
            if not pending:
                break
            shape, arguments = _shape(pending.pop())
            node = node.children.setdefault(shape, ImplIndex(arity=len(arguments)))
            pending += reversed(arguments)
        node.impls.append((number, impl))

    def rivals(self, impl: Impl) -> list[Impl]:
        """Those added so far that `impl` could overlap, oldest first."""
        found: list[tuple[int, Impl]] = []
        # A node, the types still to match, and how many of the index's types to pass over first.
        pending: list[tuple[ImplIndex, tuple[Term, ...], int]] = [(self, impl.header.args, 0)]
        while pending:
            node, types, skipped = pending.pop()
            found += node.impls
            if skipped:
                pending += (
                    (each, types, skipped - 1 + each.arity) for each in node.children.values()
                )
            elif types:
                shape, arguments = _shape(types[0])
                if shape is None:
                    pending.append((node, types[1:], 1))
                    continue
                for key, rest in ((shape, (*arguments, *types[1:])), (None, types[1:])):
                    if key in node.children:
                        pending.append((node.children[key], rest, 0))
        return [each for _, each in sorted(dict(found).items())]


def _shape(of: Term) -> tuple[Hashable, Sequence[Term]]:
    shape = None if of.is_region or of.kind is Kind.BOUND_REGION else outer_shape(of)
    body = of.args[0] if of.kind is Kind.BINDER else of
    return shape, () if shape is None else body.args


@dataclass(frozen=True)
class Overlap:
    header: Term
    #: The first condition that could not be ruled out, and its result.
    condition: Term | None
    result: Result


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
    return Overlap(
        table.resolve(header), telling, goals.result_of(telling, None) if telling else YES
    )
