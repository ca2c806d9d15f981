"""Finding the impls whose headers could unify with some types."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from newsolver.logic.rust_items.traits import Impl, outer_shape
from newsolver.logic.types.terms import VARIABLE_KINDS, Kind, Term

#: How much of a header the index looks at.
_MOST_STEPS = 64


@dataclass(slots=True, eq=False)
class ImplIndex:
    """Impls by the type constructors of their headers, read left to right.

    What is told apart by those is never unified, however many impls there are.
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
            if shape not in node.children:
                node.children[shape] = ImplIndex(arity=len(arguments))
            node = node.children[shape]
            pending += reversed(arguments)
        node.impls.append((number, impl))

    def fitting(self, arguments: tuple[Term, ...]) -> list[Impl]:
        """Those whose headers could have these arguments, in the order of their numbers."""
        found: list[tuple[int, Impl]] = []
        # A node, the types still to match, and how many of the index's types to pass over first.
        pending: list[tuple[ImplIndex, tuple[Term, ...], int]] = [(self, arguments, 0)]
        while pending:
            node, types, skipped = pending.pop()
            found += node.impls
            if skipped:
                pending += (
                    (each, types, skipped - 1 + each.arity) for each in node.children.values()
                )
            elif types:
                shape, inner = _shape(types[0])
                if shape is None:
                    pending.append((node, types[1:], 1))
                    continue
                for key, rest in ((shape, (*inner, *types[1:])), (None, types[1:])):
                    if key in node.children:
                        pending.append((node.children[key], rest, 0))
        return [each for _, each in sorted(dict(found).items())]


def _shape(of: Term) -> tuple[Hashable, Sequence[Term]]:
    shape = None if of.is_region or of.kind in VARIABLE_KINDS else outer_shape(of)
    body = of.args[0] if of.kind is Kind.BINDER else of
    return shape, () if shape is None else body.args
