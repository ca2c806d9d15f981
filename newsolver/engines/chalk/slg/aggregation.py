"""One solution from as few of a root's answers as will decide it."""

from collections.abc import Iterator

from newsolver.engines.chalk.inference import renumbered, variables_of
from newsolver.engines.chalk.slg.forest import Forest
from newsolver.engines.chalk.slg.tables import Answer, Table
from newsolver.engines.chalk.solutions import NO_SOLUTION, UNGUIDED, Solution, Strength
from newsolver.logic.types.inference import Table as Variables
from newsolver.logic.types.inference import is_identity, universe_of
from newsolver.logic.types.terms import ALL_VARIABLES, VARIABLE_KINDS, Term, all_of


class RootAnswers(Iterator[Answer]):
    """The answers that may be reported. A floundered root repeats a trivial ambiguous one."""

    def __init__(self, forest: Forest, table: Table) -> None:
        self.forest = forest
        self.table = table
        self.variables = variables_of(table.goal)
        self._index = 0

    def peek(self) -> Answer | None:
        while (answer := self.forest.answer(self.table, self._index)) and answer.delayed:
            self._index += 1
        if self.table.floundered:
            binders = tuple(map(universe_of, self.variables))
            return Answer(all_of(*self.variables), len(binders), ambiguous=True, binders=binders)
        return answer

    def __next__(self) -> Answer:
        answer = self.peek()
        if answer is None:
            raise StopIteration
        self._index += 1
        return answer

    def prospects(self) -> Iterator[Term]:
        """The values of the answers not yet read, and of the strands that may give more."""
        yield from (answer.values for answer in self.table.answers[self._index :])
        yield from (strand.values() for strand in self.table.strands)


def aggregated(answers: RootAnswers) -> Solution:
    first = next(answers, None)
    if first is None:
        return NO_SOLUTION
    if answers.peek() is None and not first.ambiguous:
        return Solution(Strength.UNIQUE, first.values, first.binders, first.constraints)
    guidance, binders = first.values, first.binders
    # chalk takes any value of a lifetime for guidance, even an open one.
    while not is_identity(guidance.args) or any(each.is_region for each in guidance.args):
        settled = all(_fits(values, guidance) for values in answers.prospects())
        if settled or (another := next(answers, None)) is None:
            return Solution(Strength.DEFINITE, guidance, binders)
        fresh = Variables()
        sides = zip(guidance.args, another.values.args, answers.variables, strict=True)
        shared = (_anti_unified(a, b, fresh, universe_of(asked)) for a, b, asked in sides)
        guidance, binders = renumbered(all_of(*shared))[0], ()
    return UNGUIDED


def _fits(candidate: Term, guidance: Term) -> bool:
    """A variable of the guidance fits anything, even when it is repeated. No lifetime fits."""
    if guidance.kind in VARIABLE_KINDS or guidance.is_region:
        return not guidance.is_region
    return candidate.constructor == guidance.constructor and all(
        map(_fits, candidate.args, guidance.args)
    )


def _anti_unified(first: Term, second: Term, fresh: Variables, universe: int) -> Term:
    if (first.flags & ALL_VARIABLES and not first.args) or first.constructor != second.constructor:
        return fresh.fresh_region(universe) if first.is_region else fresh.fresh(universe)
    pairs = zip(first.args, second.args, strict=True)
    return first.with_args(tuple(_anti_unified(a, b, fresh, universe) for a, b in pairs))
