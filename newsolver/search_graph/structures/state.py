"""What the three parts of the algorithm work on."""

from collections.abc import Callable, Hashable

from newsolver.limits import Budget
from newsolver.recording import Recorder
from newsolver.search_graph.evaluator import Evaluator
from newsolver.search_graph.logging.observer import Observer
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.rule_sets.guards import Guards
from newsolver.search_graph.structures.candidates import Candidates
from newsolver.search_graph.structures.global_cache import GlobalCache
from newsolver.search_graph.structures.provisional_cache import ProvisionalCache
from newsolver.search_graph.structures.stack import Stack
from newsolver.search_graph.structures.values import Goal, RichResult


class SearchState:
    """`SearchGraph.__init__` fills it."""

    stack: Stack
    provisional: ProvisionalCache
    global_cache: GlobalCache

    evaluator: Evaluator[Goal, RichResult]
    rules: RuleSet
    guards: Guards
    fixpoint_limit: int
    overflow_divisor: int
    #: Whether some goals take no depth.
    has_free_goals: bool
    budget: Budget

    log: Recorder
    #: Is told each decision, and changes nothing.
    observer: Observer
    #: Counted over the life of the graph.
    requests: int
    global_hits: int
    entries_made: int

    # These are for the evaluator: see `Search`.
    read: Callable[[Hashable], None]
    candidates: Candidates
    wants_candidates: bool
    counts_usages: bool
