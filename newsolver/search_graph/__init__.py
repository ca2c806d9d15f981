"""rustc's search graph, generic over goal and result. It knows nothing of traits.

Start at `graph.py`. The two rule sets are `rustc_1_85.py` and `rustc_1_96.py`.
"""

from newsolver.search_graph.evaluator import Evaluation, Evaluator
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.guards import GUARDS, Guard, Guards
from newsolver.search_graph.rule_sets import DEFAULT_RULES, RULE_SETS, rule_set
from newsolver.search_graph.rules import RuleSet

__all__ = [
    "DEFAULT_RULES",
    "GUARDS",
    "RULE_SETS",
    "Evaluation",
    "Evaluator",
    "Guard",
    "Guards",
    "RuleSet",
    "SearchGraph",
    "rule_set",
]
