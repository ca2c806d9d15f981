"""How near one program comes to a fault. Whether it has one is for `properties` to say."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from enum import IntEnum
from itertools import repeat
from typing import NamedTuple

from newsolver.engines.ground import GroundEngine
from newsolver.engines.setup import Setup
from newsolver.errors import LimitError
from newsolver.fuzz.generators.sketches import Sketch
from newsolver.fuzz.steering.patches import LineWatch, Patch
from newsolver.fuzz.steering.trails import GLOBAL_HIT, NUMBERS, Feature, Step, Trail
from newsolver.limits import DEFAULT_DEPTH
from newsolver.logic.ground import GroundProgram
from newsolver.logic.results import NO, YES
from newsolver.properties import is_needless, known_to, without_cache
from newsolver.properties.oracle import Truth
from newsolver.search_graph.structures.values import Goal, Outcome

#: For all queries of a program. Faults show in cheap programs too, and those are many more.
MOST_EVALUATIONS = 48
_MOST_QUERIES = 3


class Nearness(IntEnum):
    #: The features of a run count at these two: without, and with, any effect of the patch.
    NOTHING = 0
    CHANGE = 1
    #: An entry that the patch stores otherwise is looked up.
    LOOKED_UP = 2
    # The patch differs from the unchanged rules in:
    DECISION = 3
    RESULT = 4
    ROOT_RESULT = 5
    #: The patch has a new result that is untrue: after an untrue guess, or with no such excuse.
    UNTRUE = 6
    NEARLY_WRONG = 7
    #: One cache says that a goal has a cycle, and the other that it has none.
    DISPUTE = 8
    #: A global hit is unlike an evaluation in its place: in what it rests on, or in its result.
    HIT_DIFFERS = 9
    HIT_IS_WRONG = 10


#: A way in which a program stands out. The smallest program of each is kept.
Niche = tuple[int, Feature]


class Probed(NamedTuple):
    niches: list[Niche]
    #: The goals that the queries reached.
    reached: set[str]
    requests: int
    #: Programs that should have a fault.
    suspects: list[Sketch]
    changes_a_decision: bool
    needless_maybes: int
    #: Each verdict of the base for which the patch has another, with that one.
    changed_verdicts: Collection[tuple[str, str]] = ()
    #: The program after a query that caches a goal which only the patch ties to the stack.
    warmed: Sketch | None = None


class _Run(NamedTuple):
    trail: Trail
    answers: list[str]
    has_hits: bool
    is_at_rest: bool


class Probe:
    def __init__(self, setup: Setup, patch: Patch | None, lines: LineWatch, explores: bool) -> None:
        """`explores` is for as long as there is no change of a decision to steer by."""
        self._setup, self._uncached, self._patch = setup, without_cache(setup), patch
        self._lines, self._explores = lines, explores

    def __call__(self, sketch: Sketch, program: GroundProgram) -> Probed:
        self._lines.reached.clear()
        run = self._run(sketch, program, self._setup, MOST_EVALUATIONS)
        trail, suspects = run.trail, [] if run.is_at_rest else [sketch]
        truth = known_to(self._setup, program)
        untrue = list(_untrue(trail.steps, truth)) if truth else []
        for step in untrue:
            if step.is_root or step.answered_by == GLOBAL_HIT:
                suspects += (sketch, sketch._replace(queries=((str(step.goal), step.depth),)))
                break

        # Where a patch changes no step, a fault would be rustc's, and not its own.
        marks, is_changed, is_telling = list[Niche](), False, True
        changed: Collection[tuple[str, str]] = ()
        warmed = None
        if self._patch:
            usual, answers, *_ = self._run(sketch, program, self._patch.base, 2 * MOST_EVALUATIONS)
            changed = changed_verdicts(answers, run.answers)
            marks += _beside(trail, usual, untrue, truth)
            is_telling = trail.steps != usual.steps
            if is_telling and sketch.is_about_depth() and (claims := _new_claims(trail, usual)):
                suspects.append(sketch._replace(queries=(*sketch.queries, *claims)))
            if is_telling and (lost := _lost_root(trail, usual)) and lost not in sketch.queries:
                warmed = sketch._replace(queries=(lost, *sketch.queries[-_MOST_QUERIES:]))
            is_changed = bool(marks) and _decisions(trail) != _decisions(usual)
        level = Nearness.CHANGE if marks else Nearness.NOTHING
        marks += zip(
            repeat(Nearness.DISPUTE), trail.disputes if is_telling or self._explores else ()
        )
        if run.has_hits and is_telling:
            uncached = self._run(sketch, program, self._uncached, 2 * MOST_EVALUATIONS)
            suspects += [sketch] * (uncached.answers != run.answers)
            marks += _in_place(trail.steps, uncached.trail.steps)
        asked = zip(program.queries, run.answers, strict=True)
        needless = sum(is_needless(program, *each, truth) for each in asked) if truth else 0
        features = trail.features | self._lines.reached
        niches = [*set(marks), *zip(repeat(level), features)]
        reached = {str(each.goal) for each in trail.steps}
        requests = len(trail.steps)
        return Probed(niches, reached, requests, suspects, is_changed, needless, changed, warmed)

    def is_cheap_without_the_patch(self, sketch: Sketch, program: GroundProgram) -> bool:
        """For a program that was too costly to probe: whether the patch is the cause."""

        def fits(setup: Setup, most: int) -> bool:
            with suppress(LimitError):
                return bool(self._run(sketch, program, setup, most))
            return False

        patch, most = self._patch, MOST_EVALUATIONS
        return bool(patch and fits(patch.base, most // 2) and not fits(self._setup, most))

    def _run(self, sketch: Sketch, program: GroundProgram, setup: Setup, most: int) -> _Run:
        engine = GroundEngine(program, setup)
        trail = engine.graph.quiet_observer = Trail(engine.graph)
        if not self._patch or setup is not self._patch.base:
            self._lines.watch(engine.graph)
        engine.budget.limit = min(setup.budget, most)
        answers = [engine.solve(goal, depth).text for goal, depth in sketch.queries]
        return _Run(trail, answers, engine.global_hits > 0, engine.is_at_rest())


def changed_verdicts(was: Iterable[str], now: Iterable[str]) -> set[tuple[str, str]]:
    """From two lists of results."""
    pairs = ((a.partition(":")[0], b.partition(":")[0]) for a, b in zip(was, now, strict=True))
    return {each for each in pairs if each[0] != each[1]}


def _untrue(steps: list[Step], truth: Truth) -> Iterator[Step]:
    """That is no fault unless the step is a root: any other rests on an assumption."""
    return (step for step in steps if _is_untrue(step.goal, step.result, truth))


def _is_untrue(goal: Goal, result: Outcome, truth: Truth) -> bool:
    if result is YES:
        return str(goal) not in truth.surely
    return result is NO and str(goal) in truth.possibly


def _decisions(trail: Trail) -> object:
    return [(each.goal, each.answered_by, each.result) for each in trail.steps], trail.decisions


def _beside(own: Trail, usual: Trail, untrue: list[Step], truth: Truth | None) -> Iterator[Niche]:
    """The ways in which a patch's run differs from that of the unchanged rules."""
    if own.steps == usual.steps:
        if own.decisions != usual.decisions or own.facts != usual.facts:
            yield Nearness.CHANGE, own.decisions != usual.decisions
            changed = {entry for entry, _ in own.facts - usual.facts}
            yield from ((Nearness.LOOKED_UP, how) for entry, how in own.lookups if entry in changed)
        return
    pairs = zip(own.steps, usual.steps, strict=False)
    parting = next((pair for pair in pairs if pair[0].answered_by != pair[1].answered_by), ())
    how = hash(tuple(map(_kind_of, parting)))
    yield Nearness.DECISION, how
    if parting and parting[0].result != parting[1].result:
        yield Nearness.RESULT, hash((how, min(parting[0].height, 3)))
    results = {(each.goal, each.result) for each in usual.steps}
    roots = {(each.goal, each.result) for each in usual.steps if each.is_root}
    for step in own.steps:
        if step.is_root and (step.goal, step.result) not in roots:
            yield Nearness.ROOT_RESULT, hash((how, _kind_of(step)))
    for step in untrue:
        if (step.goal, step.result) not in results or (parting and step is parting[0]):
            is_excused = truth and any(_is_untrue(*each, truth) for each in step.assumed)
            nearness = Nearness.UNTRUE if is_excused else Nearness.NEARLY_WRONG
            yield nearness, hash((how, _kind_of(step), min(step.height, 3)))


def _new_claims(own: Trail, usual: Trail) -> list[tuple[str, int]]:
    """Queries that hit a global entry which only the patch makes, at the ends of its range."""

    def claim(step: Step) -> tuple[Goal, Outcome, bool, int]:
        depth = step.depth if step.overflowed else step.required_depth
        return step.goal, step.result, step.overflowed, depth

    claimed = {claim(each) for each in usual.steps if each.is_root}
    for step in reversed(own.steps):
        if step.is_root and (step.height or not step.overflowed) and claim(step) not in claimed:
            depths = [step.depth] if step.overflowed else [step.required_depth, DEFAULT_DEPTH]
            return [(str(step.goal), each) for each in depths]
    return []


def _lost_root(own: Trail, usual: Trail) -> tuple[str, int] | None:
    """A query for a root of the base that the patch makes no root, or gives another result.

    Its global entry would then stand for an evaluation that goes otherwise.
    """
    for step, other in zip(own.steps, usual.steps, strict=False):
        if (step.goal, step.answered_by) != (other.goal, other.answered_by):
            return None
        if step.height and other.is_root and (not step.is_root or step.result != other.result):
            return str(step.goal), step.depth
    return None


def _kind_of(step: Step) -> Feature:
    return hash((step.answered_by, NUMBERS.get(step.result, 0)))


def _in_place(cached: list[Step], uncached: list[Step]) -> Iterator[Niche]:
    """Each global hit beside the evaluation that stands in its place in a run without the cache."""
    place = 0
    for step in cached:
        if place >= len(uncached) or step.goal != (other := uncached[place]).goal:
            return
        if step.answered_by != GLOBAL_HIT:
            place += 1
            if step.answered_by != other.answered_by:
                yield Nearness.HIT_IS_WRONG, hash((_kind_of(step), _kind_of(other)))
                return
            continue
        place = other.end
        differences = (
            not other.is_root,
            other.overflowed != step.overflowed,
            not step.overflowed and other.required_depth != step.required_depth,
        )
        mark = hash((*differences, _kind_of(step), _kind_of(other), min(step.height, 4)))
        if other.result != step.result:
            yield Nearness.HIT_IS_WRONG, mark
        elif any(differences):
            yield Nearness.HIT_DIFFERS, mark
