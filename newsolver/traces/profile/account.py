"""A cause for each evaluation of a whole trace."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from newsolver.logic.results import AMBIGUITY
from newsolver.traces.debug_text import Input, kind_of
from newsolver.traces.records import UNSEEN, Answer, Origin, RecordedGoal, Request, Root
from newsolver.traces.spelling import variable_kinds

RERUNS, ENTERED_AGAIN, OVERFLOW = "reruns", "cycle-entered-again", "overflow"
BY_CLAUSES, BY_OPAQUES, BY_MODE = "split-by-where-clauses", "split-by-opaque-types", "split-by-mode"
NESTED_GOALS, ASKED_AGAIN, LARGE_TYPES = "nested-goals", "asked-again", "large-types"
MANY_GOALS = "many-goals"

#: For each cause: where the work goes, and what would help in the crate.
WORDS = {
    RERUNS: (
        "cycle heads run again, and what rests on them is evaluated anew",
        "Break the cycle: drop a bound that leads back to the trait, or add a direct impl.",
    ),
    ENTERED_AGAIN: (
        "a cycle is asked for at several of its goals, and only its root is ever cached",
        "Give one type of the cycle an impl without conditions, or ask only for that one type.",
    ),
    OVERFLOW: (
        "searches reach the recursion limit",
        "Find the impl whose condition is larger than its header, and bound or remove it.",
    ),
    BY_CLAUSES: (
        "the same predicates are evaluated again under other where-clauses",
        "Move that code into a function without generics, or add a direct impl.",
    ),
    BY_OPAQUES: (
        "the same predicates are evaluated again in bodies that define other opaque types",
        "Move that code out of async and `impl Trait` functions, or add a direct impl.",
    ),
    BY_MODE: (
        "the same predicates are evaluated again in another phase of the compiler",
        "Only a smaller proof helps, as by a direct impl or a boxed type.",
    ),
    NESTED_GOALS: (
        "long chains of goals above a cycle are copied into each cache entry",
        "Cut the chain with a direct impl for a type in its middle.",
    ),
    ASKED_AGAIN: (
        "inference asks again and again for goals that stay ambiguous",
        "Write the types down, with an annotation or a turbofish.",
    ),
    LARGE_TYPES: (
        "the goals have huge types",
        "Box a part of the type, as a trait object, or wrap it in a struct of your own.",
    ),
    MANY_GOALS: (
        "different goals are each evaluated once, so no cache could help",
        "Only fewer or simpler types help.",
    ),
}

#: The work is counted in evaluations. So many nested goals, or parts of a type, count as one more.
_NESTED_GOALS_AS_ONE, _PARTS_AS_ONE = 10, 100
#: From these sizes on, they are the cause of an evaluation's cost.
_MANY_NESTED_GOALS, _MANY_PARTS = 20, 150
_VARIABLE = re.compile(r"\^c_(\d+)")
#: A bound on a bare parameter means something else under each set of where-clauses.
_OF_A_PARAMETER = re.compile(r"\(<?(?:Term::Ty\()?\^c_\d+(?: as |: |\))")


class Example(NamedTuple):
    root: int
    goal: Input
    origin: Origin | None


class Cause(NamedTuple):
    kind: str
    #: In evaluations, and as a part of all work.
    work: float
    share: float
    #: The root that has most of it.
    example: Example


class Account:
    def __init__(self) -> None:
        self.work = Counter[str]()
        self._examples: dict[str, tuple[float, Example]] = {}
        #: For each goal, the last root that evaluated it.
        self._last_root: dict[RecordedGoal | Input, int] = {}
        #: For each predicate, the phases in which it was evaluated under each set of where-clauses.
        self._keys: dict[int, dict[str, str]] = {}
        self._ambiguous_roots: set[Input] = set()

    def causes(self) -> list[Cause]:
        total = self.work.total()
        return [
            Cause(kind, work / _UNIT, work / total, self._examples[kind][1])
            for kind, work in self.work.most_common()
        ]

    def forget_the_work(self) -> None:
        self.work, self._examples = Counter(), {}

    def add(self, root: Root) -> None:
        if root.work is None:
            root.work = own = dict[str, int]()
            for kind, work in self._work_in(root):
                own[kind] = own.get(kind, 0) + work
        for kind, work in root.work.items():
            self.work[kind] += work
            if kind not in self._examples or work > self._examples[kind][0]:
                self._examples[kind] = (
                    work,
                    Example(root.number, root.shown.input, root.shown.origin),
                )

    def _work_in(self, root: Root) -> Iterator[tuple[str, int]]:
        first = root.shown
        is_vain = False
        if first.result and kind_of(first.result) is AMBIGUITY:
            is_vain = first.is_asked_again or first.input in self._ambiguous_roots
            self._ambiguous_roots.add(first.input)
        if is_vain and first.answer is not Answer.EVALUATION:
            yield ASKED_AGAIN, _UNIT
        # A search that the trace stops in has left no entry that would say so.
        overflows = first.result is None and any(e.answer is Answer.OVERFLOW for e in first.walk())
        pending = [(root.request, False)]
        while pending:
            request, is_in_a_rerun = pending.pop()
            if request.answer is not Answer.EVALUATION or request.is_undecided:
                continue
            if request.input is not UNSEEN:
                has_overflow = request.stored.overflowed if request.stored else overflows
                kind = self._kind(request, root.number, is_in_a_rerun, has_overflow)
                if kind == MANY_GOALS:
                    kind = ASKED_AGAIN if is_vain else _for_its_size(request)
                is_large = kind in (NESTED_GOALS, LARGE_TYPES)
                yield kind, _UNIT + (_extra_work(request) if is_large else 0)
                if request.reruns:
                    yield RERUNS, _UNIT * len(request.reruns)
            if not (children := request.children):
                continue
            again = request.reruns[0][0] if request.reruns else len(children)
            pending += (
                (children[n], is_in_a_rerun or n >= again) for n in reversed(range(len(children)))
            )

    def _kind(self, request: Request, root: int, is_in_a_rerun: bool, has_overflow: bool) -> str:
        goal = request.goal or request.input
        earlier, self._last_root[goal] = self._last_root.get(goal), root
        if earlier == root and is_in_a_rerun:
            return RERUNS
        if has_overflow:
            return OVERFLOW
        if earlier:
            return ENTERED_AGAIN
        return self._split(request.input)

    def _split(self, goal: Input) -> str:
        """Which part of the key kept an earlier evaluation of the predicate from being used."""
        predicate = goal.predicate
        own = _key_of(goal, predicate)
        if "^c_" in predicate:
            if _OF_A_PARAMETER.search(predicate, 0, 80):
                return MANY_GOALS
            predicate = _renumbered(predicate, goal.variables)
        phases = self._keys.setdefault(hash((goal.run, predicate)), {})
        is_new, earlier = not phases, phases.get(goal.env)
        phases[goal.env] = f"{earlier or ''}{own}"
        if earlier is None:
            return MANY_GOALS if is_new else BY_CLAUSES
        if own in earlier:
            # It only prints like the earlier one.
            return MANY_GOALS
        return BY_OPAQUES if f" {goal.phase}/" in earlier else BY_MODE


#: Work is added up in whole parts of an evaluation.
_UNIT = _NESTED_GOALS_AS_ONE * _PARTS_AS_ONE


def _key_of(goal: Input, predicate: str) -> str:
    opaques = goal.rest[len(predicate) : goal.rest.find("max_universe", len(predicate))]
    return f" {goal.phase}/{hash((opaques, goal.mode)) & 0xFFFFFF:x}."


@lru_cache(maxsize=8192)
def _renumbered(predicate: str, variables: tuple[str, str] | None) -> str:
    """The where-clauses number their variables first, and so shift those of the predicate."""
    kinds = variable_kinds(variables[1]) if variables else []
    pieces, numbers = _VARIABLE.split(predicate), dict[int, int]()
    for position in range(1, len(pieces), 2):
        kind = kinds[index] if (index := int(pieces[position])) < len(kinds) else ""
        pieces[position] = f"{kind}{numbers.setdefault(index, len(numbers))}"
    return "".join(pieces)


def _nested_goals(request: Request) -> int:
    return len(request.stored.nested_goals or ()) if request.stored else 0


def _parts(request: Request) -> int:
    text = request.input.predicate
    return text.count("<") + text.count("(") + text.count(",") if len(text) > 500 else 0


def _for_its_size(request: Request) -> str:
    if _parts(request) >= _MANY_PARTS:
        return LARGE_TYPES
    is_many = _nested_goals(request) >= _MANY_NESTED_GOALS
    return NESTED_GOALS if is_many and _copies_nested_goals(request) else MANY_GOALS


def _copies_nested_goals(request: Request) -> bool:
    """The root of one large cycle stores each of its goals once, which is no waste."""
    pending, own = list(request.children), 0
    while pending:
        if (each := pending.pop()).stored and each.stored.heads:
            own += 1
            pending += each.children
    return _nested_goals(request) > 2 * own + 2


def _extra_work(request: Request) -> int:
    return _nested_goals(request) * _PARTS_AS_ONE + _parts(request) * _NESTED_GOALS_AS_ONE
