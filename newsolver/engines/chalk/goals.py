"""Goals in the form that chalk solves, with their hypotheses."""

from collections.abc import Hashable, Sequence

from newsolver.logic.rust_items.traits import bind
from newsolver.logic.types.inference import KINDS_BY_SIGN
from newsolver.logic.types.terms import (
    BOUND_REGIONS,
    FREE_REGIONS,
    Kind,
    Term,
    all_of,
    parameter,
    substitute,
)

#: An `ASSUMING` of all hypotheses in force, and the goal.
InEnv = Term

#: These are said of a type, or of a trait goal.
_WRAPPERS = (Kind.FROM_ENV, Kind.WELL_FORMED, Kind.LOCALITY)
LEAVES = (
    *(Kind.IMPLEMENTED, Kind.PROJECTS_TO, Kind.NORMALIZES_TO, Kind.OUTLIVES, Kind.DYN_COMPATIBLE),
    *_WRAPPERS,
)
REGIONS = FREE_REGIONS | BOUND_REGIONS
_ABOUT_A_PROJECTION = (Kind.PROJECTS_TO, Kind.NORMALIZES_TO)
LARGEST_COUNTED = 5_000
_BINDERS = (Kind.EXISTS, Kind.FORALL)
_COMPOUND = (*_BINDERS, Kind.ALL, Kind.NOT, Kind.ASSUMING, Kind.CLAUSE)


def in_env(env: Term, goal: Term) -> InEnv:
    return Term(Kind.ASSUMING, None, (env, goal))


def from_env(term: Term) -> Term:
    return Term(Kind.FROM_ENV, None, (term,))


def leaf_key(leaf: Term) -> Hashable:
    """Equal for a goal and a head that can match."""
    if leaf.kind is Kind.IMPLEMENTED:
        return str(leaf.name)
    if leaf.kind is Kind.DYN_COMPATIBLE:
        return leaf.kind, leaf.name
    inner = leaf.args[0]
    if leaf.kind is Kind.OUTLIVES:
        return leaf.kind, inner.is_region
    is_type = leaf.kind in _WRAPPERS and inner.kind is not Kind.IMPLEMENTED
    return leaf.kind, leaf.name, None if is_type else inner.name


def types_of(leaf: Term) -> Sequence[Term]:
    """The projection that a leaf names counts as its separate arguments."""
    if leaf.kind in _ABOUT_A_PROJECTION:
        return (*leaf.args[0].args, leaf.args[1])
    if leaf.kind in _WRAPPERS and leaf.args[0].kind is Kind.IMPLEMENTED:
        return leaf.args[0].args
    return leaf.args


def largest_type(term: Term) -> int:
    if term.kind in _COMPOUND:
        return max(map(largest_type, term.args), default=0)
    if term.kind in LEAVES or term.kind is Kind.EQUAL:
        return max(map(_size, types_of(term)), default=0)
    return _size(term)


def _size(of: Term) -> int:
    """Lifetimes do not count. A type with far too many parts is not looked into."""
    if not of.flags & REGIONS or of.size > LARGEST_COUNTED:
        return of.size
    own = not of.is_region and of.kind not in (Kind.BINDER, Kind.OBJECT_BOUND, Kind.BOUND_REGION)
    return own + sum(map(_size, of.args))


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
    names = tuple(f"{sign_of(name)}${letter}{n or ''}" for n, name in enumerate(goal.name))
    body = substitute(goal.args[0], bind(goal.name, list(map(parameter, names))))
    return Term(goal.kind, names, (body,)), nesting + 1


def sign_of(name: str) -> str:
    """What shows that a parameter is a lifetime, or ranges over numbers."""
    return name[0] if name[0] in KINDS_BY_SIGN else ""


def _hypothesis(written: Term) -> Term:
    """A clause with its conditions as stored: reversed, so that the first is solved first."""
    if written.kind is Kind.FORALL:
        return written.with_args((_hypothesis(written.args[0]),))
    if written.kind is Kind.CLAUSE:
        return written.with_args((written.args[0], *written.args[:0:-1]))
    head = from_env(written) if written.kind is Kind.IMPLEMENTED else written
    return Term(Kind.CLAUSE, None, (head,))
