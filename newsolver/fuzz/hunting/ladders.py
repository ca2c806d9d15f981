"""`.goals` programs that repeat a few clauses, rung after rung, as a recursive type does."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import BudgetError
from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.hunting.hunt import TAMED
from newsolver.logic.ground import Clause, GroundProgram, Literal
from newsolver.logic.programs import Query, Settings
from newsolver.logic.results import AMBIGUITY, NO, Result
from newsolver.search_graph.rule_sets import base_of
from newsolver.syntax.goals.writer import write_program

_RUNGS = 14
_MOST_CLAUSES, _MOST_NEEDS = 5, 3
#: From a rung to the one that it needs. The last always means the first rung.
_OFFSETS = (1, 1, 1, -1, -1, 0, 0, 2, -1_000)
_NEEDED: tuple[int | Result, ...] = (0, 0, 0, 0, 1, 1, 1, NO, NO, AMBIGUITY)


class Need(NamedTuple):
    #: One of the two goals of a rung, or a result.
    what: int | Result
    offset: int = 0


class Rule(NamedTuple):
    head: int
    needs: tuple[Need, ...]
    env: bool


class Ladder(NamedTuple):
    #: A letter for each of the two goals of a rung.
    letters: str
    rules: tuple[Rule, ...]
    #: Whether the query has too little depth to reach the last rung.
    overflows: bool
    rungs: int = _RUNGS

    def program(self) -> GroundProgram:
        clauses = [
            Clause(self._goal(head, rung), tuple(self._literal(e, rung) for e in needs), env)
            for rung in range(1, self.rungs + 1)
            for head, needs, env in self.rules
        ]
        root = self._goal(0, 1)
        query = Query(root, root, self.rungs - 1 if self.overflows else None)
        return GroundProgram(clauses=tuple(clauses), queries=(query,))

    def pattern(self) -> str:
        """Its clauses in a line, with i for the rung."""

        def written(need: Need) -> str:
            if isinstance(need.what, Result):
                return need.what.verdict
            rung = "1" if need.offset == _OFFSETS[-1] else f"(i{need.offset:+})".replace("+0", "")
            return f"{self.letters[need.what]}{rung}"

        clauses = (
            f"{'env ' * env}{self.letters[head]}(i) :- {', '.join(map(written, needs)) or 'yes'}"
            for head, needs, env in self.rules
        )
        return ". ".join(clauses) + ", at depth n-1" * self.overflows

    def _goal(self, which: int, rung: int) -> str:
        return f"{self.letters[which]}{min(max(rung, 1), self.rungs)}"

    def _literal(self, need: Need, rung: int) -> Literal:
        if isinstance(need.what, Result):
            return Literal(None, constant=need.what)
        return Literal(self._goal(need.what, rung + need.offset))


class Ladders:
    syntax, unit, dimension = "goals", "evaluations", "Rungs"
    too_much = 20.0 * _RUNGS
    patience, tamed = 150, TAMED

    def generate(self, dice: Dice) -> Ladder:
        """Every ladder takes the same rolls, so that changing one changes one thing."""

        def need() -> Need:
            return Need(dice.pick(_NEEDED), dice.pick(_OFFSETS))

        def rule() -> Rule:
            needs = [need() for _ in range(_MOST_NEEDS)]
            head = dice.roll(2)
            return Rule(head, tuple(needs[: dice.pick((0, 1, 2, 3, 3))]), dice.chance(env[head]))

        env = [dice.pick((1, 1, 90)) for _ in range(2)]
        rules = [rule() for _ in range(_MOST_CLAUSES)]
        letters = dice.pick("GGg") + dice.pick("HHh")
        return Ladder(letters, tuple(rules[: 1 + dice.roll(_MOST_CLAUSES)]), dice.chance(25))

    def size(self, program: Ladder) -> int:
        return sum(1 + len(rule.needs) for rule in program.rules)

    def work(self, program: Ladder, setup: Setup) -> float:
        try:
            return next(setup.solver(program.program()).run()).evaluations
        except BudgetError:
            return setup.budget

    def keeps_growing(self, program: Ladder, setup: Setup, work: float, times: int) -> bool:
        """Faster than the fourth power of the rungs, which is taken for exponential."""
        most = round(work) * times**4
        longer = program._replace(rungs=times * program.rungs)
        return self.work(longer, setup._replace(budget=most)) >= most

    def shrunk(self, program: Ladder, setup: Setup, keeps: Callable[[Ladder], bool]) -> Ladder:
        """It ends with few enough rungs to stay within the budget."""
        program = simplest(program, keeps)
        while program.rungs > 1 and self.work(program, setup) >= setup.budget:
            program = program._replace(rungs=program.rungs - 1)
        return program

    def growth(self, program: Ladder) -> list[tuple[int, Ladder]]:
        return [(rungs, program._replace(rungs=rungs)) for rungs in range(2, program.rungs + 1)]

    def scenario(self, program: Ladder, setup: Setup) -> str:
        ground = program.program()
        answer = next(setup.solver(ground).run())
        text = write_program(replace(ground, settings=Settings(base_of(setup.rule_set))))
        return f"{text}#=> [{setup}] {answer} in {answer.evaluations:,} evaluations\n"


class HoardingLadders(Ladders):
    """The work is memory: the nested goals that all global entries store together."""

    unit = "nested goals stored"
    too_much, tamed = 5.0 * _RUNGS, 1 / 3

    def work(self, program: Ladder, setup: Setup) -> float:
        solver = setup.solver(program.program())
        next(solver.run())
        return solver.nested_goals_stored

    def keeps_growing(self, program: Ladder, setup: Setup, work: float, times: int) -> bool:
        """Much faster than the evaluations do. Four times the rungs make a square sixteenfold."""
        longer, roomy = program._replace(rungs=4 * program.rungs), setup._replace(budget=10_000)
        time_grows = Ladders().work(longer, roomy) / Ladders().work(program, roomy)
        return time_grows < 8 and self.work(longer, roomy) > 2.5 * time_grows * work

    def shrunk(self, program: Ladder, setup: Setup, keeps: Callable[[Ladder], bool]) -> Ladder:
        return simplest(program, keeps)


def simplest(ladder: Ladder, keeps: Callable[[Ladder], bool]) -> Ladder:
    while simpler := next(filter(keeps, _simpler(ladder)), None):
        ladder = simpler
    return ladder


def _simpler(ladder: Ladder) -> Iterator[Ladder]:
    for index, rule in enumerate(ladder.rules):
        before, after = ladder.rules[:index], ladder.rules[index + 1 :]
        yield ladder._replace(rules=before + after)
        changed = [rule._replace(env=False)] * rule.env
        for at in range(len(rule.needs)):
            changed.append(rule._replace(needs=rule.needs[:at] + rule.needs[at + 1 :]))
        yield from (ladder._replace(rules=(*before, each, *after)) for each in changed)
    if ladder.overflows:
        yield ladder._replace(overflows=False)
