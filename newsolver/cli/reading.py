"""From a file and its options to a program with queries."""

from dataclasses import replace
from typing import NamedTuple

from newsolver.cli.progress import working
from newsolver.cli.terminal import warn
from newsolver.errors import Place, UsageError
from newsolver.logic.programs import Program, Query
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import DEFAULT_RULES
from newsolver.syntax import parse_goal, read_source, reader, syntax_of
from newsolver.syntax.rust.configuration import Build
from newsolver.syntax.source import Source


class NothingToAsk(UsageError):
    """The file has no query and no obligation."""


class Reading(NamedTuple):
    """How to read a scenario, and what to ask of it."""

    syntax: str | None = None
    build: Build = Build()
    #: Ask for the obligations of a Rust file, even if it has queries; or for those of one line.
    obligations: bool = False
    line: int | None = None

    def program(self, file: str) -> Program:
        return read_source(Source.read(file), self.syntax or syntax_of(file), self.build)

    def asks_obligations_of(self, program: Program) -> bool:
        is_chosen = self.obligations or self.line is not None
        return is_chosen or (program.syntax == "rust" and not program.queries)

    def queries(self, file: str, setup: Setup, goal: str | None = None) -> Program:
        """The program in `file`, asking `goal` if there is one. Warnings are shown."""
        program = self.program(file)
        if goal is not None and (self.obligations or self.line is not None):
            raise UsageError("give a goal, or ask for obligations, but not both")
        if goal is None and self.asks_obligations_of(program):
            with working(f"checking {program.file}"):
                program = obligations_of(program, setup, self.line)
            if not program.queries:
                warn(program.warnings())
                where = "this line asks" if self.line else "there is no query, and the file asks"
                advice = "" if self.line else f"; {reader(program.syntax).QUERY_HELP}"
                raise NothingToAsk(
                    f"{where} the search graph for nothing{advice}",
                    Place(program.file, self.line or 0),
                )
        return with_queries(program, goal)


def obligations_of(program: Program, setup: Setup, line: int | None = None) -> Program:
    from newsolver.checking import with_obligations
    from newsolver.logic.erasure import is_for_chalk

    rules = setup.rules or program.settings.rules or DEFAULT_RULES
    program = with_obligations(
        program, rules, setup.without, experiments=setup.experiments, budget=setup.budget, line=line
    )
    if setup.engine == "next":
        return program
    return replace(
        program, queries=tuple(each for each in program.queries if is_for_chalk(each.goal))
    )


def with_queries(program: Program, goal: str | None = None) -> Program:
    if goal is not None:
        query = Query(parse_goal(goal, program), " ".join(goal.split()))
        program = replace(program, queries=(query,))
    if not program.queries:
        hint = reader(program.syntax).QUERY_HELP
        raise NothingToAsk(f"there is no query; {hint}", Place(program.file))
    warn(program.warnings())
    return program
