"""What the two engines share around a search."""

from abc import abstractmethod

from newsolver.engines.base import Engine, EngineAnswer
from newsolver.engines.chalk.database import Database
from newsolver.engines.chalk.goals import InEnv, in_env, lowered
from newsolver.engines.chalk.inference import Inference
from newsolver.engines.chalk.solutions import GiveUp, Solution
from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.erasure import erased
from newsolver.logic.types.queries import as_query, peel
from newsolver.logic.types.terms import Kind, Term, all_of, implemented
from newsolver.syntax.chalk.printer import goal_text


class ChalkEngine(Engine[Term]):
    def __init__(self, program: Program, options: Setup) -> None:
        if options.without or options.experiments:
            raise UsageError("guards and experiments belong to the engine `next`")
        self.database = Database(program)
        super().__init__(options)
        self.budget.describe = lambda goal: self.database.describe(goal)

    @abstractmethod
    def solve_root(self, goal: InEnv, available_depth: int) -> Solution: ...

    @abstractmethod
    def forget(self) -> int:
        """Drop all cached results, and count them."""

    def solve(self, goal: Term, available_depth: int) -> EngineAnswer:
        try:
            return self.solve_root(self.root_goal(goal), available_depth).outcome()
        except GiveUp as giving_up:
            return self.give_up(giving_up)

    def root_goal(self, goal: Term | str) -> InEnv:
        """Only a program in chalk's syntax keeps its lifetimes."""
        if isinstance(goal, Term) and self.database.program.syntax == "rust":
            goal = erased(as_query(goal.args[0]) if goal.kind is Kind.ROOT else goal)
        return root_goal(goal)

    def give_up(self, giving_up: GiveUp) -> EngineAnswer:
        if self.log.enabled:
            self.log.emit("chalk.give_up", 0, None, cause=giving_up.cause)
        return giving_up.outcome()

    def update(self, program: Program) -> int:
        """chalk tracks no dependencies, so every result goes."""
        self.database = Database(program)
        return self.forget()

    def describe(self, goal: Term) -> str:
        return goal_text(goal, self.database.program)


def root_goal(goal: Term | str) -> InEnv:
    """The canonical goal under a query's leading `exists`, `forall` and `if`."""
    inference = Inference()
    hypotheses, _, rest = peel(
        lowered(implemented(goal) if isinstance(goal, str) else goal), inference
    )
    for head in (each.args[0] for each in hypotheses if each.kind is Kind.CLAUSE):
        if head.kind is Kind.GAP:
            raise head.name.error()
    if rest.kind is Kind.ALL and len(rest.args) == 1:
        rest = rest.args[0]
    return inference.key(in_env(all_of(*hypotheses), rest)).goal
