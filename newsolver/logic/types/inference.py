"""Inference variables: unification, universes and canonical forms."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, Self

from newsolver.logic.rust_items.traits import FLOATS, INTEGERS
from newsolver.logic.types.binders import has_loose_regions, opened
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ALIASES,
    ALL_VARIABLES,
    PLACEHOLDERS,
    REGION_PLACEHOLDERS,
    VARIABLE_KINDS,
    VARIABLES,
    Kind,
    Term,
    leaves,
    leaves_at_least,
    outlives,
    parameter,
    rewrite,
    substitute,
    variable,
)

_VARIABLE, _REGION_VARIABLE, _BINDER = Kind.VARIABLE, Kind.REGION_VARIABLE, Kind.BINDER
_ALL_VARIABLE_KINDS = VARIABLE_KINDS | {_REGION_VARIABLE}
_REGION_KINDS = frozenset((Kind.STATIC, Kind.REGION_PLACEHOLDER, _REGION_VARIABLE))
_NUMBERS = {Kind.INTEGER_VARIABLE: frozenset(INTEGERS), Kind.FLOAT_VARIABLE: frozenset(FLOATS)}
_IN_A_UNIVERSE = ALL_VARIABLES | PLACEHOLDERS | REGION_PLACEHOLDERS
#: A parameter's name starts with one of these if it ranges over just those types.
INTEGER_SIGN, FLOAT_SIGN = "%", "~"
KINDS_BY_SIGN = {
    "'": _REGION_VARIABLE,
    INTEGER_SIGN: Kind.INTEGER_VARIABLE,
    FLOAT_SIGN: Kind.FLOAT_VARIABLE,
}
SIGNS_BY_KIND = {kind: sign for sign, kind in KINDS_BY_SIGN.items()}
#: A larger type may repeat a part exponentially often.
_LARGEST_TYPE_WITH_REPEATS = 64

#: Pairs of types, at least one of them an alias, that unification leaves to a subgoal.
Deferred = list[tuple[Term, Term]]


def universe_of(term: Term) -> int:
    """Of a variable, a placeholder or `'static`."""
    if term.kind is Kind.STATIC:
        return 0
    universe: int = term.name[1] if term.kind in _ALL_VARIABLE_KINDS else term.name[0]
    return universe


def renumbered(term: Term) -> tuple[Term, list[Term]]:
    """`term` with its variables numbered by first occurrence, and what they were before.

    Regions are numbered apart from types, so that the first unknown type is always `?0`.
    """
    originals, counts, names = leaves(term, ALL_VARIABLES), [0, 0], {}
    for each in originals:
        sort = each.kind is _REGION_VARIABLE
        names[each] = variable(counts[sort], each.name[1], each.kind)
        counts[sort] += 1
    return substitute(term, names, ALL_VARIABLES), originals


def is_identity(values: Sequence[Term]) -> bool:
    """Whether canonical `values` map the variables to distinct open ones."""
    return all(e.kind in _ALL_VARIABLE_KINDS and e.name[0] == n for n, e in enumerate(values))


@lru_cache(maxsize=10_000)
def _variables_and_universe(term: Term) -> tuple[list[Term], int]:
    """Many goals have the same where-clauses."""
    variables = leaves(term, ALL_VARIABLES)
    return variables, max(map(universe_of, (*variables, *leaves(term, PLACEHOLDERS))), default=0)


class Snapshot(NamedTuple):
    bindings: int
    constraints: int
    universe: int


class Table:
    """What is known of the inference variables.

    To try something out, work on a `copy`, or take a `snapshot` and `roll_back` to it.
    """

    __slots__ = ("bindings", "constraints", "count", "universe")

    def __init__(self, count: int = 0, universe: int = 0) -> None:
        #: Oldest first. A binding is never changed.
        self.bindings: dict[Term, Term] = {}
        #: The `OUTLIVES` predicates that have been taken to hold.
        self.constraints: list[Term] = []
        self.count = count
        #: The newest universe, to which new variables belong.
        self.universe = universe

    @classmethod
    def around(cls, canonical: Term) -> tuple[Self, list[Term]]:
        """A table in which the variables of `canonical` are open, and those variables."""
        if not canonical.flags & _IN_A_UNIVERSE:
            return cls(), []
        parts = canonical.args if canonical.kind is Kind.ASSUMING else (canonical,)
        variables, universe = _variables_and_universe(parts[0])
        for part in parts[1:]:
            own, highest = _variables_and_universe(part)
            variables = [*dict.fromkeys(variables + own)] if variables and own else variables or own
            universe = max(universe, highest)
        return cls(len(variables), universe), variables.copy()

    def copy(self) -> Self:
        twin = type(self)(self.count, self.universe)
        twin.bindings = self.bindings.copy()
        twin.constraints = self.constraints.copy()
        return twin

    def snapshot(self) -> Snapshot:
        return Snapshot(len(self.bindings), len(self.constraints), self.universe)

    def roll_back(self, snapshot: Snapshot) -> None:
        while len(self.bindings) > snapshot.bindings:
            self.bindings.popitem()
        del self.constraints[snapshot.constraints :]
        self.universe = snapshot.universe

    def fresh(self, universe: int | None = None, kind: Kind = _VARIABLE) -> Term:
        self.count += 1
        return variable(self.count - 1, self.universe if universe is None else universe, kind)

    def fresh_region(self, universe: int | None = None) -> Term:
        return self.fresh(universe, _REGION_VARIABLE)

    def fresh_for(self, names: Iterable[str]) -> dict[Term, Term]:
        """A new variable for each parameter."""
        return {
            parameter(name): self.fresh(None, KINDS_BY_SIGN.get(name[0], _VARIABLE))
            for name in names
        }

    def placeholders_for(self, names: Sequence[str]) -> dict[Term, Term]:
        """A placeholder for each parameter, in a new universe."""
        self.universe += bool(names)
        return {parameter(name): self._placeholder(index, name) for index, name in enumerate(names)}

    def _placeholder(self, index: int, name: str) -> Term:
        kind = Kind.REGION_PLACEHOLDER if name[0] == "'" else Kind.PLACEHOLDER
        return Term(kind, (self.universe, index, name))

    def for_some(self, term: Term) -> Term:
        """The body of a binder, with a new variable for each of its regions."""
        return opened(term, lambda _: self.fresh_region()) if term.kind is _BINDER else term

    def for_all(self, term: Term) -> Term:
        """The body of a binder, with placeholders in a new universe for its regions."""
        if term.kind is not _BINDER:
            return term
        self.universe += 1
        return opened(term, lambda index: Term(Kind.REGION_PLACEHOLDER, (self.universe, index, "")))

    def shallow(self, term: Term) -> Term:
        while term in self.bindings:
            term = self.bindings[term]
        return term

    def resolve(self, term: Term) -> Term:
        bindings = self.bindings
        while term.flags & ALL_VARIABLES and bindings:
            if term in bindings:
                term = bindings[term]
            elif term.args and not bindings.keys().isdisjoint(
                term.flagged_leaves or leaves_at_least(term, ALL_VARIABLES)
            ):
                term = substitute(term, bindings, ALL_VARIABLES)
            else:
                break
        return term

    def canonical(self, term: Term) -> tuple[Term, list[Term]]:
        return renumbered(self.resolve(term))

    def instantiate(self, canonical: Term) -> Term:
        """`canonical` with new variables, each in the universe of the one it replaces."""
        return rewrite(
            canonical,
            ALL_VARIABLES,
            lambda each: None if each.args else self.fresh(each.name[1], each.kind),
        )

    def unify(self, left: Term, right: Term, deferred: Deferred | None = None) -> bool:
        """Make two terms equal. If that fails, the table must be dropped or rolled back.

        With `deferred`, an alias may equal anything, and the pair is added there. Without, it is
        compared like any other type. Regions never fail to unify: they leave `constraints`.
        """
        if left is right:
            return True
        pending, seen, bindings = [(left, right)], set(), self.bindings
        while pending:
            left, right = pending.pop()
            while left in bindings:
                left = bindings[left]
            while right in bindings:
                right = bindings[right]
            if left is right or (left, right) in seen:
                continue
            kind, other = left.kind, right.kind
            if kind in _REGION_KINDS and other in _REGION_KINDS:
                self._unify_regions(left, right)
            elif deferred is not None and (kind in ALIAS_KINDS or other in ALIAS_KINDS):
                deferred.append((left, right))
            elif kind in VARIABLE_KINDS or other in VARIABLE_KINDS:
                if not self._bind(*self._variable_first(left, right), deferred):
                    return False
            elif kind is _BINDER or other is _BINDER:
                seen.add((left, right))
                pending += self._both_ways(left, right)
            elif kind is other and left.name == right.name:
                if len(left.args) != len(right.args):
                    return False
                seen.add((left, right))
                pending += zip(reversed(left.args), reversed(right.args), strict=True)
            elif not _may_be_anything(left) and not _may_be_anything(right):
                return False
        return True

    def _both_ways(self, left: Term, right: Term) -> Deferred:
        """Each must be as general as the other."""
        general = self.for_all(right), self.for_some(left)
        return [(self.for_all(left), self.for_some(right)), general[::-1]]

    def unify_all(
        self, lefts: Sequence[Term], rights: Sequence[Term], deferred: Deferred | None = None
    ) -> bool:
        if lefts == rights:
            return True
        for left, right in zip(lefts, rights, strict=True):
            if left is not right and not self.unify(left, right, deferred):
                return False
        return True

    def _unify_regions(self, left: Term, right: Term) -> None:
        if _REGION_VARIABLE in (left.kind, right.kind):
            left, right = self._variable_first(left, right)
            if universe_of(left) >= universe_of(right):
                self.bindings[left] = right
                return
        self.constraints += (outlives(left, right), outlives(right, left))

    @staticmethod
    def _variable_first(left: Term, right: Term) -> tuple[Term, Term]:
        """Of two variables, the one that is younger by universe and number gets bound."""
        if left.kind is right.kind:
            return (left, right) if left.name[::-1] > right.name[::-1] else (right, left)
        is_first = right.kind is not _VARIABLE and left.kind in _ALL_VARIABLE_KINDS
        return (left, right) if is_first else (right, left)

    def _bind(self, open_variable: Term, value: Term, deferred: Deferred | None) -> bool:
        if open_variable.kind is not _VARIABLE:
            return self._bind_number(open_variable, value)
        if not value.flags & (_IN_A_UNIVERSE | ALIASES):
            self.bindings[open_variable] = value
            return True
        universe = open_variable.name[1]
        value = self.resolve(value)
        if deferred is not None and value.flags & ALIASES:
            value = self._without_aliases(value, universe, deferred)
            if (general := self._without_aliases_of(open_variable, value)) is not value:
                return self._bind(open_variable, general, deferred) and self.unify(
                    general, value, deferred
                )
        lowered = {}
        for leaf in leaves(value, _IN_A_UNIVERSE):
            if leaf is open_variable:
                return False
            if universe_of(leaf) > universe:
                if leaf.kind is Kind.PLACEHOLDER:
                    return False
                if leaf.kind is Kind.REGION_PLACEHOLDER:
                    lowered[leaf] = self.fresh_region(universe)
                    self._unify_regions(lowered[leaf], leaf)
                elif leaf.kind not in _NUMBERS:
                    lowered[leaf] = self.bindings[leaf] = self.fresh(universe, leaf.kind)
        self.bindings[open_variable] = (
            substitute(value, lowered, _IN_A_UNIVERSE) if lowered else value
        )
        return True

    def _bind_number(self, number: Term, value: Term) -> bool:
        is_scalar = value.kind is Kind.SCALAR and value.name in _NUMBERS[number.kind]
        if fits := is_scalar or value.kind is number.kind or _may_be_anything(value):
            self.bindings[number] = value
        return fits

    def _without_aliases_of(self, open_variable: Term, value: Term) -> Term:
        """An alias under a binder may mention the variable and still normalize to what does not."""

        def stand_in(each: Term) -> Term | None:
            is_cyclic = each.kind in ALIAS_KINDS and open_variable in leaves(each, VARIABLES)
            return self.fresh(open_variable.name[1]) if is_cyclic else None

        return rewrite(value, ALIASES, stand_in)

    def _without_aliases(self, value: Term, universe: int, deferred: Deferred) -> Term:
        stand_ins: dict[Term, Term] = {}

        def stand_in(each: Term) -> Term | None:
            if not is_free_standing_alias(each):
                return None
            stand_ins[each] = self.fresh(universe)
            return stand_ins[each]

        general = rewrite(value, ALIASES, stand_in)
        # A repeated alias is related each time, which shows if the first time overflows.
        is_small = value.size <= _LARGEST_TYPE_WITH_REPEATS
        occurrences = _outermost_aliases(value) if is_small else stand_ins
        deferred += ((stand_ins[each], each) for each in occurrences)
        return general


def is_free_standing_alias(term: Term) -> bool:
    """An alias that uses the region of a binder around it cannot be taken out and normalized."""
    return term.kind in ALIAS_KINDS and not has_loose_regions(term)


def _outermost_aliases(term: Term) -> list[Term]:
    if is_free_standing_alias(term):
        return [term]
    return [each for arg in term.args for each in _outermost_aliases(arg)]


def _may_be_anything(term: Term) -> bool:
    if term.kind is Kind.CONSTANT or (term.kind is Kind.GAP and not term.name.distinct):
        raise term.name.error()
    return term.kind is Kind.ERROR
