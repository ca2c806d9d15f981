"""Changes to rustc's rules, each a subclass of the search graph that overrides a few points."""

from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from newsolver.errors import unknown_name
from newsolver.search_graph.graph import SearchGraph


class Experiment(NamedTuple):
    name: str
    #: `module:Class` in this package.
    graph: str
    summary: str


_ALL = (
    Experiment(
        "recheck-hits",
        "recheck_hits:RecheckHits",
        "every second global hit is evaluated instead; no result may change",
    ),
)
EXPERIMENTS = {experiment.name: experiment for experiment in _ALL}


@cache
def graph_with(experiments: tuple[str, ...]) -> type[SearchGraph[Any, Any]]:
    """The search graph with all of `experiments` on."""
    bases = []
    for name in dict.fromkeys(experiments):
        if name not in EXPERIMENTS:
            raise unknown_name("experiment", name, list(EXPERIMENTS))
        module, _, graph = EXPERIMENTS[name].graph.partition(":")
        bases.append(getattr(import_module(f"{__name__}.{module}"), graph))
    # A mended experiment extends the plain one, so it has to come first.
    bases.sort(key=lambda base: (-len(base.__mro__), base.__name__))
    return type("ExperimentalSearchGraph", tuple(bases), {}) if bases else SearchGraph
