"""From a file and its options to a program with queries."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import Place, UsageError, unknown_name
from newsolver.feedback import progress, remark, warn
from newsolver.files import STANDARD_INPUT
from newsolver.jobs.inputs import crates_in
from newsolver.logic.programs import Program, Query
from newsolver.search_graph import RULE_SETS
from newsolver.search_graph.rule_sets import SHORT_NAMES, base_of
from newsolver.syntax import EXTENSIONS, is_rust_by_name, parse_goal, read_source, reader, syntax_of
from newsolver.syntax.reports import blocks_in, has_clauses, is_named_as_a_report, may_be_a_report
from newsolver.syntax.rust.configuration import Build
from newsolver.syntax.source import Source

if TYPE_CHECKING:
    from newsolver.checking import Diagnostic

#: In the environment: the rules for a file that names none.
RULES_VARIABLE = "NEWSOLVER_RULES"

_ASK_ALL = "--obligations asks all that `check` does."


class NothingToAsk(UsageError):
    """The file has no query and no obligation."""


class Reading(NamedTuple):
    """How to read a scenario, and what to ask of it."""

    syntax: str | None = None
    build: Build = Build()
    #: Ask for the obligations of a Rust file, even if it has queries; or for those of one line.
    obligations: bool = False
    line: int | None = None
    #: Ask for the goal of this error of `check`, from 1.
    at_error: int | None = None

    def root_of(self, file: str) -> str:
        return self._crate(file)[0]

    def _crate(self, file: str) -> tuple[str, Build]:
        """A Cargo folder stands for its first crate."""
        return next(iter(crates_in(file, self.build)), (file, self.build))

    def syntax_of(self, file: str) -> str | None:
        """`None` for a file that is no scenario."""
        if self.syntax or file == STANDARD_INPUT:
            return self.syntax
        is_known = PurePath(file).suffix.lower() in EXTENSIONS or is_rust_by_name(file)
        return syntax_of(file) if is_known else None

    def program(self, file: str) -> Program:
        root, build = self._crate(file)
        source = source_of(root)
        if self.syntax in (None, "goals") and (clauses := clauses_in(source, build.block)):
            return with_users_rules(read_source(clauses, "goals", build._replace(block=None)))
        return with_users_rules(read_source(source, self.syntax or syntax_in(source, file), build))

    def path_of(self, program: Program, file: str) -> str:
        """What reads `program` again: in a Cargo folder, the root of its crate."""
        return program.file if self.build.cargo else file

    def obligations_in(self, program: Program, setup: Setup) -> Program:
        with progress(f"checking {program.file}"):
            if self.at_error is not None:
                return _failed_goal(program, setup, self.at_error)
            return obligations_of(program, setup, self.line)

    @property
    def chooses_obligations(self) -> bool:
        return self.obligations or self.line is not None or self.at_error is not None

    def say_what_is_hidden(
        self, program: Program, goal: str | None, advice: str = _ASK_ALL
    ) -> None:
        """One call such as `copy::<u8>();` is a query, though it was not meant as one."""
        has_queries = program.syntax == "rust" and any(each.extent for each in program.queries)
        if goal is None and has_queries and "//=>" not in program.text.replace(" ", ""):
            line = program.queries[0].line
            remark(
                f"A call with type arguments, as on line {line}, is a query, and only queries were "
                f"asked. {advice}"
            )

    def say_what_is_hidden_in(self, file: str, goal: str | None) -> None:
        if self.syntax_of(file) == "rust" and not self.chooses_obligations:
            self.say_what_is_hidden(self.program(file), goal)

    def asks_obligations_of(self, program: Program) -> bool:
        return self.chooses_obligations or (program.syntax == "rust" and not program.queries)

    def queries(self, file: str, setup: Setup, goal: str | None = None) -> Program:
        """The program in `file`, asking `goal` if there is one. Warnings are shown."""
        program = self.program(file)
        if self.at_error is not None and program.syntax == "rust":
            from newsolver.jobs.checking import checked

            # The errors are those that `why` and `view` number.
            program = found.program if (found := checked(file, self, setup)) else program
        if goal is not None and self.chooses_obligations:
            raise UsageError("give a goal, or ask for obligations, but not both")
        if goal is None and self.asks_obligations_of(program):
            program = self.obligations_in(program, setup)
            if not program.queries:
                warn(program.warnings())
                where = "this line asks" if self.line else "there is no query, and the file asks"
                advice = "" if self.line else f"; {reader(program.syntax).QUERY_HELP}"
                raise NothingToAsk(
                    f"{where} the search graph for nothing{advice}",
                    Place(program.file, self.line or 0),
                )
        return with_queries(program, goal)


PLAINLY = Reading()


def users_rules() -> str | None:
    name = os.environ.get(RULES_VARIABLE) or None
    if name and name not in RULE_SETS and name not in SHORT_NAMES:
        raise unknown_name("rules", name, [*RULE_SETS, "latest"], Place(f"${RULES_VARIABLE}"))
    return name and SHORT_NAMES.get(name, name)


def with_users_rules(program: Program) -> Program:
    if program.settings.rules or not (rules := users_rules()):
        return program
    return replace(program, settings=program.settings._replace(rules=rules))


def is_a_scenario(program: Program) -> bool:
    """Whether its queries are what it is about."""
    return bool(program.queries) and re.search(r"//\s*=>", program.text) is not None


_standard_input = cache(Source.read)


def source_of(file: str) -> Source:
    """Standard input can be read only once."""
    return _standard_input(file) if file == STANDARD_INPUT else Source.read(file)


def clauses_in(source: Source, block: int | None) -> Source | None:
    """That block of a report, or else its first, if it holds `.goals` clauses."""
    if ":-" not in source.text or not may_be_a_report(source):
        return None
    from newsolver.syntax.rust.markdown import rust_blocks

    texts = [each.text for each in rust_blocks(source)]
    if block and not texts:
        texts = [each.in_place(source) for each in blocks_in(source.text)]
        texts = list(filter(has_clauses, texts))
        if block > len(texts) > 0:
            raise UsageError(f"there is no block {block}, but {len(texts)}", Place(source.name))
    chosen = texts[(block or 1) - 1 : block or 1]
    return next((source.edited(each) for each in chosen if has_clauses(each)), None)


def syntax_in(source: Source, file: str) -> str:
    """A report, also on standard input, may hold Rust or `.goals` clauses."""
    if file == STANDARD_INPUT and re.search(r"(?:```|~~~) *(?:rust|rs)\b", source.text):
        return "rust"
    is_goals = is_named_as_a_report(file) and ":-" in source.text and "fn " not in source.text
    return "goals" if is_goals else syntax_of(file)


def _failed_goal(program: Program, setup: Setup, number: int) -> Program:
    from newsolver.checking import CHECK_RULES

    setup = setup.resolved(program, CHECK_RULES)
    errors = setup.report(program).errors
    if number > len(errors):
        raise UsageError(
            f"there is no error {number}: `check` finds {len(errors)}", Place(program.file)
        )
    if not errors[number - 1].root:
        raise UsageError(f"error {number} comes from no search: {errors[number - 1].message}")
    failed = asking_errors(program, setup, errors[number - 1 : number])
    return replace(failed, settings=failed.settings._replace(rules=base_of(setup.rule_set)))


def asking_errors(program: Program, setup: Setup, errors: Iterable["Diagnostic"]) -> Program:
    from newsolver.checking import with_failed_goals

    _, rules, without, experiments, budget = setup
    return with_failed_goals(
        program, rules, without, experiments=experiments, budget=budget, errors=errors
    )


def obligations_of(program: Program, setup: Setup, line: int | None = None) -> Program:
    from newsolver.checking import with_obligations
    from newsolver.logic.rust_items.erasure import is_for_chalk

    rules = setup.resolved(program).rules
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
