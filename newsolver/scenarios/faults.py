"""A fault that `fuzz` or `minimize` saved says in its first line what setup shows it."""

import re

from newsolver.engines.setup import Setup
from newsolver.errors import Place
from newsolver.logic.programs import Program

_TITLE = re.compile(r"(?:#|//) [a-z]+(?:-[a-z]+)+ \((?P<setup>[^()\n]+)\): ")


def title_of_fault(broken: str, setup: Setup, explanation: str) -> str:
    return f"{broken}{f' ({setup})' if str(setup) else ''}: {explanation}"


def setup_of_fault(program: Program, given: Setup) -> Setup:
    """That of the fault, if `program` is one and the user chose no setup; else `given`."""
    title = _TITLE.match(program.text)
    uses = (f"=> [{title['setup']}]", f"check: {title['setup']}\n") if title else ()
    if not title or str(given) or not any(each in program.text for each in uses):
        return given
    return given.amended(title["setup"], Place(program.file, 1))
