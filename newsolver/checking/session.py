"""One check of one crate: its search graph, and what has been found so far."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, cast

from newsolver.checking.report import Diagnostic, Unchecked
from newsolver.checking.work import Account
from newsolver.engines import Options
from newsolver.engines.traits.canonical import Goal
from newsolver.engines.traits.conditions import Asking, T
from newsolver.engines.traits.engine import TraitEngine
from newsolver.engines.traits.lookup import HiddenTypeNeeded
from newsolver.engines.traits.responses import Response
from newsolver.errors import BudgetError, LimitError, UnsupportedError
from newsolver.logic.items import Crate, FunctionItem
from newsolver.logic.spans import Span
from newsolver.logic.terms import Term
from newsolver.logic.traits import Impl
from newsolver.logic.variance import Variances
from newsolver.search_graph import values
from newsolver.search_graph.graph import DEFAULT_DEPTH
from newsolver.syntax.rust.printer import rust_text

#: After one obligation has used up its budget, later ones get this part of it.
_SHARE_AFTER_EXHAUSTION = 10
_MOST_OVERLAPS = 10_000


class Cause(NamedTuple):
    """Why a goal is asked: `what` is a phrase that the source at `span` completes."""

    what: str
    span: Span


class Root(NamedTuple):
    goal: Goal
    cause: Cause
    depth: int


class Session:
    def __init__(self, crate: Crate, options: Options, keeps_roots: bool = False) -> None:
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
        #: How many closures have had each name.
        self.closure_names: dict[str, int] = {}
        #: The function whose body is being checked, and that of each error in one.
        self.function: FunctionItem | None = None
        self.functions_with_errors: dict[tuple[object, ...], FunctionItem] = {}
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
        self._budget = options.budget
        self._asked_at: set[Span] = set()

    def drive(self, asking: Asking[T], cause: Cause | None, depth: int | None = None) -> T:
        """Answer each goal that `asking` asks for as a root. Without a cause, it is not kept."""
        depth = self.depth if depth is None else depth
        try:
            goal, _ = next(asking)
            while True:
                goal, _ = asking.send(self.solve(goal, cause, depth))
        except StopIteration as done:
            outcome: T = done.value
            return outcome

    def solve(self, goal: Goal, cause: Cause | None, depth: int) -> Response:
        needed = None
        try:
            self._budget.renew()
            response = self.engine.graph.solve(goal, depth)
            if self._budget.evaluated:
                self._note_depth(goal)
            return response
        except HiddenTypeNeeded as error:
            needed = error
        except BudgetError:
            if not self.exhausted:
                self._budget.limit = max(1, self._budget.limit // _SHARE_AFTER_EXHAUSTION)
            self.exhausted = True
            raise
        finally:
            self.evaluations += len(self._budget.evaluated)
            if cause and self._budget.evaluated:
                self.accounts[cause].add(goal, cast("list[Goal]", self._budget.evaluated))
            if cause and not needed:
                self._asked_at.add(cause.span)
                if self.roots is not None:
                    self.roots.append(Root(goal, cause, depth))
        self.define(needed.opaque)
        if needed.opaque not in self.hidden_types:
            raise needed
        return self.solve(goal, cause, depth)

    def _note_depth(self, goal: Goal) -> None:
        entries = self.engine.graph.global_cache.by_goal.get(values.Goal(goal))
        if entries and (entry := entries.get(None)):
            self.deepest = max(self.deepest, entry.required_depth)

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
        root: Goal | None = None,
        cause: Cause | None = None,
    ) -> None:
        """With `root`, the canonical form of `goal`, the cause is looked for under that."""
        sources = self.crate.sources
        place = sources.place(span.start)
        width = max(1, min(span.end - span.start, len(place.line_text.rstrip()) - place.column + 1))
        line = (
            sources.place(asked_at.start).line if asked_at and asked_at in self._asked_at else None
        )
        text = self.text(goal) if goal else None
        origin, key = cause and self.origin(cause), (place.file, place.line, code, message)
        facts = text, result, why, line, (), origin, root
        self.errors.setdefault(key, Diagnostic(place, width, code, message, *facts))
        if self.function:
            self.functions_with_errors.setdefault(key, self.function)

    def leave_unchecked(self, span: Span, construct: str) -> None:
        place = self.crate.sources.place(span.start)
        self.unchecked.setdefault((place.file, place.line, construct), Unchecked(place, construct))

    @contextmanager
    def as_far_as_modelled(self, span: Span) -> Iterator[None]:
        """Work that meets a gap or a limit ends there, and is listed as unchecked."""
        try:
            yield
        except (UnsupportedError, LimitError) as error:
            self.note_refusal(error, span)

    def note_refusal(self, error: UnsupportedError | LimitError, span: Span) -> None:
        construct = error.message.removeprefix("newsolver does not model ")
        place = error.place or self.crate.sources.place(span.start)
        self.unchecked.setdefault((place.file, place.line, construct), Unchecked(place, construct))

    def unsupported(self, span: Span, construct: str) -> UnsupportedError:
        return UnsupportedError(construct, self.crate.sources.place(span.start))
