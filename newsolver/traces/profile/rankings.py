"""The requests of a whole trace by source line, trait, impl and family of goals."""

from collections import Counter
from dataclasses import dataclass, field

from newsolver.traces.debug_text import Input
from newsolver.traces.profile.account import Account
from newsolver.traces.profile.subjects import trait_and_family
from newsolver.traces.records import UNSEEN, Answer, Origin, Root

#: A line is recognised in another trace by so many of the goals that it asks.
_MOST_MARKS = 30


@dataclass(slots=True)
class LineCost:
    origin: Origin
    requests: int = 0
    #: Its costliest root: the number, the requests and the goal.
    root: int = 0
    root_size: int = 0
    goal: Input = UNSEEN
    marks: set[int] = field(default_factory=set)
    #: That of its roots, by cause.
    work: Counter[str] = field(default_factory=Counter)

    @property
    def cause(self) -> str | None:
        return max(self.work, key=self.work.__getitem__, default=None)


class Profile:
    """It is given each root once that has been played."""

    def __init__(self) -> None:
        self.account = Account()
        self.forget_the_work()

    def forget_the_work(self) -> None:
        self.account.forget_the_work()
        self.lines: dict[Origin, LineCost] = {}
        self.requests = 0
        #: The requests of each root that has more than one.
        self.sizes: dict[int, int] = {}
        #: The evaluations of each goal, and the requests that each impl makes itself.
        self._evaluations = Counter[Input]()
        self.impls = Counter[str]()

    @property
    def unplaced(self) -> int:
        return self.requests - sum(each.requests for each in self.lines.values())

    def by_line(self) -> list[LineCost]:
        return sorted(self.lines.values(), key=lambda each: (-each.requests, each.origin))

    def by_trait_and_family(self) -> tuple[Counter[str], Counter[str]]:
        traits, families = Counter[str](), Counter[str]()
        for goal, count in self._evaluations.items():
            trait, family = trait_and_family(goal.predicate)
            traits[trait] += count
            if family:
                families[family] += count
        return traits, families

    def add(self, root: Root) -> None:
        self.requests += root.size
        if root.is_a_plain_hit and not root.request.origin:
            return
        self.account.add(root)
        if root.size > 1:
            self.sizes[root.number] = root.size
        placed: dict[Origin, int] = {}
        pending = [root.request]
        while pending:
            request = pending.pop()
            pending += request.children
            if origin := request.origin:
                placed[origin] = placed.get(origin, 0) + 1
            if request.answer is Answer.EVALUATION and request.input is not UNSEEN:
                self._evaluations[request.input] += 1 + len(request.reruns)
            if request.candidate and request.candidate.startswith("Impl("):
                self.impls[request.candidate] += 1
        for origin, count in placed.items():
            line = self.lines.get(origin) or self.lines.setdefault(origin, LineCost(origin))
            line.requests += count
            if count > line.root_size:
                line.root, line.root_size, line.goal = root.number, count, root.shown.input
            if root.work and origin == root.shown.origin:
                line.work.update(root.work)
            if len(line.marks) < _MOST_MARKS:
                line.marks.add(hash(trait_and_family(root.shown.input.predicate)))
