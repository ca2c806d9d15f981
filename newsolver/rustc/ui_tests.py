"""A UI test that tells a patched compiler from an unchanged one."""

from contextlib import suppress
from dataclasses import replace

from newsolver.engines.setup import Setup
from newsolver.errors import Error
from newsolver.logic.ground import GroundProgram
from newsolver.rustc.compiler import Compiler
from newsolver.rustc.export import as_rust, as_ui_test, inexpressible
from newsolver.search_graph.rule_sets import base_of
from newsolver.syntax import parse

_BUDGET = 5_000


def telling_test(program: GroundProgram, patch: Setup, base: Setup) -> str | None:
    """It expects the errors that both `base` and its release give, and `patch` gives others.

    Where the global cache is observed, it may be the last query alone that differs.
    """
    release = Setup(rules=base_of(base.rule_set), budget=_BUDGET)
    for queries in () if inexpressible(program) else {program.queries: 0, program.queries[-1:]: 0}:
        asking = replace(program, queries=queries)
        with suppress(Error):
            text = as_rust(asking, exactly=False)
            if _errors(text, patch) != _errors(text, base) == _errors(text, release):
                answers = list(release.solver(parse(text, "rust")).run())
                return as_ui_test(asking, answers, _BUDGET)
    return None


def is_confirmed(test: str, compiler: Compiler) -> bool:
    """Whether the real compiler gives the errors that `test` expects, and no others."""
    return {(each.line, each.code) for each in compiler.errors(test)} == _errors(test, Setup())


def _errors(text: str, setup: Setup) -> set[tuple[int, str | None]]:
    report = setup._replace(budget=_BUDGET).report(parse(text, "rust"))
    if report.unchecked:
        raise Error(f"cannot tell which errors rustc gives: {report.unchecked[0].construct}")
    return {(each.line, each.code) for each in report.errors}
