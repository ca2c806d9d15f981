"""On a large cycle nearly all events are rebases, and a view can do without most of those."""

from abc import ABC, abstractmethod

from newsolver.recording import Event

REBASE = "provisional.rebase"

#: Counted with the heads that they name.
_MOST_REBASES = 100_000


class RebaseLimitingSink(ABC):
    """A sink that takes the first rebases, and then asks the search not to report any more."""

    def __init__(self, most_rebases: float = _MOST_REBASES) -> None:
        self._most_rebases = most_rebases
        self.start_anew()

    def start_anew(self) -> None:
        self.ignores: tuple[str, ...] = ()
        self._load = 0

    def __call__(self, event: Event) -> None:
        if event["event"] == REBASE:
            self._load += 1 + len(event["heads"])
            if self._load > self._most_rebases:
                self.ignores = (REBASE,)
                return
        self.take(event)

    @abstractmethod
    def take(self, event: Event) -> None: ...
