"""chalk's unification, and its canonical goals, in which universes are renumbered too."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

from newsolver.engines.chalk.goals import (
    LARGEST_COUNTED,
    REGIONS,
    InEnv,
    largest_type,
    leaf_key,
    types_of,
)
from newsolver.errors import UnsupportedError
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.inference import Deferred, Table, universe_of
from newsolver.logic.types.terms import (
    ALL_VARIABLES,
    PLACEHOLDERS,
    REGION_PLACEHOLDERS,
    REGION_VARIABLES,
    Kind,
    Term,
    leaves,
    refuse_gaps,
    rewrite,
    rewrite_each,
    substitute,
    variable,
)

_ALL_PLACEHOLDERS = PLACEHOLDERS | REGION_PLACEHOLDERS
_PLACEHOLDER_KINDS = (Kind.PLACEHOLDER, Kind.REGION_PLACEHOLDER)


def _placeholder(universe: int, index: int, is_region: bool) -> Term:
    if is_region:
        return Term(Kind.REGION_PLACEHOLDER, (universe, index, ""))
    return Term(Kind.PLACEHOLDER, (universe, index, f"!{universe}_{index}"))


def variables_of(term: Term) -> list[Term]:
    """By first occurrence, as the term is written: a reference's lifetime before its type."""
    if not term.flags & REGION_VARIABLES:
        return leaves(term, ALL_VARIABLES)
    pending, seen = [term], dict[Term, None]()
    while pending:
        if (each := pending.pop()).flags & ALL_VARIABLES and each not in seen:
            seen[each] = None
            is_turned = each.kind in (Kind.POINTER, Kind.DYNAMIC)
            pending += reversed((*each.args[1:], each.args[0]) if is_turned else each.args)
    return [each for each in seen if not each.args]


def renumbered(term: Term) -> tuple[Term, list[Term]]:
    """Unlike rustc, chalk numbers the variables for lifetimes and for types together."""
    originals = variables_of(term)
    numbered = {each: variable(n, each.name[1], each.kind) for n, each in enumerate(originals)}
    return substitute(term, numbered, ALL_VARIABLES), originals


class Key(NamedTuple):
    """A canonical goal, and how to take its answers back to the one who asked."""

    goal: InEnv
    variables: list[Term]
    #: What each of its universes was.
    universes: list[int]


class Inference(Table):
    """chalk's table: its placeholders have no names, and its occurs check sees into projections."""

    __slots__ = ()

    def _placeholder(self, index: int, name: str) -> Term:
        return _placeholder(self.universe, index, name[0] == "'")

    @classmethod
    def around(cls, canonical: Term) -> tuple[Self, list[Term]]:
        table, _ = super().around(canonical)
        regions = leaves(canonical, REGION_PLACEHOLDERS)
        table.universe = max([table.universe, *map(universe_of, regions)])
        return table, variables_of(canonical)

    def canonical(self, term: Term) -> tuple[Term, list[Term]]:
        return renumbered(self.resolve(term))

    def _both_ways(self, left: Term, right: Term) -> Deferred:
        pairs = []
        for general, special in ((left, right), (right, left)):
            # The self type of a trait object is bound too, in a universe of its own.
            self.universe += body_of(left).kind is Kind.OBJECT_BOUND
            pairs.append((self.for_all(general), self.for_some(special)))
        return pairs[::-1]

    def _bind(self, open_variable: Term, value: Term, deferred: Deferred | None) -> bool:
        value = self._nameable(self.resolve(value), universe_of(open_variable))
        if not super()._bind(open_variable, value, None):
            return False
        if deferred is not None:
            bound, universe = self.bindings[open_variable], universe_of(open_variable)
            self.bindings[open_variable] = self._without_aliases(bound, universe, deferred)
        return True

    def _nameable(self, value: Term, universe: int) -> Term:
        """Each use of a lifetime from a later universe gives way to a variable that equals it."""

        def stand_in(each: Term) -> Term | None:
            if each.args or universe_of(each) <= universe:
                return None
            region = self.fresh_region(universe)
            self._unify_regions(region, each)
            return region

        return rewrite_each(value, REGION_PLACEHOLDERS, stand_in)

    def opened(self, binder: Term) -> Term:
        """The body of an `exists` or `forall`, with new variables or placeholders."""
        stand_ins = self.fresh_for if binder.kind is Kind.EXISTS else self.placeholders_for
        return substitute(binder.args[0], stand_ins(binder.name))

    def equate(self, lefts: Sequence[Term], rights: Sequence[Term]) -> list[Term] | None:
        """The projection equalities on which the types are equal, or `None` if they are not."""
        if any(map(self._needs_variance, lefts, rights)):
            raise UnsupportedError("newsolver does not model `Subtype` and variance")
        deferred: Deferred = []
        if not self.unify_all(lefts, rights, deferred):
            return None
        return [
            Term(Kind.PROJECTS_TO, None, pair[::-1] if pair[1].kind is Kind.PROJECTION else pair)
            for pair in deferred
        ]

    def _needs_variance(self, left: Term, right: Term, in_function: bool = False) -> bool:
        """chalk makes two function pointers equal by subtyping, which shows in their references."""
        left, right = body_of(self.shallow(left)), body_of(self.shallow(right))
        if left is right or not left.flags & REGIONS or left.constructor != right.constructor:
            return False
        if in_function and left.kind is Kind.POINTER and left.args[1:]:
            return True
        inside = in_function or left.kind is Kind.FUNCTION
        pairs = zip(left.args, right.args, strict=True) if left.size < LARGEST_COUNTED else ()
        return any(self._needs_variance(*pair, inside) for pair in pairs)

    def match(self, goal: Term, head: Term) -> list[Term] | None:
        """`equate` for a leaf and the head of a clause."""
        if leaf_key(goal) != leaf_key(head):
            return None
        return self.equate(types_of(goal), types_of(head))

    def key(self, goal: InEnv) -> Key:
        refuse_gaps(goal.args[1])
        canonical, variables = self.canonical(goal)
        universes = sorted(
            {0, *map(universe_of, leaves(canonical, ALL_VARIABLES | _ALL_PLACEHOLDERS))}
        )
        if universes[-1] >= len(universes):
            canonical = _in_universes(canonical, universes.index)
        return Key(canonical, variables, universes)

    def inverted(self, goal: InEnv) -> InEnv | None:
        """What to solve for `not { goal }`; `None` while that must wait for a variable."""
        goal = self.resolve(goal)
        if goal.flags & ALL_VARIABLES:
            return None
        fresh = {
            each: (self.fresh_region if each.is_region else self.fresh)(universe_of(each))
            for each in leaves(goal, _ALL_PLACEHOLDERS)
        }
        return substitute(goal, fresh, _ALL_PLACEHOLDERS)

    def take_answer(self, key: Key, answer: Term) -> Sequence[Term]:
        """Bind the variables of `key` to the first parts of `answer`, take on its constraints, and
        return its delayed subgoals."""
        known = key.universes

        def original(universe: int) -> int:
            beyond = universe - len(known) + 1
            return known[-1] + beyond if beyond > 0 else known[universe]

        parts = self.instantiate(_in_universes(answer, original)).args
        unified = self.unify_all(key.variables, parts[: len(key.variables)])
        assert unified, "an answer fits the goal that it answers"
        rest = parts[len(key.variables) :]
        self.constraints += (each for each in rest if each.kind is Kind.OUTLIVES)
        return [each for each in rest if each.kind is not Kind.OUTLIVES]

    def is_too_big(self, term: Term, limit: int) -> bool:
        return largest_type(self.resolve(term)) > limit


def _in_universes(term: Term, move: Callable[[int], int]) -> Term:
    def moved(each: Term) -> Term | None:
        if each.kind in _PLACEHOLDER_KINDS:
            return _placeholder(move(each.name[0]), each.name[1], each.is_region)
        return None if each.args else variable(each.name[0], move(each.name[1]), each.kind)

    return rewrite(term, ALL_VARIABLES | _ALL_PLACEHOLDERS, moved)
