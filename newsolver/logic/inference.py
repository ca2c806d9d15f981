"""Inference variables: unification, universes and canonical forms."""

from collections.abc import Iterable, Sequence
from typing import Self

from newsolver.logic.terms import (
    PLACEHOLDERS,
    PROJECTIONS,
    VARIABLES,
    Kind,
    Term,
    leaves,
    parameter,
    rewrite,
    substitute,
    subterms,
    variable,
)

_VARIABLE, _PROJECTION, _OPAQUE = Kind.VARIABLE, Kind.PROJECTION, Kind.OPAQUE
#: A larger type may repeat a part exponentially often.
_LARGEST_TYPE_WITH_REPEATS = 64

#: Pairs of types, at least one of them a projection, that unification leaves to a subgoal.
Deferred = list[tuple[Term, Term]]


def universe_of(term: Term) -> int:
    """Of a variable or a placeholder."""
    universe: int = term.name[1] if term.kind is _VARIABLE else term.name[0]
    return universe


def renumbered(term: Term) -> tuple[Term, list[Term]]:
    """`term` with its variables numbered by first occurrence, and what they were before."""
    originals: list[Term] = []

    def renumber(each: Term) -> Term | None:
        if each.kind is not _VARIABLE:
            return None
        originals.append(each)
        return variable(len(originals) - 1, each.name[1])

    return rewrite(term, VARIABLES, renumber), originals


def is_identity(values: Sequence[Term]) -> bool:
    """Whether canonical `values` map the variables to distinct open ones."""
    return all(each.kind is _VARIABLE and each.name[0] == n for n, each in enumerate(values))


class Table:
    """What is known of the inference variables. To try something out, work on a `copy`."""

    __slots__ = ("bindings", "count", "universe")

    def __init__(self, count: int = 0, universe: int = 0) -> None:
        self.bindings: dict[Term, Term] = {}
        self.count = count
        #: The newest universe, to which new variables belong.
        self.universe = universe

    @classmethod
    def around(cls, canonical: Term) -> tuple[Self, list[Term]]:
        """A table in which the variables of `canonical` are open, and those variables."""
        variables = leaves(canonical, VARIABLES)
        universes = map(universe_of, (*variables, *leaves(canonical, PLACEHOLDERS)))
        return cls(len(variables), max(universes, default=0)), variables

    def copy(self) -> Self:
        twin = type(self)(self.count, self.universe)
        twin.bindings = self.bindings.copy()
        return twin

    def fresh(self, universe: int | None = None) -> Term:
        self.count += 1
        return variable(self.count - 1, self.universe if universe is None else universe)

    def fresh_for(self, names: Iterable[str]) -> dict[Term, Term]:
        """A new variable for each parameter."""
        return {parameter(name): self.fresh() for name in names}

    def placeholders_for(self, names: Sequence[str]) -> dict[Term, Term]:
        """A placeholder for each parameter, in a new universe."""
        self.universe += bool(names)
        return {parameter(name): self._placeholder(index, name) for index, name in enumerate(names)}

    def _placeholder(self, index: int, name: str) -> Term:
        return Term(Kind.PLACEHOLDER, (self.universe, index, name))

    def shallow(self, term: Term) -> Term:
        while term in self.bindings:
            term = self.bindings[term]
        return term

    def resolve(self, term: Term) -> Term:
        bindings = self.bindings
        while bindings and (resolved := rewrite(term, VARIABLES, bindings.get)) is not term:
            term = resolved
        return term

    def canonical(self, term: Term) -> tuple[Term, list[Term]]:
        return renumbered(self.resolve(term))

    def instantiate(self, canonical: Term) -> Term:
        """`canonical` with new variables, each in the universe of the one it replaces."""
        return rewrite(
            canonical,
            VARIABLES,
            lambda each: self.fresh(each.name[1]) if each.kind is _VARIABLE else None,
        )

    def unify(self, left: Term, right: Term, deferred: Deferred | None = None) -> bool:
        """Make two terms equal. If that fails, the table is of no further use.

        With `deferred`, a projection may equal anything, and the pair is added there. Without,
        it is compared like any other type.
        """
        pending, seen = [(left, right)], set()
        while pending:
            left, right = pending.pop()
            left, right = self.shallow(left), self.shallow(right)
            if left is right or (left, right) in seen:
                continue
            if deferred is not None and _PROJECTION in (left.kind, right.kind):
                deferred.append((left, right))
            elif left.kind is _VARIABLE or right.kind is _VARIABLE:
                if not self._bind(*self._variable_first(left, right), deferred):
                    return False
            elif left.kind is right.kind and left.name == right.name:
                if len(left.args) != len(right.args):
                    return False
                seen.add((left, right))
                pending += zip(reversed(left.args), reversed(right.args), strict=True)
            else:
                for side in (left, right):
                    if side.kind is _OPAQUE and not side.name.distinct:
                        raise side.name.error()
                return False
        return True

    def unify_all(
        self, lefts: Sequence[Term], rights: Sequence[Term], deferred: Deferred | None = None
    ) -> bool:
        return all(self.unify(a, b, deferred) for a, b in zip(lefts, rights, strict=True))

    @staticmethod
    def _variable_first(left: Term, right: Term) -> tuple[Term, Term]:
        """Of two variables, the one that is younger by universe and number gets bound."""
        if left.kind is _VARIABLE and right.kind is _VARIABLE:
            return (left, right) if left.name[::-1] > right.name[::-1] else (right, left)
        return (left, right) if left.kind is _VARIABLE else (right, left)

    def _bind(self, open_variable: Term, value: Term, deferred: Deferred | None) -> bool:
        universe = open_variable.name[1]
        value = self.resolve(value)
        if deferred is not None and value.flags & PROJECTIONS:
            value = self._without_projections(value, universe, deferred)
        lowered = {}
        for leaf in subterms(value, VARIABLES | PLACEHOLDERS):
            if leaf is open_variable:
                return False
            if not leaf.args and universe_of(leaf) > universe:
                if leaf.kind is not _VARIABLE:
                    return False
                lowered[leaf] = self.fresh(universe)
        self.bindings.update(lowered)
        self.bindings[open_variable] = substitute(value, lowered, VARIABLES) if lowered else value
        return True

    def _without_projections(self, value: Term, universe: int, deferred: Deferred) -> Term:
        stand_ins: dict[Term, Term] = {}

        def stand_in(each: Term) -> Term | None:
            if each.kind is not _PROJECTION:
                return None
            stand_ins[each] = self.fresh(universe)
            return stand_ins[each]

        general = rewrite(value, PROJECTIONS, stand_in)
        # A repeated projection is related each time, which shows if the first time overflows.
        is_small = value.size <= _LARGEST_TYPE_WITH_REPEATS
        occurrences = _outermost_projections(value) if is_small else stand_ins
        deferred += ((stand_ins[each], each) for each in occurrences)
        return general


def _outermost_projections(term: Term) -> list[Term]:
    if term.kind is _PROJECTION:
        return [term]
    return [each for arg in term.args for each in _outermost_projections(arg)]
