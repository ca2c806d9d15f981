"""The SLG engine: a forest, and two ways to read a root's answers."""

from collections.abc import Iterator
from contextlib import contextmanager

from newsolver.engines.base import EngineAnswer
from newsolver.engines.chalk.engine import ChalkEngine
from newsolver.engines.chalk.goals import InEnv
from newsolver.engines.chalk.slg.aggregation import RootAnswers, aggregated
from newsolver.engines.chalk.slg.forest import Forest
from newsolver.engines.chalk.slg.tables import Answer
from newsolver.engines.chalk.solutions import GiveUp, Solution
from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.logic.programs import Program
from newsolver.logic.results import AMBIGUITY, YES
from newsolver.logic.types.terms import Term, refuse_gaps
from newsolver.syntax.chalk.printer import goal_text, substitution_text
from newsolver.syntax.rust.printer import bindings


class SlgEngine(ChalkEngine):
    def __init__(self, program: Program, options: Setup) -> None:
        super().__init__(program, options)
        self._forest = Forest(self.database, self.log, self.budget)

    @property
    def requests(self) -> int:
        return self._forest.requests

    def solve_root(self, goal: InEnv, available_depth: int) -> Solution:
        with self._searching():
            table = self._forest.table_for(goal)
            if table.answers:
                self._forest.narrator.answer("answer.reuse", table, table.answers[0])
            return aggregated(RootAnswers(self._forest, table))

    def answers(self, goal: Term) -> Iterator[EngineAnswer]:
        forest = self._forest
        with self._searching():
            answers = RootAnswers(forest, forest.table_for(self.root_goal(goal)))
        while forest is self._forest:
            try:
                with self._searching():
                    answer = next(answers, None)
            except GiveUp as giving_up:
                yield self.give_up(giving_up)
                return
            if answer is None:
                return
            yield _outcome(answer)
        raise UsageError("the solver has dropped its tables since these answers were asked for")

    @contextmanager
    def _searching(self) -> Iterator[None]:
        """A search that is cut short may have lost a strand, so its tables cannot be trusted."""
        try:
            yield
        except BaseException:
            self.forget()
            raise

    def forget(self) -> int:
        old, self._forest = self._forest, Forest(self.database, self.log, self.budget)
        self._forest.requests = old.requests
        return len(old.tables)

    def is_at_rest(self) -> bool:
        return not self._forest.stack

    def snapshot(self) -> dict[str, object]:
        forest, describe = self._forest, self.database.describe
        tables = {
            table.id: {
                "goal": describe(table.goal),
                "answers": list(map(forest.narrator.answer_text, table.answers)),
                "floundered": table.floundered,
                "lenient": table.lenient,
            }
            for table in forest.tables.values()
        }
        stack = [{"goal": describe(stay.table.goal), "clock": stay.clock} for stay in forest.stack]
        return {"stack": stack, "tables": tables}


def _outcome(answer: Answer) -> EngineAnswer:
    values = answer.values.args
    refuse_gaps(answer.values)
    text = substitution_text(values, "substitution ", answer.binders, answer.constraints[::-1])
    text = text if values or answer.constraints else ""
    if answer.ambiguous:
        text = "Floundered" if answer.is_trivial else f"Ambiguous({text})"
    return EngineAnswer(AMBIGUITY if answer.ambiguous else YES, text, bindings(values, goal_text))
