"""Goals as chalk keeps them: with their hypotheses, canonical, and with universes renumbered."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from newsolver.logic.inference import Deferred, Table, universe_of
from newsolver.logic.terms import (
    PLACEHOLDERS,
    VARIABLES,
    Kind,
    Term,
    all_of,
    leaves,
    parameter,
    refuse_gaps,
    rewrite,
    substitute,
    variable,
)
from newsolver.logic.traits import bind

#: An `ASSUMING` of all hypotheses in force, and the goal.
InEnv = Term

LEAVES = (Kind.IMPLEMENTED, Kind.PROJECTS_TO, Kind.NORMALIZES_TO, Kind.FROM_ENV)
_ABOUT_A_PROJECTION = (Kind.PROJECTS_TO, Kind.NORMALIZES_TO)
_BINDERS = (Kind.EXISTS, Kind.FORALL)
_COMPOUND = (*_BINDERS, Kind.ALL, Kind.NOT, Kind.ASSUMING, Kind.CLAUSE)


def in_env(env: Term, goal: Term) -> InEnv:
    return Term(Kind.ASSUMING, None, (env, goal))


def from_env(term: Term) -> Term:
    return Term(Kind.FROM_ENV, None, (term,))


def _placeholder(universe: int, index: int) -> Term:
    return Term(Kind.PLACEHOLDER, (universe, index, f"!{universe}_{index}"))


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
        return _placeholder(self.universe, index)

    def _bind(self, open_variable: Term, value: Term, deferred: Deferred | None) -> bool:
        if not super()._bind(open_variable, value, None):
            return False
        if deferred is not None:
            bound, universe = self.bindings[open_variable], universe_of(open_variable)
            self.bindings[open_variable] = self._without_aliases(bound, universe, deferred)
        return True

    def opened(self, binder: Term) -> Term:
        """The body of an `exists` or `forall`, with new variables or placeholders."""
        stand_ins = self.fresh_for if binder.kind is Kind.EXISTS else self.placeholders_for
        return substitute(binder.args[0], stand_ins(binder.name))

    def equate(self, lefts: Sequence[Term], rights: Sequence[Term]) -> list[Term] | None:
        """The projection equalities on which the types are equal, or `None` if they are not."""
        deferred: Deferred = []
        if not self.unify_all(lefts, rights, deferred):
            return None
        return [
            Term(Kind.PROJECTS_TO, None, pair[::-1] if pair[1].kind is Kind.PROJECTION else pair)
            for pair in deferred
        ]

    def match(self, goal: Term, head: Term) -> list[Term] | None:
        """`equate` for a leaf and the head of a clause."""
        if leaf_key(goal) != leaf_key(head):
            return None
        return self.equate(types_of(goal), types_of(head))

    def key(self, goal: InEnv) -> Key:
        refuse_gaps(goal.args[1])
        canonical, variables = self.canonical(goal)
        universes = sorted({0, *map(universe_of, leaves(canonical, VARIABLES | PLACEHOLDERS))})
        if universes[-1] >= len(universes):
            canonical = _in_universes(canonical, universes.index)
        return Key(canonical, variables, universes)

    def inverted(self, goal: InEnv) -> InEnv | None:
        """What to solve for `not { goal }`; `None` while that must wait for a variable."""
        goal = self.resolve(goal)
        if goal.flags & VARIABLES:
            return None
        fresh = {each: self.fresh(universe_of(each)) for each in leaves(goal, PLACEHOLDERS)}
        return substitute(goal, fresh, PLACEHOLDERS)

    def take_answer(self, key: Key, answer: Term) -> Sequence[Term]:
        """Bind the variables of `key` to the first parts of `answer`, and return the others."""
        known = key.universes

        def original(universe: int) -> int:
            beyond = universe - len(known) + 1
            return known[-1] + beyond if beyond > 0 else known[universe]

        parts = self.instantiate(_in_universes(answer, original)).args
        unified = self.unify_all(key.variables, parts[: len(key.variables)])
        assert unified, "an answer fits the goal that it answers"
        return parts[len(key.variables) :]

    def is_too_big(self, term: Term, limit: int) -> bool:
        return largest_type(self.resolve(term)) > limit


def _in_universes(term: Term, move: Callable[[int], int]) -> Term:
    def moved(each: Term) -> Term | None:
        if each.kind is Kind.VARIABLE:
            return variable(each.name[0], move(each.name[1]))
        return _placeholder(move(each.name[0]), each.name[1]) if not each.args else None

    return rewrite(term, VARIABLES | PLACEHOLDERS, moved)


def leaf_key(leaf: Term) -> Hashable:
    """Equal for a goal and a head that can match."""
    if leaf.kind is Kind.IMPLEMENTED:
        return str(leaf.name)
    inner = leaf.args[0]
    is_type = leaf.kind is Kind.FROM_ENV and inner.kind is not Kind.IMPLEMENTED
    return leaf.kind, None if is_type else inner.name


def types_of(leaf: Term) -> Sequence[Term]:
    """The projection that a leaf names counts as its separate arguments."""
    if leaf.kind in _ABOUT_A_PROJECTION:
        return (*leaf.args[0].args, leaf.args[1])
    if leaf.kind is Kind.FROM_ENV and leaf.args[0].kind is Kind.IMPLEMENTED:
        return leaf.args[0].args
    return leaf.args


def largest_type(term: Term) -> int:
    if term.kind in _COMPOUND:
        return max(map(largest_type, term.args), default=0)
    if term.kind in LEAVES or term.kind is Kind.EQUAL:
        return max((each.size for each in types_of(term)), default=0)
    return term.size


def lowered(goal: Term) -> Term:
    """A goal as written, in the form that chalk solves."""
    return _lowered(goal)[0]


def _lowered(goal: Term) -> tuple[Term, int]:
    """Also how deep its binders nest. That names their parameters, so that two goals which
    differ only in those names share a table."""
    if goal.kind not in _COMPOUND:
        return goal, 0
    args = goal.args
    if goal.kind is Kind.ASSUMING:
        args = all_of(*map(_hypothesis, args[0].args)), args[1]
    parts = [_lowered(each) for each in args]
    goal = goal.with_args(tuple(part for part, _ in parts))
    nesting = max((nesting for _, nesting in parts), default=0)
    if goal.kind not in _BINDERS:
        return goal, nesting
    letter = "TUVW"[nesting % 4] + "'" * (nesting // 4)
    names = tuple(f"${letter}{index or ''}" for index in range(len(goal.name)))
    body = substitute(goal.args[0], bind(goal.name, list(map(parameter, names))))
    return Term(goal.kind, names, (body,)), nesting + 1


def _hypothesis(written: Term) -> Term:
    """A clause with its conditions as stored: reversed, so that the first is solved first."""
    if written.kind is Kind.FORALL:
        return written.with_args((_hypothesis(written.args[0]),))
    if written.kind is Kind.CLAUSE:
        return written.with_args((written.args[0], *written.args[:0:-1]))
    head = from_env(written) if written.kind is Kind.IMPLEMENTED else written
    return Term(Kind.CLAUSE, None, (head,))
