"""Decision logs: reading them, and every view of them. A view is built from events alone.

The views take any iterable of events, such as `read_log(path)` or a list that a sink has filled.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from newsolver.decisions.difference import first_difference as first_difference
    from newsolver.decisions.explanation import why as why
    from newsolver.decisions.goal_graph import GoalGraph as GoalGraph
    from newsolver.decisions.page import html_page as html_page
    from newsolver.decisions.reading import read_log as read_log
    from newsolver.decisions.replay import Replay as Replay
    from newsolver.decisions.selection import select as select
    from newsolver.decisions.statistics import Statistics as Statistics
    from newsolver.decisions.tree import trees as trees
    from newsolver.decisions.vocabulary import sentence as sentence

# `solve` needs only the tree, so the other views are loaded when they are first used.
_MODULES = {
    "GoalGraph": "goal_graph",
    "Replay": "replay",
    "Statistics": "statistics",
    "first_difference": "difference",
    "html_page": "page",
    "read_log": "reading",
    "select": "selection",
    "sentence": "vocabulary",
    "trees": "tree",
    "why": "explanation",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
