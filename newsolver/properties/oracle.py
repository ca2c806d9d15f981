"""What is true of a ground program, by fixpoints over sets of goals.

There is no search here and no cache, and nothing is shared with the search graph.
"""

from collections.abc import Callable
from typing import NamedTuple

from newsolver.logic.ground import GroundProgram, usual_step

#: A set of goals, one bit each.
_Goals = int
#: A clause's head, and the goals it needs: by steps that are checked against the outer
#: fixpoint, and by those checked against the inner one.
_Rule = tuple[_Goals, _Goals, _Goals]


#: In place of a release: the truth under the experiment of this name.
OLD_COINDUCTION = "old-coinduction"


class Truth(NamedTuple):
    #: The goals with a proof that uses no `maybe`, and whose infinite branches are all accepted.
    surely: frozenset[str]
    #: The goals with a proof if `maybe` counts as true and doubtful branches are accepted.
    possibly: frozenset[str]

    def verdict(self, goal: str) -> str:
        """`maybe` where truth is not decided."""
        return "yes" if goal in self.surely else "maybe" if goal in self.possibly else "no"


def truth(program: GroundProgram, rules: str) -> Truth | None:
    """The truth under the named rules, or `None` for a program with `is`, `not` or cases."""
    if program.cases:
        return None
    bits = {goal: 1 << number for number, goal in enumerate(program.definitions)}
    undefined = 1 << len(bits)
    clauses = []
    for clause in program.clauses:
        needs = dict.fromkeys(("inductive", "unknown", "coinductive", "forced"), 0)
        usual = usual_step(clause.head, rules == "rustc-1.101", clause.head in program.normalizing)
        doubtful = False
        for literal in clause.body:
            if literal.test or literal.negated:
                return None
            if literal.goal:
                needs[literal.step or usual] |= bits.get(literal.goal, undefined)
            elif literal.constant == "no":
                needs["inductive"] |= undefined
            elif literal.constant != "yes":
                doubtful = True
        clauses.append((doubtful, bits[clause.head], *needs.values()))

    everything = undefined - 1
    if rules == OLD_COINDUCTION:
        # It takes an inductive step as 1.101 does an unknown one, and an unknown as a forced one.
        clauses = [(*each[:2], 0, each[2], each[4], each[3] | each[5]) for each in clauses]
    certain = [clause[1:] for clause in clauses if not clause[0]]
    if rules == "rustc-1.85":
        # A branch is accepted if it has finitely many steps that are not coinductive.
        sure = [(head, ind | unknown, co) for head, ind, unknown, co, _ in certain]
        surely = _fixpoint(0, lambda outer: _inner(sure, outer, everything))
        possible = [(head, 0, ind | unknown | co) for _, head, ind, unknown, co, _ in clauses]
        possibly = _inner(possible, 0, everything)
    else:
        # A branch is accepted if it has infinitely many coinductive steps, and finitely many
        # forced ones. Any other is doubtful, unless all but finitely many steps are inductive.
        def beyond(proven: _Goals) -> _Goals:
            usable = (each for each in certain if not each[4] & ~proven)
            sure = [(head, co, ind | unknown) for head, ind, unknown, co, _ in usable]
            return _fixpoint(everything, lambda outer: _inner(sure, outer, 0))

        surely = _fixpoint(0, beyond) if any(each[4] for each in certain) else beyond(0)
        possible = [(head, co | unk | forced, ind) for _, head, ind, unk, co, forced in clauses]
        possibly = _fixpoint(everything, lambda outer: _inner(possible, outer, 0))
    return Truth(
        frozenset([goal for goal, bit in bits.items() if surely & bit]),
        frozenset([goal for goal, bit in bits.items() if possibly & bit]),
    )


def _fixpoint(goals: _Goals, step: Callable[[_Goals], _Goals]) -> _Goals:
    """The least fixpoint of `step` from no goals, or the greatest from all."""
    while (following := step(goals)) != goals:
        goals = following
    return goals


def _inner(rules: list[_Rule], outer: _Goals, start: _Goals) -> _Goals:
    usable = [(head, inner) for head, needed, inner in rules if not needed & ~outer]

    def step(goals: _Goals) -> _Goals:
        derived = 0
        for head, needed in usable:
            if not needed & ~goals:
                derived |= head
        return derived

    return _fixpoint(start, step)
