"""Each command as one call. `cli/` reads its options, makes that call, and prints the result.

A name is imported when it is first used, as a command's start-up time counts.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from newsolver.engines.setup import Setup
from newsolver.jobs.reading import Reading
from newsolver.syntax.rust.configuration import Build

if TYPE_CHECKING:
    from newsolver.jobs.checking import check
    from newsolver.jobs.comparing import compare, diff
    from newsolver.jobs.crosschecking import crosscheck, crosscheck_decisions
    from newsolver.jobs.explaining import why
    from newsolver.jobs.exporting import export
    from newsolver.jobs.fuzzing import fuzz, hunt
    from newsolver.jobs.minimizing import Aim, minimize
    from newsolver.jobs.reviewing import review
    from newsolver.jobs.runs import log
    from newsolver.jobs.solving import solve
    from newsolver.jobs.testing import test
    from newsolver.jobs.tracing import RecordingOptions, trace
    from newsolver.jobs.triaging import triage
    from newsolver.jobs.viewing import view

_HOMES = {
    "checking": ["check"],
    "comparing": ["compare", "diff"],
    "crosschecking": ["crosscheck", "crosscheck_decisions"],
    "explaining": ["why"],
    "exporting": ["export"],
    "fuzzing": ["fuzz", "hunt"],
    "minimizing": ["Aim", "minimize"],
    "reviewing": ["review"],
    "runs": ["log"],
    "solving": ["solve"],
    "testing": ["test"],
    "tracing": ["RecordingOptions", "trace"],
    "triaging": ["triage"],
    "viewing": ["view"],
}

# fmt: off
__all__ = [
    "Aim", "Build", "Reading", "RecordingOptions", "Setup",
    "check", "compare", "crosscheck", "crosscheck_decisions", "diff", "export", "fuzz", "hunt",
    "log", "minimize", "review", "solve", "test", "trace", "triage", "view", "why",
]
# fmt: on


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
