"""From spans and events, in any layout, to one tree of requests for each root."""

import re
from collections import deque
from functools import lru_cache

from newsolver.limits import MAX_ROOT_REQUESTS
from newsolver.logic.results import PathKind
from newsolver.traces.debug_text import NOT_LOGGED, Input, Texts
from newsolver.traces.reading.entries import PATH_KINDS, global_entry, provisional_entry
from newsolver.traces.reading.places import NO_SETTING, Setting
from newsolver.traces.records import UNSEEN, Answer, Request, Root

#: The start of each event that is a decision.
EVENT = re.compile(
    r"(?P<returned>return=)"
    r"|(?P<global_hit>global cache hit)"
    r"|(?P<global_entry>insert global cache)"
    r"|(?P<cycle>encountered cycle with depth )"
    r"|(?P<provisional_entry>provisional_cache_entry=)"
    r"|(?P<provisional_hit>provisional cache hit)"
    r"|(?P<rerun>fixpoint changed provisional results)"
    r"|(?P<refusal>cache entry not applicable)"
    r"|(?P<overflow>encountered stack overflow)"
    r"|(?P<no_fixpoint>canonical cycle overflow)"
)
_NUMBER = re.compile(r"\d{1,9}")
_LOCAL_CRATE = re.compile(r"DefId\(0:\d+ ~ ([^:]+)::")
#: In characters. Searching all the where-clauses of each root would be slow.
_END_OF_A_GOAL, _START_OF_AN_EVENT = 600, 200
_PATH = re.compile(r"path_\w+=(\w+)")
_FREE_GOALS = {"lower_available_depth=Yes": False, "lower_available_depth=No": True}


class RootTooLarge(Exception):
    """A root has more requests than are kept in memory."""


class Forest:
    """What all threads of a trace share."""

    def __init__(self) -> None:
        self.texts = Texts()
        #: The roots that are done, and have not been taken yet.
        self.roots: deque[Root] = deque()
        self.count = 0
        #: The number of the line that is being read.
        self.line = 0
        self.builders: list[Builder] = []
        #: Names of fields, and values, that no rule here reads.
        self.not_understood: set[str] = set()
        #: The lines at which the spans stop fitting together, after the first root.
        self.breaks: list[int] = []
        #: For rust-analyzer: the body that it last said it is checking.
        self.body = NO_SETTING
        #: The first root, if it asked for nothing: within one run, that is never evaluated again.
        self.first_leaf = self._crate = ""

    def note_root(self, goal: str) -> None:
        """Another crate, or the first root once more, may be another run of the compiler."""
        start = goal.find("DefId(0:", -_END_OF_A_GOAL)
        found = start >= 0 and _LOCAL_CRATE.match(goal, start)
        crate = found[1] if found else self._crate
        if goal == self.first_leaf or (self._crate and crate != self._crate):
            self.texts.start_another_run()
        self._crate = crate


class Builder:
    """Follows the stack of one thread."""

    def __init__(self, forest: Forest, tells_runs_apart: bool = True) -> None:
        self._tells_runs_apart = tells_runs_apart
        forest.builders.append(self)
        self._forest, self._texts = forest, forest.texts
        self.stack: list[Request] = []
        self._size = 0
        self._is_whole = True
        #: Whether the root stands on goals that have no span.
        self._leans = False
        self._has_begun = False
        #: Whether any root so far was not whole.
        self.has_a_gap = False

    def open(
        self, goal: str, step: str, starts_search: bool = False, setting: Setting = NO_SETTING
    ) -> None:
        """`step` is the rest of the span: the kind of step, and any later fields."""
        if not self.stack and self._tells_runs_apart:
            self._forest.note_root(goal)
        text = self._texts.input(goal)
        request = Request(text, PATH_KINDS.get(step) or self._step(step, text), self._forest.line)
        if setting is not NO_SETTING:
            request.origin, request.is_asked_again, request.candidate = setting
        if self.stack:
            parent = self.stack[-1]
            if not isinstance(parent.children, list):
                parent.children = []
            if self._size >= MAX_ROOT_REQUESTS:
                raise RootTooLarge
            parent.children.append(request)
            request.starts_search = starts_search or _is_foreign(request.input, parent.input)
            if parent.answer is not Answer.EVALUATION:
                self._break()
            parent.answer = Answer.EVALUATION
        self._size += 1
        self.stack.append(request)

    def _step(self, rest: str, goal: Input) -> PathKind:
        name, *fields = rest.replace(",", " ").split() or [""]
        for each in fields:
            if each in _FREE_GOALS:
                goal.is_free = _FREE_GOALS[each]
            elif "=" in each:
                self._forest.not_understood.add(each.partition("=")[0])
        if name not in PATH_KINDS:
            self._forest.not_understood.add(f"step_kind_from_parent={name}")
        return PATH_KINDS.get(name, PathKind.UNKNOWN)

    def _break(self) -> None:
        self._is_whole = False
        if self._forest.count:
            self._forest.breaks.append(self._forest.line)

    def note(self, event: re.Match[str]) -> bool:
        """Take in a match of `EVENT`. Tells whether it ends the request on top of the stack."""
        if not self.stack:
            # The start of its request is missing.
            self._is_whole &= self._has_begun and event.lastgroup == "returned"
            return False
        request, name, text = self.stack[-1], event.lastgroup, event.string[event.end() :]
        if not self._has_begun:
            self._has_begun = True
            self._is_whole &= name not in ("returned", "rerun", "provisional_entry", "no_fixpoint")
        if name == "returned":
            request.result = self._texts.result(text, request.input)
            if request.result is not None:
                self._close()
            return request.result is not None
        if name == "global_entry":
            request.stored, request.input.was_cached = global_entry(text, self._texts), True
            if request.stored.required_depth is None and text.endswith("\n"):
                self._forest.not_understood.add("required_depth")
        elif name == "provisional_entry":
            request.stored = provisional_entry(text)
            self._note_head(request.stored.heads[-1].position if request.stored else 0)
        elif name == "rerun":
            result = self._texts.result(text.partition("result=")[2], request.input)
            request.reruns += ((len(request.children), result or NOT_LOGGED),)
        elif name == "no_fixpoint":
            request.has_no_fixpoint = True
        elif name == "refusal":
            request.was_refused = True
        elif request.children:
            self._break()
        else:
            self._note_answer(request, name, text)
        return False

    def _note_answer(self, request: Request, name: str | None, text: str) -> None:
        number = _number_in(text[:_START_OF_AN_EVENT])
        if name == "global_hit":
            request.answer, request.required_depth = Answer.GLOBAL_HIT, number
            request.input = self._texts.hit(request.input)
        elif name == "overflow":
            request.answer = Answer.OVERFLOW
            self._note_head(0)
        else:
            request.answer = Answer.CYCLE if name == "cycle" else Answer.PROVISIONAL_HIT
            request.head = number or 0
            request.path = PATH_KINDS.get(path[1]) if (path := _PATH.search(text)) else None
            if name == "cycle":
                self._place_cycle(request, request.head)
            else:
                self._note_head(request.head)

    def _bottom(self) -> int:
        """Where on `stack` the innermost search starts."""
        starts = (index for index, each in enumerate(self.stack) if each.starts_search)
        return max(starts, default=0)

    def _note_head(self, position: int) -> None:
        """The request on top depends on the goal at `position`, which must be below it."""
        if position >= len(self.stack) - 1:
            self._leans = True

    def _place_cycle(self, request: Request, position: int) -> None:
        """A cycle names its head's position, and so shows where the real stack starts."""
        bottom, below = self._bottom(), self.stack[:-1]
        if bottom + position < len(below) and below[bottom + position].input is request.input:
            return
        heads = (index for index, each in enumerate(below) if each.input is request.input)
        start = max(heads, default=-1) - position
        if start > bottom:
            below[start].starts_search = True
        else:
            self._leans = True

    def lose_the_start(self) -> None:
        self._is_whole = False

    def abandon(self) -> None:
        """The request on top is over, though its `return` never came."""
        self._break()
        self.stack[-1].result = NOT_LOGGED
        self._close()

    def end(self) -> None:
        """The trace is over."""
        if self.stack:
            self._plant(self.stack[0])
            self.stack = []

    def _close(self) -> None:
        request = self.stack.pop()
        if request.children and request.input.may_need_a_body:
            _part_off_searches(request)
        if not self.stack:
            self._plant(request)

    def _plant(self, request: Request) -> None:
        if self._leans:
            self._is_whole = False
            result = request.result and NOT_LOGGED
            request = Request(UNSEEN, request.step, request.line, result=result, children=[request])
        forest = self._forest
        if (
            not forest.count
            and request.stored
            and not (request.children or request.stored.overflowed)
        ):
            forest.first_leaf = request.input.env + request.input.rest
        forest.count += 1
        self.has_a_gap |= not self._is_whole
        forest.roots.append(Root(forest.count, request, self._size, self._is_whole))
        self._size, self._is_whole, self._leans = 0, True, False


@lru_cache(maxsize=1024)
def _number_in(text: str) -> int | None:
    return int(found[0]) if (found := _NUMBER.search(text)) else None


def _is_foreign(child: Input, parent: Input) -> bool:
    """The goals of a search share their where-clauses, and their typing mode unless it is erased.

    To see whether a trait is dyn compatible, for one, the compiler asks under other where-clauses.
    """
    if child.mode is parent.mode:
        return child.env is not parent.env and child.clause_count != parent.clause_count
    return all(mode and "Erased" not in mode for mode in (child.mode, parent.mode))


def _part_off_searches(request: Request) -> None:
    """A child that took more depth than its parent requires was no part of the parent's search.

    Such searches come before the goal's own requests, since it cannot go on without them.
    """
    if not request.stored or (limit := request.stored.required_depth) is None:
        return
    is_apart = False
    for child in reversed(request.children):
        depth = child.stored.required_depth if child.stored else child.required_depth
        if depth is not None and depth + (not child.input.is_normalizing) > limit:
            is_apart = True
        child.starts_search |= is_apart
