"""The forest's decisions as events."""

from newsolver.engines.chalk.clauses import Clause
from newsolver.engines.chalk.database import Database
from newsolver.engines.chalk.goals import InEnv
from newsolver.engines.chalk.slg.tables import Answer, Literal, Stay, Strand, Table
from newsolver.recording import Recorder
from newsolver.syntax.chalk.printer import goal_text
from newsolver.syntax.rust.printer import bindings


class Narrator:
    """Each method does nothing while the log is off."""

    def __init__(self, database: Database, log: Recorder, stack: list[Stay]) -> None:
        self._database = database
        self._log = log
        self._stack = stack

    def _emit(self, event: str, goal: InEnv, depth: int | None = None, /, **facts: object) -> None:
        describe = self._database.describe
        depth = len(self._stack) if depth is None else depth
        under = describe(self._stack[depth - 1].table.goal) if depth else None
        self._log.emit(event, depth, under, **self._database.naming(goal), **facts)

    def table(self, event: str, table: Table, depth: int | None = None, /, **facts: object) -> None:
        if self._log.enabled:
            if event == "table.create":
                facts |= {"coinductive": table.coinductive, "floundered": table.floundered}
            self._emit(event, table.goal, depth, entry=table.id, **facts)

    def push(self, stay: Stay) -> None:
        self.table("table.push", stay.table, stay.table.depth, clock=stay.clock)

    def pop(self, table: Table, outcome: str | Answer) -> None:
        if self._log.enabled:
            result = outcome if isinstance(outcome, str) else self.answer_text(outcome)
            self.table("table.pop", table, result=result)

    def cycle(self, event: str, head: Table) -> None:
        self.table(event, head, head_depth=head.depth)

    def answer(self, event: str, table: Table, answer: Answer) -> None:
        if self._log.enabled:
            delayed = sorted(map(self._database.describe, answer.delayed))
            self.table(event, table, result=self.answer_text(answer), delayed=delayed)

    def strand(self, event: str, strand: Strand, **facts: object) -> None:
        if self._log.enabled:
            origin = strand.origin
            if isinstance(origin, Clause):
                origin = self._database.describe_clause(origin)
            self.table(event, self._stack[-1].table, strand=strand.id, origin=origin, **facts)

    def subgoal(self, event: str, strand: Strand, literal: Literal, **facts: object) -> None:
        if self._log.enabled:
            goal, _ = strand.inference.canonical(literal.goal)
            self._emit(event, goal, strand=strand.id, **facts)

    def answer_text(self, answer: Answer) -> str:
        values = ", ".join(
            f"{name} := {text}" for name, text in bindings(answer.values.args, goal_text)
        )
        delayed = ", ".join(map(self._database.describe, answer.delayed))
        words = "ambiguous answer" if answer.ambiguous else "answer"
        return words + (f" [{values}]" if values else "") + (f" if {delayed}" if delayed else "")
