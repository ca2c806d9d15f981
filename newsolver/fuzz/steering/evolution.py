"""One batch of a steered campaign: it mutates the programs that it is given, and those it finds."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.generators.mutations import mutated, spliced, trimmed
from newsolver.fuzz.generators.sketches import Sketch
from newsolver.fuzz.steering.patches import Line
from newsolver.fuzz.steering.pool import SHARES, Kept
from newsolver.fuzz.steering.probing import Nearness, Niche, Probed
from newsolver.fuzz.steering.walks import Stand, Walk
from newsolver.logic.ground import GroundProgram
from newsolver.search_graph import RuleSet

#: In percent: programs made from nothing, as small dense ones are best for some faults.
_NEW = 15
#: Of the mutants: those of a program that this batch has found.
_OF_A_FIND = 35
_SPLICED = 4
#: A larger program is checked, but not mutated.
_LARGEST = 500
_SMALL = 150


class Inheritance(NamedTuple):
    """What earlier batches have learned."""

    #: These are checked first, as they are.
    scenarios: list[GroundProgram]
    parents: list[Sketch]
    #: Of the smallest program in each niche.
    sizes: dict[Niche, int]
    unseen_lines: frozenset[Line]
    #: No program is known yet in which a patch changes a decision.
    explores: bool = True
    #: With this, the batch goes on with a walk, in place of mutating all the parents.
    stand: Stand | None = None


class Lessons(NamedTuple):
    kept: list[Kept]
    meetings: Counter[Niche]
    unseen_lines: frozenset[Line]
    #: In how many programs the patch changed a decision.
    changed: int
    stand: Stand | None = None
    other_verdicts: Sequence[tuple[tuple[str, str], Sketch]] = ()


class Evolution:
    def __init__(self, inherited: Inheritance, dice: Dice, rules: RuleSet) -> None:
        self._inherited, self._dice, self._rules = inherited, dice, rules
        self._sizes: dict[Niche, int] = {}
        self._finds: list[Sketch] = []
        self._walk = Walk(dice, rules, inherited.stand) if inherited.stand else None
        self.kept: list[Kept] = []
        self.meetings: Counter[Niche] = Counter()
        self.changed = 0
        #: Each program in which the patch changes a verdict, after the old and the new one.
        self.other_verdicts: list[tuple[tuple[str, str], Sketch]] = []
        #: Of the last program: its niches, and the best of those that no program had before.
        self._niches: list[Niche] = []
        self._discovery: tuple[Sketch, Niche] | None = None
        #: What the last program suggests as the next one.
        self._warmed: Sketch | None = None

    @property
    def stand(self) -> Stand | None:
        return self._walk.stand if self._walk else None

    def programs(
        self, generate: Callable[[], GroundProgram]
    ) -> Iterator[tuple[Sketch, GroundProgram]]:
        yield from ((Sketch.of(each), each) for each in self._inherited.scenarios)
        dice, parents = self._dice, self._inherited.parents

        if self._walk:
            sketches = self._walk.sketches(lambda: Sketch.of(generate()), parents)
            yield from ((each, each.program()) for each in sketches)
        seen = set(parents)
        while True:
            if (sketch := self._warmed) and sketch not in seen:
                seen.add(sketch)
                yield sketch, sketch.program()
            if self._discovery:
                yield from self._trimming(*self._discovery)
                self._discovery = None
            if not parents or dice.chance(_NEW):
                yield Sketch.of(program := generate()), program
                continue
            parent = dice.pick(self._finds if self._finds and dice.chance(_OF_A_FIND) else parents)
            if dice.chance(_SPLICED):
                parent = spliced(dice, parent, dice.pick(parents))
            if (sketch := mutated(dice, parent, self._rules, dice.chance(50))) not in seen:
                seen.add(sketch)
                yield sketch, sketch.program()

    def _trimming(self, sketch: Sketch, niche: Niche) -> Iterator[tuple[Sketch, GroundProgram]]:
        """Where every part matters, a small change is much likelier to matter too."""
        tried = 0
        while smaller := next(islice(trimmed(sketch), tried, None), None):
            self._niches = []
            yield smaller, smaller.program()
            if niche in self._niches:
                sketch = smaller
            else:
                tried += 1
        self._finds += [sketch] * SHARES[Nearness(niche[0])]

    def learn(self, sketch: Sketch, probed: Probed) -> None:
        self.changed += probed.changes_a_decision
        self._warmed = probed.warmed
        self.other_verdicts += ((each, sketch) for each in probed.changed_verdicts)
        if self._walk:
            self._walk.learn(sketch, probed)
        niches = self._niches = probed.niches
        self.meetings.update(niches)
        sketch = sketch.only(probed.reached)
        size, known, own = sketch.size() + 2 * probed.requests, self._inherited.sizes, self._sizes
        won = [each for each in niches if size < (own.get(each) or known.get(each, _LARGEST))]
        if not won:
            return
        if new := [each for each in won if each not in own and each not in known]:
            if max(new)[0] > Nearness.CHANGE:
                self._discovery = sketch, max(new)
            elif size < _SMALL:
                self._finds.append(sketch)
        own.update(dict.fromkeys(won, size))
        self.kept.append(Kept(sketch, size, won))
