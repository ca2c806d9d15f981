"""rustc's search graph, generic over goal and result. It knows nothing of traits.

`notes/caches.md` tells the story. Its sections are these files, best read in this order:

    requests.py    how a request for a goal is answered
    fixpoint.py    when a cycle head is done, and where a result is cached
    rebasing.py    what becomes of the provisional entries that used that head
    graph.py       the loop that drives the three

`evaluator.py` says what the search graph asks of its client. Behind those files are:

    rule_sets/     the questions on which releases differ, each release's answers, and the guards
    structures/    the stack, the two caches and their sets, which decide nothing
    logging/       how decisions become the events of a log
    experiments/   changes to rustc's rules

Read each `self.guards.…` as true. A guard is there to switch one rule off, to show what it is for.

A comment shows a search as a tree of requests. An upper-case goal is coinductive, `A @ 2` has the
depth 2, and ABA is the cycle from A through B. The name in backticks is that of a fixture, which
`newsolver solve` shows in full.
"""

from newsolver.search_graph.evaluator import Evaluation, Evaluator, Search
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.rule_sets import DEFAULT_RULES, RULE_SETS, rule_set
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.rule_sets.guards import GUARDS, Guard, Guards

__all__ = [
    "DEFAULT_RULES",
    "GUARDS",
    "RULE_SETS",
    "Evaluation",
    "Evaluator",
    "Guard",
    "Guards",
    "RuleSet",
    "Search",
    "SearchGraph",
    "rule_set",
]
