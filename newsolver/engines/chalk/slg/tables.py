"""The forest's data: tables, their answers, and the strands that may yield more."""

from collections import Counter, deque
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from newsolver.engines.chalk.goals import InEnv
from newsolver.engines.chalk.inference import Inference, Key
from newsolver.limits import CHALK_SIZE_LIMITS
from newsolver.logic.types.inference import is_identity
from newsolver.logic.types.terms import Kind, Term, all_of

SIZE_LIMIT = CHALK_SIZE_LIMITS["slg"]
_GROWTHS_THAT_MEAN_A_LOOP = 4


class Literal(NamedTuple):
    goal: InEnv
    negative: bool = False


class Selection(NamedTuple):
    """The table of a strand's last subgoal, and which of its answers the strand waits for."""

    table: "Table"
    key: Key
    answer: int = 0


class Answer(NamedTuple):
    #: A canonical `ALL` of the values of the table's variables, the delayed subgoals and the
    #: constraints on lifetimes.
    term: Term
    variable_count: int
    ambiguous: bool
    #: The universe of each variable. chalk keeps even those of a delayed subgoal that has been
    #: removed, and they count towards its identity.
    binders: tuple[int, ...]

    @property
    def values(self) -> Term:
        return all_of(*self.term.args[: self.variable_count])

    @property
    def delayed(self) -> tuple[InEnv, ...]:
        return tuple(
            e for e in self.term.args[self.variable_count :] if e.kind is not Kind.OUTLIVES
        )

    @property
    def constraints(self) -> tuple[Term, ...]:
        return tuple(e for e in self.term.args[self.variable_count :] if e.kind is Kind.OUTLIVES)

    @property
    def is_trivial(self) -> bool:
        return is_identity(self.values.args)


@dataclass(slots=True, eq=False)
class Strand:
    """One way to an answer, with the subgoals that it has yet to prove. The last goes first."""

    inference: Inference
    variables: list[Term]
    subgoals: list[Literal]
    #: The clause that it came from, for the log.
    origin: object = None
    id: int = 0
    selection: Selection | None = None
    delayed: list[InEnv] = field(default_factory=list)
    #: Subgoals that cannot be solved yet, each with how many answers had been consumed by then.
    parked: list[tuple[Literal, int]] = field(default_factory=list)
    consumed: int = 0
    ambiguous: bool = False
    #: The clock of the stay of its table in which it last ran.
    last_run: int = 0

    def fork(self) -> "Strand":
        return replace(
            self,
            inference=self.inference.copy(),
            subgoals=self.subgoals.copy(),
            delayed=self.delayed.copy(),
            parked=self.parked.copy(),
        )

    def values(self) -> Term:
        return self.inference.resolve(all_of(*self.variables))

    def finish_subgoal(self) -> Literal:
        self.selection = None
        return self.subgoals.pop()

    def unpark(self) -> None:
        """Take back the subgoals that an answer consumed since may have made solvable."""
        for index in reversed(range(len(self.parked))):
            literal, consumed = self.parked[index]
            if consumed < self.consumed:
                self.subgoals.append(literal)
                self.parked[index] = self.parked[-1]
                self.parked.pop()


@dataclass(slots=True, eq=False)
class Table:
    id: int
    goal: InEnv
    coinductive: bool
    strands: deque[Strand] = field(default_factory=deque)
    #: In the order found; `by_identity` tells a repeat.
    answers: list[Answer] = field(default_factory=list)
    by_identity: dict[tuple[Term, tuple[int, ...]], Answer] = field(default_factory=dict)
    floundered: bool = False
    #: A table is strict, and lets its ambiguous strands wait, until no other strand can run.
    lenient: bool = False
    #: Its index on the stack, while it is there.
    depth: int | None = None

    def take_strand(self, clock: int) -> Strand | None:
        """The first strand that may run in this stay. Those passed over go to the back."""
        for index, strand in enumerate(self.strands):
            if strand.last_run < clock and (self.lenient or not strand.ambiguous):
                self.strands.rotate(-index)
                return self.strands.popleft()
        return None

    def refines_forever(self) -> bool:
        """Whether the latest answer delays all that an earlier one did and more, as that one did
        before it, and so on. Refining it then only leads to the next such answer."""
        latest = self.answers[-1]
        delayed, growths = Counter(latest.delayed), 0
        for earlier in self.answers[::-1]:
            if 0 < len(earlier.delayed) < delayed.total() and earlier.values is latest.values:
                fewer = Counter(earlier.delayed)
                if fewer.keys() == delayed.keys() and fewer < delayed:
                    delayed, growths = fewer, growths + 1
        return growths >= _GROWTHS_THAT_MEAN_A_LOOP

    def flounder(self) -> None:
        self.floundered = True
        self.strands.clear()
        self.answers.clear()


@dataclass(slots=True)
class Stay:
    """One stay of a table on the stack."""

    table: Table
    clock: int
    #: The index of the highest table, up to this one, that is not coinductive.
    last_inductive: int
    active: Strand | None = None
    #: The earliest stays that its waiting strands depend on: plainly, and through a negation.
    positive_minimum: float = inf
    negative_minimum: float = inf
    #: Whether the answer that its strand is about to consume was found just now.
    just_answered: bool = False
