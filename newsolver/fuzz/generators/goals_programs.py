"""Random `.goals` programs."""

from functools import cache
from typing import NamedTuple

from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.generators.sketches import query_for
from newsolver.logic.ground import Clause, GroundProgram, Literal, goal_name
from newsolver.logic.programs import Settings
from newsolver.logic.results import AMBIGUITY, NO, VERDICTS, PathKind
from newsolver.search_graph import RuleSet
from newsolver.search_graph.rule_sets import base_of


class Shape(NamedTuple):
    """What kind of program to make. Chances are in percent."""

    goals: int = 5
    #: The most clauses, and the chance of one more after each of the first `goals`.
    clauses: int = 12
    more_clauses: int = 85
    #: The most literals in a clause, and the chance of one more after the first.
    literals: int = 3
    more_literals: int = 55
    coinductive: int = 60
    env: int = 10
    #: The chance that a further clause, or a query, is for the first goal. A root with several
    #: clauses asks again for what its first one left in the provisional cache.
    rooted: int = 30
    #: The chance that a goal's first clause starts with the next goal, which makes stacks deep.
    chained: int = 50
    #: The chance that a goal starts with an `env` fact, so that its other candidates are discarded.
    exits: int = 0
    #: How many clauses of one literal the first goal ends with; each lays one entry bare.
    probes: int = 0
    #: The chances that a clause is a fact, and that it ends in `no` after all its cycles.
    facts: int = 10
    failures: int = 15
    #: The chances that a literal is `maybe`, has `is` (or `not`), or has a step kind.
    maybes: int = 3
    tests: int = 0
    steps: int = 10
    queries: int = 3
    depths: tuple[int, ...] = (128,)
    fixpoint_limits: tuple[int, ...] = (8,)
    overflow_divisors: tuple[int, ...] = (4,)


# Only a literal can make a step inductive, so that kind is drawn most.
_STEPS = (*[PathKind.INDUCTIVE] * 4, PathKind.UNKNOWN, PathKind.COINDUCTIVE)
_NO, _MAYBE = Literal(None, constant=NO), Literal(None, constant=AMBIGUITY)
_literal = cache(Literal)


def ground_program(dice: Dice, shape: Shape, rules: RuleSet) -> GroundProgram:
    goals = [goal_name(number, dice.chance(shape.coinductive)) for number in range(shape.goals)]
    settings = Settings(
        base_of(rules), None, dice.pick(shape.fixpoint_limits), dice.pick(shape.overflow_divisors)
    )

    def some_goal() -> str:
        return dice.pick(goals) if dice.chance(100 - shape.rooted) else goals[0]

    clauses = [Clause(goal, env=True) for goal in goals[1:] if dice.chance(shape.exits)]
    # Every goal gets a clause: one with none would only end cycles.
    clauses += [
        ground_clause(dice, shape, rules, goals, head, following)
        for head, following in zip(goals, [*goals[1:], None], strict=True)
    ]
    clauses += dice.several(
        lambda: ground_clause(dice, shape, rules, goals, some_goal()),
        least=0,
        most=shape.clauses - shape.goals,
        more=shape.more_clauses,
    )
    for _ in range(shape.probes):
        clauses.append(Clause(goals[0], (_literal(dice.pick(goals[2:])),), dice.chance(shape.env)))
    queries = dice.several(
        lambda: query_for(some_goal(), dice.pick(shape.depths)), 1, shape.queries, more=90
    )
    # Under 1.101, only these have steps that are neither coinductive nor forced.
    normalizing = tuple(each for each in goals if rules.steps_go_by_goal and dice.chance(40))
    return GroundProgram(
        settings=settings, clauses=tuple(clauses), normalizing=normalizing, queries=tuple(queries)
    )


def ground_clause(
    dice: Dice,
    shape: Shape,
    rules: RuleSet,
    goals: list[str],
    head: str,
    following: str | None = None,
) -> Clause:
    roll = dice.roll
    # One roll picks the form of a literal: plain below the first bound, then by these in turn.
    constants = 100 - shape.maybes
    tested = constants - shape.tests
    stepped = tested - shape.steps * rules.has_step_kinds

    def literal() -> Literal:
        form = roll(100)
        if form >= constants:
            return _MAYBE
        goal = goals[roll(len(goals))]
        if form < stepped:
            return _literal(goal)
        if form < tested:
            return _literal(goal, dice.pick(_STEPS))
        if rules.has_step_kinds and dice.chance(20):
            return _literal(goal, PathKind.FORCED)
        step = dice.pick(_STEPS) if rules.has_step_kinds and dice.chance(shape.steps) else None
        return _literal(goal, step, dice.pick(VERDICTS))

    env = dice.chance(shape.env)
    if following and dice.chance(shape.chained):
        rest = dice.several(literal, 0, shape.literals - 1, shape.more_literals)
        body = [_literal(following), *rest]
    # A fact for the first goal would leave nothing in doubt about it.
    elif dice.chance(shape.facts) and (head != goals[0] or not shape.rooted):
        return Clause(head, (), env)
    else:
        body = dice.several(literal, 1, shape.literals, shape.more_literals)
    return Clause(head, (*body, _NO) if dice.chance(shape.failures) else tuple(body), env)
