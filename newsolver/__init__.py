"""A simulator of the search graph in rustc's next trait solver, and of chalk's two solvers."""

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
from newsolver.search_graph import Evaluator, SearchGraph
from newsolver.solver import Answer, Solver
from newsolver.syntax import load, parse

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
    "Result",
    "SearchGraph",
    "Solver",
    "UnsupportedError",
    "UsageError",
    "load",
    "parse",
]
