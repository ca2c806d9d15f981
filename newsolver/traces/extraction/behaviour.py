"""What each goal was seen to do, in the words of the `.goals` notation."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from newsolver.logic.cases import FLAGGED_CYCLE, Constrained, Step, Value
from newsolver.logic.ground import usual_step
from newsolver.logic.results import AMBIGUITY, CYCLE, MAYBES, PathKind
from newsolver.syntax.goals.reader import RESERVED
from newsolver.traces.debug_text import NOT_LOGGED, RecordedResult, Response, kind_of, simplest
from newsolver.traces.extraction.sources import Sources
from newsolver.traces.records import Answer, RecordedGoal, Request
from newsolver.traces.spelling import input_text

_VERB = re.compile(r" (normalizes)-to | (equals) | (coerces)-to | (well)-formed")
_TRAIT = re.compile(r": !?(?:\w+::)*([A-Za-z]\w{0,30})", re.ASCII)
_ITEM = re.compile(r"::([A-Za-z]\w{0,30})\S* == ", re.ASCII)


class Seen(NamedTuple):
    """One run. Without a result, the trace stops in it, and may stop in its last step too."""

    steps: tuple[Step, ...]
    result: Value | None


@dataclass
class Behaviour:
    goal: RecordedGoal
    name: str = ""
    is_head: bool = False
    evaluations: list[Request] = field(default_factory=list)
    #: All that it gave, to its parents or to its own next run.
    results: dict[RecordedResult, Value] = field(default_factory=dict)
    #: Each different one, once.
    runs: list[Seen] = field(default_factory=list)

    @property
    def is_simplified(self) -> bool:
        """Whether the scenario leaves out constraints."""
        return any(
            isinstance(outcome, Response) and outcome.constrains and value is outcome.kind
            for outcome, value in self.results.items()
        )


def behaviours(
    searches: Sequence[Request], sources: Sources, steps_go_by_goal: bool = False
) -> dict[RecordedGoal, Behaviour]:
    """In the order of the last search, since that is the one to read."""
    found: dict[RecordedGoal, Behaviour] = {}
    for request in (each for search in reversed(searches) for each in search.walk() if each.goal):
        assert request.goal
        if not (behaviour := found.get(request.goal)):
            behaviour = found[request.goal] = Behaviour(request.goal)
        behaviour.is_head |= request.answer is Answer.CYCLE
        results = [request.result]
        if request.answer is Answer.EVALUATION:
            behaviour.evaluations.append(request)
            results += (run.result for run in request.runs())
        behaviour.results |= {each: kind_of(each) for each in results if each}
    has_cycles = any(each.is_head for each in found.values())
    _name(list(found.values()), has_cycles)
    for behaviour in found.values():
        _number_constraints(behaviour)
    for behaviour in found.values():
        usual = usual_step(behaviour.name, steps_go_by_goal, behaviour.goal.input.is_normalizing)
        runs = _merged(_runs(behaviour, found, sources, usual if has_cycles else None))
        # The trace does not show the result of a run that ends in a fixpoint overflow.
        unknown = behaviour.results.get(NOT_LOGGED)
        known = {each.steps for each in runs if each.result not in (unknown, None)}
        behaviour.runs = [e for e in runs if e.result != unknown or e.steps not in known]
    return found


def _merged(runs: Iterable[Seen]) -> list[Seen]:
    """Each different run, once. A discard shows only where it changes the usages of an entry."""
    merged: dict[object, Seen] = {}
    for run in runs:
        key = tuple(step.exchange for step in run.steps), run.result
        pairs = zip(merged.get(key, run).steps, run.steps, strict=True)
        merged[key] = run._replace(
            steps=tuple(old if old.is_discarded else new for old, new in pairs)
        )
    return list(merged.values())


def _name(all_goals: list[Behaviour], has_cycles: bool) -> None:
    """After its trait; in upper case if most of its steps are coinductive."""
    for behaviour in all_goals:
        steps = Counter(each.step for run in behaviour.evaluations for each in run.children)
        word = _word_for(input_text(behaviour.goal.input))
        if has_cycles and steps:
            is_upper = steps[PathKind.COINDUCTIVE] > steps[PathKind.UNKNOWN]
            word = (word[0].upper() if is_upper else word[0].lower()) + word[1:]
        behaviour.name = word
    counts = Counter(each.name for each in all_goals)
    taken = {*RESERVED, *(name for name, count in counts.items() if count == 1)}
    latest: Counter[str] = Counter()
    for behaviour in all_goals:
        if counts[word := behaviour.name] > 1 or word in RESERVED:
            while behaviour.name == word or behaviour.name in taken:
                latest[word] += 1
                behaviour.name = f"{word}_{latest[word]}"
            taken.add(behaviour.name)


def _word_for(text: str) -> str:
    match = _VERB.search(text) or _ITEM.search(text) or _TRAIT.search(text)
    return match[match.lastindex or 0] if match else "goal"


def _number_constraints(behaviour: Behaviour) -> None:
    """They are left out wherever the kind of a result is all that a decision depends on."""
    assumed = {result for each in behaviour.evaluations for _, result in each.reruns}
    assumed |= {NOT_LOGGED} & behaviour.results.keys()
    # A `yes` that only lists other variables than the first guess still makes its head run again.
    distinct = {each: each if each in assumed else simplest(each) for each in behaviour.results}
    alike = Counter(map(kind_of, set(distinct.values())))
    numbers: dict[RecordedResult, int] = {}
    for outcome, result in distinct.items():
        kind = kind_of(result)
        # A head bails on a plain `maybe`.
        if isinstance(result, Response) and (
            alike[kind] > 1 or (kind in MAYBES and result in assumed)
        ):
            behaviour.results[outcome] = Constrained(
                kind, numbers.setdefault(result, len(numbers) + 1)
            )


def _runs(
    behaviour: Behaviour,
    found: dict[RecordedGoal, Behaviour],
    sources: Sources,
    usual: PathKind | None,
) -> Iterator[Seen]:
    for evaluation in behaviour.evaluations:
        for requests, result in evaluation.runs():
            steps = []
            for request in requests:
                if request.starts_search or not request.goal:
                    continue
                subgoal, lost = found[request.goal], evaluation.discarded_usages
                kind = request.step
                if kind is PathKind.INDUCTIVE and request.input.is_in_coherence:
                    # There its first guess is that of an unknown cycle.
                    kind = PathKind.UNKNOWN
                # Without a cycle, no decision looks at the kind of a step.
                said = kind if usual and kind is not usual else None
                answer = subgoal.results[request.result] if request.result else AMBIGUITY
                is_discarded = bool(lost) and sources.hands_over(request, lost)
                steps.append(Step(subgoal.name, said, answer, is_discarded))
            value = behaviour.results[result] if result else None
            is_flagged = behaviour.is_head and value is CYCLE and result is not CYCLE
            is_plain = result and simplest(result) is CYCLE
            yield Seen(tuple(steps), FLAGGED_CYCLE if is_flagged and is_plain else value)
