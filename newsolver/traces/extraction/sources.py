"""Which earlier searches a root depends on."""

from collections.abc import Iterable

from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import GoalNumber, HeadKinds, Rank
from newsolver.search_graph.structures.usage_counts import Usage
from newsolver.traces.records import Answer, Request
from newsolver.traces.replay.driven_graph import TraceDrivenGraph
from newsolver.traces.replay.root_replayer import Watcher


class Sources(Watcher):
    """It keeps every evaluation that left a global entry, so its memory grows with the trace."""

    def __init__(self) -> None:
        self._evaluations: dict[object, Request] = {}
        self._makers: dict[GlobalEntry, Request] = {}
        #: For each request, the global entries that it hit or refused.
        self._entries_met: dict[Request, list[GlobalEntry]] = {}
        #: For each cycle and provisional hit, the usages that it hands to its parent.
        self._handed: dict[Request, HeadKinds] = {}

    def searches_for(self, root: Request) -> list[Request]:
        """The evaluations that made the entries which `root` meets, oldest first, and then `root`.

        The global cache cannot be observed, so each of them searches the same way as a query.
        """
        ages: dict[Request, int] = {}
        seen: set[Request] = set()
        pending = [root]
        while pending:
            top = pending.pop()
            inside = [] if top in seen else [top]
            while inside:
                request = inside.pop()
                if request is not top:
                    ages.pop(request, None)
                if request in seen:
                    continue
                seen.add(request)
                inside += (each for each in request.children if not each.starts_search)
                for entry in self._entries_met.get(request, ()):
                    if (maker := self._makers.get(entry)) and maker not in seen:
                        ages[maker] = entry.id
                        pending.append(maker)
        return [*sorted(ages, key=ages.__getitem__), root]

    def hands_over(self, request: Request, usages: Iterable[Usage]) -> bool:
        """Whether `request` brings its parent one of `usages`."""
        handed = self._handed.get(request, HeadKinds())
        heads = (
            {each.position: each.usages for each in request.stored.heads} if request.stored else {}
        )
        return any(kind in heads.get(head, handed.kinds_of(head)) for head, kind in usages)

    def next_request(self, request: Request, graph: TraceDrivenGraph) -> None:
        self._request = request
        if request.answer is Answer.EVALUATION:
            self._evaluations[request.goal] = request
        elif request.answer is Answer.CYCLE and request.path and request.head is not None:
            handed = self._handed[request] = HeadKinds()
            handed.add(min(request.head, len(graph.turns)), graph.rules.rank[request.path])

    def provisional_hit(self, entry: ProvisionalEntry, step: Rank) -> None:
        self._handed[self._request] = entry.record.head_usages

    def global_insert(self, entry: GlobalEntry, replaced: GlobalEntry | None) -> None:
        self._makers[entry] = self._evaluations.pop(entry.goal, self._request)

    def global_hit(self, entry: GlobalEntry, step: Rank, depth: int) -> None:
        self._meet(entry)

    def too_little_depth(self, entry: GlobalEntry, depth: int) -> None:
        self._meet(entry)

    def nested_on_stack(self, entry: GlobalEntry, goals: Iterable[GoalNumber]) -> None:
        self._meet(entry)

    def nested_provisional(self, entry: GlobalEntry, rival: ProvisionalEntry) -> None:
        self._meet(entry)

    def _meet(self, entry: GlobalEntry) -> None:
        self._entries_met.setdefault(self._request, []).append(entry)
