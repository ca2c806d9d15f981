"""What `one-fixpoint-per-cycle` keeps from one round of a cycle to the next."""

from dataclasses import dataclass, field
from itertools import islice

from newsolver.search_graph.structures.sets import GoalMask, GoalNumber, Rank
from newsolver.search_graph.structures.values import Goal, Outcome

#: Stronger than any kind of step: the weakest guess of a result that rests on none.
NO_GUESS: Rank = 1_000


@dataclass(slots=True, eq=False)
class Guess:
    """What a goal is taken to be, when it is asked for by one kind of step."""

    result: Outcome
    #: Whether it was handed out since a guess of its own kind was last corrected.
    is_used: bool = False
    corrections: int = 0


@dataclass(slots=True, eq=False)
class Member:
    """A goal of a cycle whose root is still on the stack."""

    goal: Goal
    number: GoalNumber
    #: How many members there were before it.
    index: int
    guesses: dict[Rank, Guess] = field(default_factory=dict)

    # Of its latest evaluation.
    result: Outcome = field(init=False)
    available_depth: int = 0
    weakest_guess: Rank = NO_GUESS
    is_of_this_round: bool = False


class Members(dict[Goal, Member]):
    """Oldest first. As in Tarjan's algorithm, a root owns all that joined after it was pushed."""

    goals: GoalMask = 0

    def join(self, goal: Goal, number: GoalNumber) -> Member:
        if goal not in self:
            self[goal] = Member(goal, number, len(self))
            self.goals |= 1 << number
        return self[goal]

    def from_(self, index: int) -> list[Member]:
        return list(islice(reversed(self.values()), len(self) - index))[::-1]

    def forget_from(self, index: int) -> None:
        while len(self) > index:
            self.goals ^= 1 << self.popitem()[1].number
