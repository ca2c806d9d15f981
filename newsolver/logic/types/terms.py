"""Types, predicates and goals, all as one kind of interned tree.

Equal terms are the same object, so comparing and hashing cost nothing, and a type that doubles
at each step stays a small graph. A term may be thousands of levels deep, so nothing here
recurses on a large one.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import Enum, auto
from functools import cache, lru_cache
from threading import Lock
from typing import Any, NamedTuple
from weakref import ref

from newsolver.errors import Place, UnsupportedError
from newsolver.limits import MAX_TYPE_HEIGHT, past_limit
from newsolver.logic.types.enums import read_often


@read_often
class Kind(Enum):
    """What a term is; the comments give its `name` and its `args`."""

    # Types
    ADT = auto()  # the struct or enum; its arguments
    SCALAR = auto()  # `u32`, `bool`, `str`, `!`, or a constant such as `3`
    TUPLE = auto()  # none; the elements
    POINTER = auto()  # `&`, `&mut`, `*const` or `*mut`; the pointee, and a reference's region
    ARRAY = auto()  # none; the element and the length
    SLICE = auto()  # none; the element
    FUNCTION = auto()  # the words before `fn`, as in `unsafe `; the inputs, then the output
    FUNCTION_ITEM = auto()  # the function, or (type, variant); its arguments
    CLOSURE = auto()  # its name; its `Fn` trait, its `FUNCTION`, and a tuple of its captures
    COROUTINE = auto()  # its name; its output, and a tuple of what it holds
    PERHAPS = auto()  # a `Gap`; a type that a coroutine may or may not hold
    DYNAMIC = auto()  # the principal trait, if any; the region, then `OBJECT_BOUND`s
    OBJECT_BOUND = auto()  # a trait, or (trait, associated type); all but self, then any value
    PARAMETER = auto()  # the name that an item or a binder gave it; a lifetime's starts with `'`
    PLACEHOLDER = auto()  # (universe, index, name for people)
    VARIABLE = auto()  # (number, universe)
    INTEGER_VARIABLE = auto()  # (number, universe)
    FLOAT_VARIABLE = auto()  # (number, universe)
    GAP = auto()  # a `Gap`
    CONSTANT = auto()  # a `Gap`. Its value is not known, so it is only known to equal itself.
    ERROR = auto()  # none. It stands where an error has been reported, and equals every type.

    # Aliases: types that stand for others
    PROJECTION = auto()  # (trait, associated type); self, the trait's arguments, its own
    OPAQUE = auto()  # the `impl Trait`; the arguments that it captures
    FREE_ALIAS = auto()  # the lazy type alias; its arguments
    RIGID = auto()  # chalk's: as a projection, for one that cannot be normalized

    # Regions
    STATIC = auto()  # none
    REGION_PLACEHOLDER = auto()  # as a placeholder
    REGION_VARIABLE = auto()  # (number, universe)
    BOUND_REGION = auto()  # (its binder's level, index)
    BINDER = auto()  # (level, number of regions); the `FUNCTION` or predicate under `for<'a>`

    # Predicates
    IMPLEMENTED = auto()  # the trait; self and the trait's arguments
    PROJECTS_TO = auto()  # none; a projection and its value
    NORMALIZES_TO = auto()  # none; an alias and its value
    FROM_ENV = auto()  # none; an `IMPLEMENTED` or a type
    EQUAL = auto()  # none; two types
    OUTLIVES = auto()  # none; a type or a region, and a region
    WELL_FORMED = auto()  # none; the type, or in chalk an `IMPLEMENTED`
    DYN_COMPATIBLE = auto()  # the trait
    LOCALITY = auto()  # chalk's `IsLocal` and its like; a type, or an `IMPLEMENTED`
    DEFINES = auto()  # none; an opaque type, and its hidden type in the body that defines it
    COHERENCE = auto()  # none. As a hypothesis: other crates may add types and impls.

    # Goals
    ALL = auto()  # none; the goals
    NOT = auto()  # none; the goal
    EXISTS = auto()  # the parameters' names; the goal
    FORALL = auto()  # the parameters' names; the goal or clause
    ASSUMING = auto()  # none; an `ALL` of hypotheses, and the goal
    CLAUSE = auto()  # none; the head, then the conditions
    ROOT = auto()  # none; a canonical goal, to be asked as it is

    # Enum's own hash runs in Python, and every term is looked up by its kind.
    __hash__ = object.__hash__


#: Flags say what a term contains, so that a rewrite can skip whole subtrees.
VARIABLES, PARAMETERS, PLACEHOLDERS, ALIASES, GAPS, ERRORS = 1, 2, 4, 8, 16, 32
STATICS, REGION_PLACEHOLDERS, REGION_VARIABLES, BOUND_REGIONS = 64, 128, 256, 512
FREE_REGIONS = STATICS | REGION_PLACEHOLDERS | REGION_VARIABLES
ALL_VARIABLES = VARIABLES | REGION_VARIABLES

ALIAS_KINDS = frozenset((Kind.PROJECTION, Kind.OPAQUE, Kind.FREE_ALIAS))
NUMBER_VARIABLE_KINDS = frozenset((Kind.INTEGER_VARIABLE, Kind.FLOAT_VARIABLE))
VARIABLE_KINDS = NUMBER_VARIABLE_KINDS | {Kind.VARIABLE}
_REGION_FLAGS = {
    Kind.STATIC: STATICS,
    Kind.REGION_PLACEHOLDER: REGION_PLACEHOLDERS,
    Kind.REGION_VARIABLE: REGION_VARIABLES,
    Kind.BOUND_REGION: BOUND_REGIONS,
}
_FLAGS = {
    **dict.fromkeys(VARIABLE_KINDS, VARIABLES),
    **dict.fromkeys(ALIAS_KINDS, ALIASES),
    **_REGION_FLAGS,
    Kind.PARAMETER: PARAMETERS,
    Kind.PLACEHOLDER: PLACEHOLDERS,
    Kind.GAP: GAPS,
    Kind.ERROR: ERRORS,
}
_LARGEST_SIZE = 1 << 60
_LARGEST_WRITTEN_OUT = 200
_HIGHEST_RECURSED_ON = 100


class Term:
    __slots__ = ("__weakref__", "args", "flagged_leaves", "flags", "height", "kind", "name", "size")

    kind: Kind
    name: Any
    args: tuple["Term", ...]
    flags: int
    #: The number of nodes, if it were written out in full.
    size: int
    height: int
    #: Empty until `leaves` has looked.
    flagged_leaves: tuple["Term", ...]

    def __new__(cls, kind: Kind, name: Any = None, args: tuple["Term", ...] = ()) -> "Term":
        return _INTERNED.get((kind, name, args)) or _created(kind, name, args)

    def __reduce__(self) -> tuple[Any, ...]:
        return Term, (self.kind, self.name, self.args)

    def __repr__(self) -> str:
        return f"<{self.kind.name} {self.name!r} of size {self.size}>"

    def with_args(self, args: tuple["Term", ...]) -> "Term":
        return _INTERNED.get((self.kind, self.name, args)) or _created(self.kind, self.name, args)

    @property
    def constructor(self) -> tuple[Kind, Any, int]:
        """Equal for two terms that differ at most in their arguments."""
        return self.kind, self.name, len(self.args)

    @property
    def is_region(self) -> bool:
        return self.kind in _REGION_FLAGS or (self.kind is Kind.PARAMETER and self.name[0] == "'")


_INTERNED: dict[tuple[Kind, Any, tuple[Term, ...]], Term] = {}
_FEWEST_BEFORE_A_SWEEP = 300_000
_sweep_at = _FEWEST_BEFORE_A_SWEEP
_creating = Lock()


def _created(kind: Kind, name: object, args: tuple[Term, ...]) -> Term:
    flags, size, height = _FLAGS.get(kind, 0), 1, 0
    for arg in args:
        flags |= arg.flags
        size += arg.size
        if arg.height > height:
            height = arg.height
    if height >= MAX_TYPE_HEIGHT:
        raise past_limit("the nesting of a type", MAX_TYPE_HEIGHT)
    term = object.__new__(Term)
    term.kind, term.name, term.args, term.flags, term.height = kind, name, args, flags, height + 1
    term.flagged_leaves = ()
    term.size = size if size < _LARGEST_SIZE else _LARGEST_SIZE
    with _creating:
        if len(_INTERNED) > _sweep_at:
            _forget_unused_terms()
        return _INTERNED.setdefault((kind, name, args), term)


def _forget_unused_terms() -> None:
    """Now and then, and not as each falls out of use: most are soon needed again."""
    global _sweep_at
    weak = list(map(ref, _INTERNED.values()))
    _INTERNED.clear()
    _INTERNED.update(((e.kind, e.name, e.args), e) for each in weak if (e := each()))
    _sweep_at = max(2 * len(_INTERNED), _FEWEST_BEFORE_A_SWEEP)


class Gap(NamedTuple):
    """Something in a file that newsolver does not model. It is an error once a search needs it."""

    text: str
    problem: str
    place: Place | None
    #: Whether it is known to differ from every type that is modelled.
    distinct: bool = True

    def error(self) -> UnsupportedError:
        return UnsupportedError(self.problem, self.place)


STATIC, ERROR, UNIT = Term(Kind.STATIC), Term(Kind.ERROR), Term(Kind.TUPLE)


@cache
def variable(number: int, universe: int = 0, kind: Kind = Kind.VARIABLE) -> Term:
    return Term(kind, (number, universe))


@lru_cache(maxsize=10_000)
def parameter(name: str) -> Term:
    return Term(Kind.PARAMETER, name)


def implemented(trait: str, *args: Term) -> Term:
    return Term(Kind.IMPLEMENTED, trait, args)


def all_of(*terms: Term) -> Term:
    return Term(Kind.ALL, None, terms)


def scalar(name: str) -> Term:
    return Term(Kind.SCALAR, name)


def tuple_of(*elements: Term) -> Term:
    return Term(Kind.TUPLE, None, elements)


def reference(pointee: Term, region: Term, mutable: bool = False) -> Term:
    return Term(Kind.POINTER, "&mut" if mutable else "&", (pointee, region))


def projects_to(projection: Term, value: Term) -> Term:
    return Term(Kind.PROJECTS_TO, None, (projection, value))


def equal(left: Term, right: Term) -> Term:
    return Term(Kind.EQUAL, None, (left, right))


def outlives(longer: Term, shorter: Term) -> Term:
    return Term(Kind.OUTLIVES, None, (longer, shorter))


def well_formed(of: Term) -> Term:
    return Term(Kind.WELL_FORMED, None, (of,))


def gap(text: str, problem: str, place: Place | None, distinct: bool = True) -> Term:
    return Term(Kind.GAP, Gap(text, problem, place, distinct))


def rewrite(term: Term, flags: int, replace: Callable[[Term], Term | None]) -> Term:
    """`term` with subterms replaced, outermost and leftmost first, each distinct one once.

    Only subterms with one of `flags` are offered to `replace`; where it returns `None`, the
    rewrite goes on into the arguments.
    """
    if not term.flags & flags:
        return term
    if (replacement := replace(term)) is not None:
        return replacement
    done: dict[Term, Term] = {}
    stack: list[tuple[Term, Iterator[Term], list[Term]]] = []
    remaining = iter(term.args)
    args: list[Term] = []
    while True:
        for arg in remaining:
            if not arg.flags & flags:
                args.append(arg)
            elif (new := done.get(arg) or replace(arg)) is not None:
                done[arg] = new
                args.append(new)
            else:
                stack.append((term, remaining, args))
                term, remaining, args = arg, iter(arg.args), []
                break
        else:
            new = done[term] = term.with_args(tuple(args))
            if not stack:
                return new
            term, remaining, args = stack.pop()
            args.append(new)


def substitute(term: Term, values: Mapping[Term, Term], flags: int = PARAMETERS) -> Term:
    if not term.flags & flags:
        return term
    if term.size > _LARGEST_WRITTEN_OUT:
        return rewrite(term, flags, values.get)
    return values.get(term) or _substituted(term, values, flags)


def _substituted(term: Term, values: Mapping[Term, Term], flags: int) -> Term:
    """Most terms are small, and for those plain recursion is fastest."""
    args: tuple[Term, ...] = ()
    for arg in term.args:
        if not arg.flags & flags:
            args += (arg,)
        elif arg in values:
            args += (values[arg],)
        else:
            args += (_substituted(arg, values, flags) if arg.args else arg,)
    return _INTERNED.get((term.kind, term.name, args)) or _created(term.kind, term.name, args)


def rewrite_each(term: Term, flags: int, replace: Callable[[Term], Term | None]) -> Term:
    """As `rewrite`, but a repeated subterm is offered each time, unless the term is huge."""
    if term.size > _LARGEST_WRITTEN_OUT:
        return rewrite(term, flags, replace)
    if not term.flags & flags:
        return term
    return replace(term) or term.with_args(
        tuple([rewrite_each(each, flags, replace) for each in term.args])
    )


def subterms(term: Term, flags: int | None = None) -> Iterator[Term]:
    """Each distinct subterm, or each with one of `flags`, outermost and leftmost first."""
    seen = set()
    pending = [term]
    while pending:
        term = pending.pop()
        if term not in seen and (flags is None or term.flags & flags):
            seen.add(term)
            yield term
            pending += reversed(term.args)


def leaves(term: Term, flag: int) -> list[Term]:
    """The variables, parameters, placeholders or gaps of `term`, by first occurrence."""
    if not term.flags & flag:
        return []
    found = term.flagged_leaves or leaves_at_least(term, flag)
    return [each for each in found if each.flags & flag] if term.flags & ~flag else [*found]


def leaves_at_least(term: Term, flag: int) -> tuple[Term, ...]:
    """The `leaves` with `flag`, and perhaps others: a small term finds all its leaves once."""
    if not term.args:
        return (term,)
    if term.height > _HIGHEST_RECURSED_ON or len(term.args) > _LARGEST_WRITTEN_OUT:
        return _leaves_of_a_large_term(term, flag)
    found: tuple[Term, ...] = ()
    for arg in term.args:
        if arg.flags:
            own = (arg.flagged_leaves or leaves_at_least(arg, arg.flags)) if arg.args else (arg,)
            found = tuple(dict.fromkeys(found + own)) if found else own
    term.flagged_leaves = found
    return found


@lru_cache(maxsize=100_000)
def _leaves_of_a_large_term(term: Term, flag: int) -> tuple[Term, ...]:
    return tuple(each for each in subterms(term, flag) if not each.args)


def refuse_gaps(term: Term) -> None:
    if term.flags & GAPS:
        raise leaves(term, GAPS)[0].name.error()


def render(term: Term, parts: Callable[[Term], Iterable[str | Term]], most: int) -> str:
    """`term` as text, from the `parts` of each node. Past `most` nodes, only sizes are shown."""
    pieces = []
    pending: list[str | Term] = [term]
    while pending:
        piece = pending.pop()
        if isinstance(piece, str):
            pieces.append(piece)
        elif most <= 0 and piece.size > 3:
            pieces.append(f"..{piece.size}.." if piece.size < _LARGEST_SIZE else "..")
        else:
            most -= 1
            pending += reversed(list(parts(piece)))
    return "".join(pieces)


def listed(
    opening: str, terms: Iterable[Term], closing: str, between: str = ", "
) -> list[str | Term]:
    """Parts for `render`."""
    parts = [part for term in terms for part in (between, term)]
    return [opening, *parts[1:], closing]
