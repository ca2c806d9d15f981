"""`rounds-when-nested` as it would be on large programs, so that the fuzzer's small ones try it.

Give it to `--with` as `eager_rounds:EagerRounds`, with this folder on `PYTHONPATH`.
"""

from newsolver.search_graph.experiments.nested_rounds import RoundsWhenNested


class EagerRounds(RoundsWhenNested):
    most_runs_per_goal = 1
