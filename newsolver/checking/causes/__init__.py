"""From an error to its cause, in the file's own terms.

The goal that failed is asked again, and its search is walked down to what decides it. That gives
one trail of links. `check` prints its gist as a sentence, and `why` prints all of it.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby

from newsolver.checking.causes import depth, grounds
from newsolver.checking.causes.hiding import hiding_clause
from newsolver.checking.causes.links import Linker
from newsolver.checking.causes.searches import Request, Searches
from newsolver.checking.causes.walk import deciding_run, path_to_the_cause
from newsolver.checking.least_limit import MOST_DEPTH_TRIED
from newsolver.checking.report import Diagnostic, Link, LinkKind
from newsolver.checking.session import Session
from newsolver.engines.setup import Setup
from newsolver.errors import LimitError, UnsupportedError
from newsolver.logic.results import DEPTH, NO, YES
from newsolver.logic.rust_items.traits import Impl
from newsolver.logic.types.terms import ALL_VARIABLES

#: For all the errors of a file together.
_BUDGET = 30_000
_MOST_EXPLAINED = 100
_MOST_LOOKS_FOR_A_HIDING_CLAUSE = 10
_MOST_IN_A_SENTENCE = 4


class Causes:
    def __init__(
        self, session: Session, options: Setup, least_limit: Callable[[], int | None]
    ) -> None:
        self._session, self._options, self._least_limit = session, options, least_limit
        self._searches = Searches(
            session.crate, options, min(_BUDGET // 3, session.engine.budget.limit)
        )
        self._linker = Linker(self._searches.session)
        self._most = MOST_DEPTH_TRIED

    def explain_all(self) -> None:
        session = self._session
        for number, (key, error) in enumerate(list(session.errors.items())[:_MOST_EXPLAINED]):
            trail: list[Link] = []
            with suppress(UnsupportedError, LimitError):
                if error.root and self._searches.session.evaluations < _BUDGET:
                    trail = self._trail(error, self._searches.ask(error.root, session.depth))
                function = session.functions_with_errors.get(key)
                if function and number < _MOST_LOOKS_FOR_A_HIDING_CLAUSE:
                    hiding = hiding_clause(self._linker, self._options, function, error)
                    trail += [hiding] if hiding else []
            if trail:
                session.errors[key] = error._replace(trail=tuple(trail), why=sentence(trail))

    def _trail(self, error: Diagnostic, root: Request) -> list[Link]:
        if root.result != error.result:
            # A hidden type has become known since the goal was first asked.
            return []
        return self._overflow(error, root) if root.result is DEPTH else self._links(error, root)

    def _links(self, error: Diagnostic, root: Request) -> list[Link]:
        path, ring_start = path_to_the_cause(root)
        trail, shown, last = [], root, path[-1]
        for link, request in self._linker.links(path, error.place):
            run = deciding_run(shown.evaluation, NO) if link.kind is LinkKind.BOUND else None
            if run and (count := sum(isinstance(each.origin, Impl) for each, _ in run.tried)) > 1:
                link = link._replace(text=f"all {count} impls that match fail; {link.text}")
            trail.append(link)
            shown = request
        # Two goals in a row can read alike, such as an equality and its normalization.
        trail = [link for link, _ in groupby(trail)]
        if ring_start is not None:
            return [*trail, grounds.ring(self._linker, path[ring_start], root.result)]
        if shown is not last and root.result is NO and self._linker.is_in_the_library(shown):
            words = f"the standard library does not give {self._linker.goal_text(shown)}"
            return [*trail, Link(LinkKind.NO_IMPL, words)]
        return [*trail, grounds.ground(self._linker, last, root.result, error.place)]

    def _overflow(self, error: Diagnostic, root: Request) -> list[Link]:
        limit, goal = self._session.depth, root.evaluation.goal
        if "overflow-by-size" in self._options.experiments:
            words = "overflow-by-size stops its proof"
            grows = depth.growth(self._linker, path_to_the_cause(root).requests)
            return [Link(LinkKind.LIMIT, words), *filter(None, [grows])]
        deeper, tried = depth.with_more_depth(self._searches, goal, max(self._most, 4 * limit))
        too_deep = f"its proof is deeper than the recursion limit of {limit:,}"
        if deeper is None:
            # To follow a goal with variables that far takes seconds, so it is done only once.
            self._most *= not goal.flags & ALL_VARIABLES
            grows = depth.growth(self._linker, path_to_the_cause(root).requests)
            words = f"{too_deep}, and than {tried:,} too" if tried > limit else too_deep
            return [Link(LinkKind.LIMIT, words), *filter(None, [grows])]
        if deeper.result is not YES:
            words = f"{too_deep}, but with more depth it is {deeper.result}"
            return [Link(LinkKind.LIMIT, words), *self._links(error, deeper)]
        if (least := self._least_limit()) is None:
            words = f"{too_deep}; it holds with more, but another goal of this file does not"
        else:
            words = f'{too_deep}; the least that will do is `#![recursion_limit = "{least}"]`'
        chain = depth.chain_links(self._linker, self._options, deeper, tried)
        return [Link(LinkKind.LIMIT, words), *chain]


def sentence(trail: Sequence[Link]) -> str:
    """Of a long trail: the last links that name a line of the file, and its end."""
    if trail[-1].kind is LinkKind.HIDING:
        return trail[-1].text
    kept = set(range(len(trail)))
    if len(trail) > _MOST_IN_A_SENTENCE:
        placed = [index for index, each in enumerate(trail[:-1]) if each.place]
        most = _MOST_IN_A_SENTENCE if trail[-1].kind is LinkKind.RING else 1
        first = [0] * (trail[0].kind is LinkKind.LIMIT)
        kept = {*first, *placed[-most:], len(trail) - 2, len(trail) - 1}
    texts = (each.text if index in kept else "..." for index, each in enumerate(trail))
    return "; ".join(text for text, _ in groupby(texts))
