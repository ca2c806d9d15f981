"""What is known of one body while its types are inferred."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import singledispatch
from typing import NamedTuple

from newsolver.checking.bodies.uses import Uses
from newsolver.checking.diagnosis import report_failures
from newsolver.checking.goals import Goals, Obligation
from newsolver.checking.session import Cause, Coroutine, Use
from newsolver.checking.subtyping import is_subtype
from newsolver.logic.rust_items.bodies import Annotation, Binding, Expression, Node
from newsolver.logic.rust_items.items import ConstantItem, ImplItem
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import NEVER, SIZED
from newsolver.logic.types.binders import mentions
from newsolver.logic.types.inference import Deferred
from newsolver.logic.types.regions import leaks
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ALIASES,
    BOUND_REGIONS,
    ERROR,
    ERRORS,
    VARIABLES,
    Kind,
    Term,
    equal,
    implemented,
    leaves,
    refuse_gaps,
    substitute,
    subterms,
    well_formed,
)

_OWN_BOUNDS = "what the bounds of a function's own `impl Trait` tell inference"


class Hint(NamedTuple):
    """A type that guides an expression, though the expression need not have it."""

    type: Term


#: The type that an expression should have, if anything is known of it.
Expected = Term | Hint | None


@dataclass(slots=True)
class Target:
    """What a `break` can leave."""

    label: str | None
    is_loop: bool
    #: Takes the value of a `break`.
    accept: Callable[[Expression | None, Span], None]
    is_left: bool = False


@dataclass(slots=True)
class Frame:
    """The function, closure or `async` block that `return` leaves."""

    output: Term | None
    targets: list[Target] = field(default_factory=list)
    is_async: bool = False
    #: How many temporaries there were when it began.
    first_temporary: int = 0


class Members(NamedTuple):
    """Where to look for a method or an associated constant of the crate, by its name."""

    inherent: dict[str, list[ImplItem]]
    traits: dict[str, list[str]]


def _is_about_a_projection(predicate: Term) -> bool:
    return any(each.kind is Kind.PROJECTION for each in predicate.args)


@singledispatch
def type_of(node: Expression, body: "Inference", expected: Expected) -> Term:
    """Each file of this package registers the rules for its kinds of expression."""
    raise NotImplementedError(node)


class Inference:
    def __init__(self, goals: Goals, members: Members, module: str = "") -> None:
        self.goals = goals
        self.session = goals.session
        self.crate = goals.session.crate
        self.table = goals.table
        self.members = members
        self.module = module
        self.locals: dict[Binding, Term] = {}
        self.frame = Frame(None)
        self.uses = Uses()
        #: The closures that capture something, and so are no function pointers.
        self.capturing: set[str] = set()
        #: Whether the code up to here never finishes.
        self.diverges = False
        #: How many of the expressions around come after one that never finishes.
        self.dead = 0
        #: An error has been reported, so what stays unknown is no news.
        self.is_tainted = False
        #: Every expression and local, with its type. Each must be known in the end.
        self.typed: list[tuple[Node, Term]] = []
        #: The types of parameters and results, which need no expression to be dropped.
        self.passed: list[tuple[Term, Span]] = []
        #: What becomes `i32`, `f64` or `()` if nothing else decides it.
        self.numbers: list[Term] = []
        self.diverging: list[Term] = []
        self.before_fallback: list[Callable[[], None]] = []
        #: What has to wait for that fallback: casts, then such as the captures of closures.
        self.casts: list[Callable[[], None]] = []
        self.after_fallback: list[Callable[[], None]] = []
        #: For the checks that follow the body's own.
        self.named: list[Use] = []
        self.coroutines: list[Coroutine] = []
        self.constants: list[ConstantItem] = []
        #: Whether it names its own function, which has an opaque type.
        self.uses_own_opaque = False
        #: Those of the `impl Trait`s of a trait's default method, which rustc asks only at a use.
        self.default_bounds: list[Obligation] = []

    def infer(self, node: Expression, expected: Expected = None) -> Term:
        diverged, self.diverges = self.diverges, False
        self.dead += diverged
        of = self.table.shallow(type_of.dispatch(type(node))(node, self, expected))
        self.dead -= diverged
        # A goal that is still to be asked may show that the type is `!`.
        is_open = of.kind in ALIAS_KINDS or of.kind is Kind.VARIABLE
        if is_open and (known := self.known(of, node.span)).kind is not Kind.VARIABLE:
            of = known
        self.diverges |= diverged or of is NEVER
        self.typed.append((node, of))
        if node not in self.uses.of_place:
            self.uses.temporaries[node] = of
        return of

    @contextmanager
    def entering(self, frame: Frame) -> Iterator[None]:
        saved = self.frame, self.diverges, self.dead
        self.frame, self.diverges, self.dead = frame, False, 0
        yield
        self.frame, self.diverges, self.dead = saved

    def sees(self, private_to: str) -> bool:
        return self.module.startswith(private_to)

    # Types

    def written(self, term: Term) -> Term:
        """A term of this body's, with placeholders for parameters and variables for holes."""
        return self.written_with(term, self.goals.values)

    def written_with(self, term: Term, values: dict[Term, Term]) -> Term:
        refuse_gaps(term)
        return substitute(term, values)

    def annotated(self, annotation: Annotation) -> Term:
        of = self.written(annotation.type)
        self.require(well_formed(of), "the type", annotation.span).has_exact_regions = True
        return of

    def known(self, of: Term, span: Span) -> Term:
        """`of` with its outermost part as far as it can be known by now."""
        of = self.table.shallow(of)
        if of.flags & VARIABLES:
            self.goals.select()
            of = self.table.shallow(of)
        if of.kind not in ALIAS_KINDS:
            return of
        if self.has_error(of):
            return ERROR
        return self.goals.normal_form(of, Cause("the type of", span)) or ERROR

    def normalized(self, of: Term, span: Span) -> Term:
        """`of` with its aliases normalized, or with unknowns for those that cannot be yet."""
        if not self.session.release.normalizes_eagerly or self.has_error(of):
            return of
        return self.goals.deeply_normalized(of, Cause("the type of", span), is_patient=True)

    def needed(self, of: Term, span: Span) -> Term:
        """As `known`, where rustc cannot go on without it."""
        of = self.known(of, span)
        if of.kind is not Kind.VARIABLE:
            return of
        if self.uses_own_opaque:
            raise self.session.unsupported(span, _OWN_BOUNDS)
        if not self.is_tainted and not self.goals.failed:
            self.error(span, "E0282", "type annotations needed: this type must be known here")
        self.table.unify(of, ERROR)
        return ERROR

    def has_error(self, *types: Term) -> bool:
        return any(self.table.resolve(each).flags & ERRORS for each in types)

    def text(self, of: Term) -> str:
        return self.session.text(self.table.resolve(of))

    def firm(self, expected: Expected) -> Term | None:
        return self.table.shallow(expected) if isinstance(expected, Term) else None

    def guide(self, expected: Expected, span: Span) -> Term | None:
        """The expected type, be it only a hint."""
        of = expected.type if isinstance(expected, Hint) else expected
        return of and self.known(of, span)

    # Goals

    def require(
        self, predicate: Term, what: str, span: Span, code: str | None = None
    ) -> Obligation:
        return self.goals.require(predicate, Cause(what, span), code)

    def try_require(self, predicate: Term, what: str, span: Span) -> Obligation | None:
        """Only if it may hold."""
        may_hold = self.goals.may_hold(predicate, Cause(what, span))
        return self.require(predicate, what, span) if may_hold else None

    def require_sized(self, of: Term, what: str, span: Span) -> None:
        self.require(implemented(SIZED, of), what, span)

    def relate(self, sub: Term, sup: Term, span: Span, at_once: bool = False) -> bool:
        """Make `sub` a subtype of `sup`, or change nothing. Lifetimes count only under `for<'a>`.

        What that needs of aliases becomes an obligation; `at_once`, it must not fail right now.
        """
        table = self.table
        sub_now, sup_now = table.resolve(sub), table.resolve(sup)
        if sub_now is sup_now and not sub_now.flags & (ALIASES | BOUND_REGIONS):
            return True
        snapshot = table.snapshot()
        deferred: Deferred = []
        if (sub_now.flags | sup_now.flags) & BOUND_REGIONS:
            holds = is_subtype(self.goals, sub, sup, deferred)
        else:
            holds = table.unify(sub, sup, deferred)
        if holds and not deferred and table.universe == snapshot.universe:
            return True
        cause = Cause("the type of", span)
        needs: list[Term] | None = [equal(*pair) for pair in deferred] if holds else None
        if needs and at_once:
            needs = self.goals.settle(needs, cause)
        if needs is None or (
            table.universe > snapshot.universe
            and leaks(table, snapshot.universe, snapshot.constraints)
        ):
            table.roll_back(snapshot)
            return False
        for each in needs:
            self.goals.require(each, cause)
        return True

    def demand(self, actual: Term, expected: Term, span: Span) -> None:
        if not self.relate(actual, expected, span):
            self.mismatch(actual, expected, span)

    # Errors

    def report_failures(self) -> None:
        goals, function = self.goals, self.session.function
        for each in [each for each in goals.failed if each in self.default_bounds]:
            self.decline(each.span, "the errors of a default method whose result lacks a bound")
            goals.failed.remove(each)
        if self.uses_own_opaque and function and len(function.opaques) > bool(function.awaited):
            # An associated type was guessed wrongly, where rustc may have known it.
            for each in [e for e in goals.failed if _is_about_a_projection(e.predicate)][:1]:
                self.decline(each.span, _OWN_BOUNDS)
                goals.failed.clear()
        self.is_tainted |= report_failures(goals)

    def decline(self, span: Span, construct: str) -> None:
        """In the place of an error that rustc may not give, or not in this form."""
        self.session.leave_unchecked(span, construct)
        self.is_tainted = True

    def mismatch(self, actual: Term, expected: Term, span: Span) -> Term:
        if self.has_error(actual, expected):
            return ERROR
        types = f"expected `{self.text(expected)}`, found `{self.text(actual)}`"
        goal = self.table.resolve(equal(actual, expected))
        holders = {each.kind for each in self._holders_of_themselves(*goal.args)}
        if holders & ALIAS_KINDS:
            self.error(span, "E0271", f"type mismatch: an alias would hold itself: {types}", goal)
        elif holders and holders.isdisjoint((Kind.CLOSURE, Kind.COROUTINE)):
            # It is E0308, E0282 or E0275, by how rustc's subtyping meets the cycle.
            self.decline(span, f"which error a type that holds itself gets: {types}")
        else:
            self.error(span, "E0308", f"mismatched types: {types}", goal)
        return ERROR

    def _holders_of_themselves(self, left: Term, right: Term) -> list[Term]:
        """If two types differ only in that an unknown would hold itself, the types around that."""
        shared = [each for each in leaves(left, VARIABLES) if each in leaves(right, VARIABLES)]
        with self.goals.probe():
            apart = {each: self.table.fresh(None, each.kind) for each in shared}
            if not shared or not self.table.unify(substitute(left, apart, VARIABLES), right):
                return []
        parts = subterms(equal(left, right), VARIABLES)
        return [each for each in parts if each.args and mentions(each, shared, VARIABLES)]

    def error(
        self,
        span: Span,
        code: str | None,
        message: str,
        goal: Term | None = None,
        why: str | None = None,
        about: Iterable[Term] = (),
    ) -> Term:
        """With `why`, the search graph was asked for `goal`."""
        if self.goals.unknown_assumption:
            refuse_gaps(self.goals.unknown_assumption)
        self.is_tainted = True
        resolved = goal and self.table.resolve(goal)
        is_asked = resolved and (resolved.kind is not Kind.EQUAL or resolved.flags & ALIASES)
        root = self.goals.canonical(resolved) if resolved and is_asked else None
        result, asked_at = "no" if goal else None, span if why else None
        about = map(self.table.resolve, about)
        self.session.error(span, code, message, resolved, result, why, asked_at, root, about=about)
        return ERROR
