"""`overflow-by-size` for `.goals` programs, so that the fuzzer's fastest shapes can try it.

Give it to `--with` as `sized_goals:SizedByName`, with this folder on `PYTHONPATH`.
"""

from newsolver.search_graph.experiments.size_overflow import OverflowBySize


class SizedByName(OverflowBySize):
    """A goal's size is its letter, and clauses with equally many literals are one rule."""

    least_depth = 0

    @property
    def most_growths(self):
        return len(self.evaluator.definitions) % 3

    def solve(self, goal, available_depth=128):
        self.evaluator.has_sizes = True
        self.evaluator.size_of = lambda goal: ord(goal[0].lower())
        self.evaluator.rule_of = lambda goal, clause: len(clause.body) % 2
        return super().solve(goal, available_depth)
