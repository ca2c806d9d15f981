"""A simulator of the search graph in rustc's next trait solver, and of chalk's two solvers."""

from typing import TYPE_CHECKING

import newsolver.released.importing  # noqa: F401  (first, as it sees to old names)
from newsolver.errors import (
    BudgetError,
    Error,
    FileError,
    LimitError,
    ParseError,
    UnsupportedError,
    UsageError,
)
from newsolver.logic.programs import Program, Query
from newsolver.logic.results import PathKind, Result
from newsolver.recording import VERSION as _VERSION
from newsolver.released.subclasses import adapt as _adapt
from newsolver.search_graph import Evaluator, SearchGraph
from newsolver.solver import Answer, Solver
from newsolver.syntax import load, parse

__version__ = _VERSION

SearchGraph.on_creation.append(_adapt)

if TYPE_CHECKING:
    from newsolver.checking import Report, check, with_obligations

__all__ = [
    "Answer",
    "BudgetError",
    "Error",
    "Evaluator",
    "FileError",
    "LimitError",
    "ParseError",
    "PathKind",
    "Program",
    "Query",
    "Report",
    "Result",
    "SearchGraph",
    "Solver",
    "UnsupportedError",
    "UsageError",
    "check",
    "load",
    "parse",
    "with_obligations",
]


def __getattr__(name: str) -> object:
    # The Rust front end is imported when it is first used: start-up time counts.
    if name in ("Report", "check", "with_obligations"):
        from newsolver import checking

        return getattr(checking, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
