"""One check of one crate: its search graph, and what has been found so far."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, cast

from newsolver.checking.allowance import Allowance
from newsolver.checking.doubts import doubt_about
from newsolver.checking.report import Diagnostic, Retry, Unchecked
from newsolver.checking.work import Account
from newsolver.engines.setup import Setup
from newsolver.engines.traits.canonical import CanonicalGoal, split
from newsolver.engines.traits.conditions import Asking, Context, T
from newsolver.engines.traits.engine import TraitEngine, drive
from newsolver.engines.traits.lookup import HiddenTypeNeeded
from newsolver.engines.traits.responses import Response
from newsolver.errors import (
    BudgetError,
    Error,
    LimitError,
    Place,
    UnsupportedError,
    internal_failure,
)
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.rust_items.items import ConstantItem, Crate, FunctionItem, Item
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import Impl
from newsolver.logic.rust_rules.variance import Variances
from newsolver.logic.rust_rules.well_formed import predicate_requirements, type_requirements
from newsolver.logic.types.terms import ALL_VARIABLES, PLACEHOLDERS, Kind, Term
from newsolver.search_graph.graph import DEFAULT_DEPTH
from newsolver.search_graph.logging.observer import NOBODY
from newsolver.search_graph.rule_sets.variants import crash_of_a_variant
from newsolver.search_graph.structures import values
from newsolver.syntax.rust.printer import rust_text

_MOST_OVERLAPS = 10_000


class Cause(NamedTuple):
    """Why a goal is asked: `what` is a phrase that the source at `span` completes."""

    what: str
    span: Span


class Root(NamedTuple):
    goal: CanonicalGoal
    cause: Cause
    depth: int


class Use(NamedTuple):
    """What a constant or a `const fn` needs: an item, or a variant whose discriminant it takes."""

    #: `None` for a value of the type, which needs its layout.
    item: FunctionItem | ConstantItem | str | None
    #: The first of the item's types, such as the `Self` of a trait; or the variant's enum.
    type: Term


class Coroutine(NamedTuple):
    type: Term
    span: Span
    #: What it surely holds across an `await`, and the where-clauses around it.
    held: list[Term]
    env: Term


class Session:
    def __init__(self, crate: Crate, options: Setup, keeps_roots: bool = False) -> None:
        self.hidden_types: dict[str, Term] = {}
        self.crate = replace(crate, hidden_types=self.hidden_types)
        self.engine = TraitEngine(self.crate, options)
        self.lookup = self.engine.evaluator.lookup
        self.release = self.engine.evaluator.release
        self.variances = Variances(crate.adts)
        self.depth = DEFAULT_DEPTH if crate.settings.depth is None else crate.settings.depth
        #: Each goal that the search graph was asked for, in order.
        self.roots: list[Root] | None = [] if keeps_roots else None
        self.errors: dict[tuple[object, ...], Diagnostic] = {}
        self.unchecked: dict[tuple[object, ...], Unchecked] = {}
        self.warnings: dict[tuple[object, ...], Retry] = {}
        #: How many closures have had each name.
        self.closure_names: dict[str, int] = {}
        #: The function whose body is being checked, and that of each error in one.
        self.function: FunctionItem | None = None
        self.functions_with_errors: dict[tuple[object, ...], FunctionItem] = {}
        #: By where-clauses and alias, where that needs nothing of variables or lifetimes.
        self.normal_forms: dict[tuple[Term, Term], Term] = {}
        #: By where-clauses: the goals that hold, and need nothing of variables or lifetimes.
        self._proved: dict[Term, set[Term]] = {}
        self.context_under = cache(partial(Context, self.lookup, self.release, variables=()))
        self.requirements_of = cache(partial(type_requirements, program=self.crate))
        self.requirements_of_bound = cache(partial(predicate_requirements, program=self.crate))
        #: By parameters and where-clauses: the environment, and any clause that is not modelled.
        self.assumed: dict[tuple[tuple[Term, ...], tuple[Term, ...]], tuple[Term, Term | None]] = {}
        self.uses: dict[Item, list[Use]] = {}
        self.coroutines: dict[str, Coroutine] = {}
        #: The structs and enums of which some body has a value.
        self.laid_out: set[str] = set()
        #: The types of the locals that are known to be fine to drop.
        self.droppable: set[Term] = set()
        self.evaluations = 0
        #: The most depth that a root without an overflow has required.
        self.deepest = 0
        self.exhausted = False
        self.accounts: defaultdict[Cause, Account] = defaultdict(Account)
        #: The pairs of impls that overlap, and those that would be allowed to.
        self.overlaps: list[tuple[Impl, Impl, Cause]] = []
        #: Checks the body that defines an opaque type.
        self.define: Callable[[str], None] = lambda opaque: None
        #: Whether a trait's impls pass coherence. If not, rustc says no more about them.
        self.is_coherent: Callable[[str], bool] = lambda trait: True
        self._options, self._budget = options, self.engine.budget
        self.allowance = Allowance(self._budget.limit)
        self.engine.evaluator.on_evaluate = self.allowance.weigh
        #: The roots that the global cache has answered. It would do so again.
        self._hits: dict[tuple[CanonicalGoal, int], Response] = {}
        self._asked_at: set[Span] = set()

    def aside(self) -> "Session":
        """One with the same hidden types, but with caches and findings of its own."""
        other = Session(self.crate, self._options._replace(budget=self.allowance.per_obligation))
        other.hidden_types.update(self.hidden_types)
        return other

    @property
    def may_skip_repeats(self) -> bool:
        """Not if each asking is to be listed, or may bring a warning of its own."""
        return self.roots is None and not self.warnings and self.engine.graph.guards.global_cache

    def proved_under(self, env: Term) -> set[Term]:
        """The caller may add to it. Variables mean nothing to another body, so they end sharing."""
        if env.flags & ALL_VARIABLES or env not in self._proved:
            # A where-clause proves itself, and nothing can make that ambiguous or overflow.
            plain = (e for e in env.args if e.flags == PLACEHOLDERS and e.kind is Kind.IMPLEMENTED)
            self._proved[env] = set(plain if self.may_skip_repeats else ())
        return self._proved[env]

    def start_item(self) -> None:
        self.allowance.renew()

    def drive(self, asking: Asking[T], cause: Cause | None, depth: int | None = None) -> T:
        """Answer each goal that `asking` asks for as a root. Without a cause, it is not kept."""
        if depth is None:
            return drive(asking, lambda goal: self.ask(goal, cause))
        return drive(asking, lambda goal: self.solve(goal, cause, depth))

    def ask(self, goal: CanonicalGoal, cause: Cause | None) -> Response:
        """With the recursion limit as its depth, and under some rules with twice that."""
        response, warns = self.engine.with_retry(partial(self.solve, goal, cause), self.depth)
        if warns and cause:
            place, text = self.place(cause.span), self.text(split(goal)[1])
            self.warnings.setdefault((place.file, place.line, text), Retry(place, text, self.depth))
        return response

    def solve(self, goal: CanonicalGoal, cause: Cause | None, depth: int) -> Response:
        try:
            response = self._hits.get((goal, depth)) or self._search(goal, cause, depth)
        except HiddenTypeNeeded as error:
            needed = error
        except (UnsupportedError, LimitError):
            self._note_root(goal, cause, depth)
            raise
        else:
            self._note_root(goal, cause, depth)
            return response
        self.define(needed.opaque)
        if needed.opaque not in self.hidden_types:
            raise needed
        return self.solve(goal, cause, depth)

    def forget(self, goal: CanonicalGoal) -> None:
        """So that it is evaluated when it is next asked."""
        self.engine.graph.global_cache.forget(goal)
        self._hits.pop((goal, self.depth), None)

    def _search(self, goal: CanonicalGoal, cause: Cause | None, depth: int) -> Response:
        graph, budget = self.engine.graph, self._budget
        scanned, heads_moved = graph.provisional.scanned, graph.provisional.heads_moved
        stored, bulk = graph.global_cache.nested_goals_stored, self.allowance.bulk
        budget.renew()
        weight = self.allowance.limit(budget, len(split(goal)[0].args))
        try:
            response = graph.solve(goal, depth)
        except BudgetError:
            if self.exhausted and self.allowance.is_used_up:
                raise BudgetError("more goals of an item that is past the budget") from None
            self.allowance.note_exhaustion()
            self.exhausted = True
            raise
        finally:
            self.evaluations += len(budget.evaluated)
            self.allowance.spend(len(budget.evaluated) * weight)
            if cause and budget.evaluated:
                account = self.accounts[cause]
                account.add(goal, cast("list[CanonicalGoal]", budget.evaluated))
                account.bulk += self.allowance.bulk - bulk
                account.scanned += graph.provisional.scanned - scanned
                account.heads_moved += graph.provisional.heads_moved - heads_moved
                account.nested_goals += graph.global_cache.nested_goals_stored - stored
        if budget.evaluated:
            self._note_depth(goal)
        elif graph.observer is NOBODY:
            self._hits[goal, depth] = response
        return response

    def _note_root(self, goal: CanonicalGoal, cause: Cause | None, depth: int) -> None:
        if cause:
            self._asked_at.add(cause.span)
            if self.roots is not None:
                self.roots.append(Root(goal, cause, depth))

    def _note_depth(self, goal: CanonicalGoal) -> None:
        entries = self.engine.graph.global_cache.by_goal.get(values.Goal(goal))
        if entries and (entry := entries.get(None)):
            self.deepest = max(self.deepest, entry.required_depth)

    def place(self, span: Span) -> Place:
        return self.crate.sources.place(span.start)

    def origin(self, cause: Cause) -> str:
        return f"{cause.what} `{self.crate.sources.excerpt(cause.span)}`"

    def note_overlap(self, first: Impl, second: Impl, span: Span) -> None:
        if len(self.overlaps) < _MOST_OVERLAPS:
            self.overlaps.append((first, second, Cause("the overlap check of", span)))

    def text(self, term: Term) -> str:
        return rust_text(term, self.crate)

    def error(
        self,
        span: Span,
        code: str | None,
        message: str,
        goal: Term | None = None,
        result: str | None = None,
        why: str | None = None,
        asked_at: Span | None = None,
        root: CanonicalGoal | None = None,
        cause: Cause | None = None,
        about: Iterable[Term] = (),
    ) -> None:
        """With `root`, the canonical form of `goal`, the cause is looked for under that.

        `about` are further goals and types, on which something unknown may have a bearing.
        """
        doubt = doubt_about(self.crate, span, code, (*filter(None, [goal]), *about))
        if self.function and any(each.code in ("E0404", "E0405") for each in self.crate.slips):
            doubt = "an unknown trait, after which rustc may check no body"
        if doubt:
            self.leave_unchecked(span, f"what would be an error but for {doubt}: {message}")
            return
        place = self.place(span)
        width = max(1, min(span.end - span.start, len(place.line_text.rstrip()) - place.column + 1))
        line = self.place(asked_at).line if asked_at and asked_at in self._asked_at else None
        text = self.text(goal) if goal else None
        origin, key = cause and self.origin(cause), (place.file, place.line, code, message)
        facts = text, result, why, line, (), origin, root
        self.errors.setdefault(key, Diagnostic(place, width, code, message, *facts))
        if self.function:
            self.functions_with_errors.setdefault(key, self.function)

    def findings(self) -> set[object]:
        """The errors, by place and code, and what is unchecked. For comparing two checks."""
        return {*((each.place, each.code) for each in self.errors.values()), *self.unchecked}

    def leave_unchecked(self, span: Span, construct: str) -> None:
        place = self.place(span)
        self.unchecked.setdefault((place.file, place.line, construct), Unchecked(place, construct))

    @contextmanager
    def as_far_as_modelled(self, span: Span) -> Iterator[None]:
        """Work that meets a gap, a limit or a fault of ours ends there, and is unchecked."""
        try:
            yield
        except (UnsupportedError, LimitError) as error:
            self.note_refusal(error, span)
        except RecursionError:
            self.note_refusal(past_limit("the nesting of types or expressions", MAX_NESTING), span)
        except Exception as error:
            if isinstance(error, Error | MemoryError) or crash_of_a_variant(error):
                raise
            self.note_refusal(internal_failure(error), span)

    def note_refusal(self, error: UnsupportedError | LimitError, span: Span) -> None:
        construct = error.message.removeprefix("newsolver does not model ")
        place = error.place or self.place(span)
        self.unchecked.setdefault((place.file, place.line, construct), Unchecked(place, construct))

    def unsupported(self, span: Span, construct: str) -> UnsupportedError:
        return UnsupportedError(construct, self.place(span))
