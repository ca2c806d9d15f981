"""Hypothesis strategies, from the same generators that `newsolver fuzz` runs in bulk."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TypeVar

from hypothesis import strategies as st

from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.generators.goals_programs import Shape, ground_clause, ground_program
from newsolver.fuzz.generators.goals_shapes import SHAPES
from newsolver.fuzz.generators.mutations import mutated
from newsolver.fuzz.generators.rare_decisions import eventful_program
from newsolver.fuzz.generators.sketches import Sketch
from newsolver.logic.ground import Clause, GroundProgram
from newsolver.logic.programs import Query, Settings
from newsolver.search_graph import DEFAULT_RULES, RULE_SETS, RuleSet, rule_set
from newsolver.search_graph.rule_sets import base_of
from newsolver.syntax.goals.writer import write_program

T = TypeVar("T")


class DrawnDice(Dice):
    def __init__(self, draw: st.DrawFn) -> None:
        super().__init__(lambda sides: draw(_die(sides)))
        self.draw = draw

    def several(self, make: Callable[[], T], least: int, most: int, more: int) -> list[T]:
        """The same rolls as plain dice, grouped so that Hypothesis can delete one thing whole."""
        made = [make() for _ in range(least)]
        while len(made) < most and (another := self.draw(_maybe(more, make))):
            made += another
        return made


@cache
def _die(sides: int) -> st.SearchStrategy[int]:
    return st.integers(0, sides - 1)


@st.composite
def _maybe(draw: st.DrawFn, more: int, make: Callable[[], T]) -> list[T]:
    return [make()] if draw(_die(100)) >= 100 - more else []


@st.composite
def rolled(draw: st.DrawFn, generator: Callable[[Dice], T]) -> T:
    """Whatever `generator` makes, with Hypothesis rolling its dice."""
    return generator(DrawnDice(draw))


def shapes() -> st.SearchStrategy[Shape]:
    return st.sampled_from(SHAPES)


def programs(
    rules: str | RuleSet = DEFAULT_RULES, shape: Shape | None = None
) -> st.SearchStrategy[GroundProgram]:
    """`.goals` programs, with limits and queries, that use only literals which `rules` have.

    Without a `shape`, most are picked for a rare decision, as Hypothesis tries so few. Some are
    then mutated as the fuzzer's are, and so have long chains, any depth and `%normalizing`.
    """
    chosen = rule_set(rules)
    plain = (st.just(shape) if shape else shapes()).flatmap(
        lambda drawn: rolled(lambda dice: ground_program(dice, drawn, chosen))
    )
    picked = _eventful(RULE_SETS[base_of(chosen)])
    mixed = _die(8).flatmap(lambda roll: picked if roll else plain)
    mixed = mixed.flatmap(lambda drawn: rolled(partial(_perhaps_mutated, drawn, chosen)))
    return (plain if shape else mixed).map(_shown_as_text)


@st.composite
def _eventful(draw: st.DrawFn, rules: RuleSet) -> GroundProgram:
    program = eventful_program(draw(st.integers(0, 2**64)), rules)
    # One draw a clause lets it shrink by deleting clauses.
    kept = tuple(each for each in program.clauses if draw(_die(120)))
    return replace(program, clauses=kept)


def _perhaps_mutated(program: GroundProgram, rules: RuleSet, dice: Dice) -> GroundProgram:
    if not dice.chance(35):
        return program
    sketch = mutated(dice, Sketch.of(program), rules)
    while dice.chance(60):
        sketch = mutated(dice, sketch, rules)
    return sketch.program()


def _shown_as_text(program: GroundProgram) -> GroundProgram:
    return replace(program, text=write_program(program))


def clauses(
    goals: list[str], rules: str | RuleSet = DEFAULT_RULES, shape: Shape | None = None
) -> st.SearchStrategy[Clause]:
    """Clauses over `goals`, as for an edit."""
    chosen, drawn = rule_set(rules), shape or Shape()
    return rolled(lambda dice: ground_clause(dice, drawn, chosen, goals, dice.pick(goals)))


def depths() -> st.SearchStrategy[int]:
    """Mostly depths at which a small program overflows."""
    return st.sampled_from((128, *range(9))) | st.integers(0, 128)


def limits() -> st.SearchStrategy[Settings]:
    """Fixpoint limits and overflow divisors."""
    return st.builds(
        Settings,
        rules=st.none(),
        depth=st.none(),
        fixpoint_limit=st.sampled_from((8, 1, 2, 3)),
        overflow_divisor=st.sampled_from((4, 1, 2)),
    )


def queries(program: GroundProgram) -> st.SearchStrategy[Query]:
    goals = st.sampled_from(program.goals())
    return st.tuples(goals, depths()).map(lambda pair: Query(pair[0], pair[0], pair[1]))


def query_sequences(program: GroundProgram, most: int = 6) -> st.SearchStrategy[list[Query]]:
    return st.lists(queries(program), min_size=1, max_size=most)
