"""The public API, and the decision log that it writes."""

import json
import logging
import pickle
import subprocess
import sys

import pytest
import structlog
from structlog.testing import LogCapture, capture_logs
from support import FIXTURES, events_of, named, scenario_fixtures

import newsolver
from newsolver import Solver, parse
from newsolver.review import families

MIXED = "A :- b\nb :- A"


def test_rules_come_from_the_argument_then_the_file_then_the_default():
    directed = parse("%rules rustc-1.96\n" + MIXED)
    solvers = Solver(parse(MIXED)), Solver(directed), Solver(directed, rules="rustc-1.85")
    answers = [solver.solve("A") for solver in solvers]
    assert [(each.rules, each.verdict, str(each)) for each in answers] == [
        ("rustc-1.85", "maybe", "maybe:cycle"),
        ("rustc-1.96", "yes", "yes"),
        ("rustc-1.85", "maybe", "maybe:cycle"),
    ]


def test_a_goal_is_text_a_query_or_a_goal_object():
    program = parse("fn is<T: Copy>() {}\nfn main() { is::<u8>(); }", "rust")
    goals = "u8: Copy", "is::<u8>()", program.queries[0], program.queries[0].goal
    assert [Solver(program).solve(goal).result for goal in goals] == ["yes"] * 4


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Solver("A :- A"),
        lambda: Solver(parse("A"), engine="old"),
        lambda: Solver(parse("A"), rules="1.84"),
        lambda: Solver(parse("A"), without=["taint"]),
        lambda: Solver(parse("A"), experiments=["taint"]),
        lambda: Solver(parse("A"), engine="slg", without=["rebase"]),
        lambda: Solver(parse("A"), budget=0),
        lambda: Solver(parse("A")).solve("A B"),
        lambda: Solver(parse("A")).solve(""),
        lambda: Solver(parse("A")).solve(None),
        lambda: Solver(parse("A")).solve("A", -1),
        lambda: Solver(parse("A")).solve("A", "7"),
        lambda: Solver(parse("A")).answers("A"),
        lambda: Solver(parse("A")).update(parse("", "rust")),
        lambda: Solver(parse("", "chalk")).solve(parse("trait Z { } ?- u8: Z", "chalk").queries[0]),
        lambda: parse("A", "prolog"),
        lambda: parse(b"A"),
    ],
)
def test_bad_arguments_raise_our_error(misuse):
    with pytest.raises(newsolver.Error):
        misuse()


@pytest.mark.parametrize("engine", ["next", "recursive", "slg"])
def test_the_budget_ends_a_search_and_leaves_the_solver_usable(engine):
    solver = Solver(parse(families.provisional_cache(30) + "small"), engine, budget=20)
    with pytest.raises(newsolver.BudgetError, match=r"not rustc's answer. Busiest goals: `G1`"):
        solver.solve("G1")
    assert solver.is_at_rest()
    assert solver.solve("small").verdict == "yes"


def test_the_applications_structlog_gets_the_log_from_when_it_is_configured():
    solver = Solver(parse(MIXED))
    solver.solve("b")
    with capture_logs() as events:
        solver.solve("A")
    assert [event["event"] for event in events[:2]] == ["log.header", "query.start"]


def test_a_logger_that_filters_debug_events_is_not_called():
    capture = LogCapture()
    for level in (logging.INFO, logging.DEBUG):
        wrapper = structlog.make_filtering_bound_logger(level)
        logger = structlog.wrap_logger(None, [capture], wrapper_class=wrapper)
        Solver(parse(MIXED), logger=logger).solve("A")
        assert bool(capture.entries) == (level == logging.DEBUG)


def test_solving_imports_nothing_heavy_and_prints_nothing():
    code = (
        "import sys, newsolver; newsolver.Solver(newsolver.parse('A :- A')).solve('A');"
        "heavy = {'structlog', 'hypothesis', 'rich', 'newsolver.checking', 'dask'};"
        "print(*heavy & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"


def test_checking_a_file_that_passes_loads_no_view_and_no_explanation(tmp_path):
    (tmp_path / "a.rs").write_text("fn main() {}")
    command = [sys.executable, "-X", "importtime", "-m", "newsolver", "check", tmp_path / "a.rs"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "newsolver.checking.session" in imported
    unwanted = ("newsolver.decisions", "newsolver.checking.causes", "markdown_it")
    assert [each for each in unwanted if each in imported] == []


def test_the_header_says_how_the_run_was_set_up():
    header = events_of("%fixpoint-limit 3\nA", without=["rebase"], budget=99)[0]
    assert header == {
        "event": "log.header",
        "seq": 0,
        "depth": 0,
        "under": None,
        "format": 1,
        "syntax": "goals",
        "engine": "next",
        "rules": "rustc-1.85",
        "limits": {"depth": 128, "fixpoint_limit": 3, "overflow_divisor": 4, "budget": 99},
        "without": ["rebase"],
        "experiments": [],
        "written_by": f"newsolver {newsolver.__version__}",
    }


def test_events_are_numbered_json_and_an_id_follows_an_entry():
    events = events_of(newsolver.load(FIXTURES / "caches/bail-taints-entries.goals"))
    assert json.loads(json.dumps(events)) == events
    assert [event["seq"] for event in events] == list(range(len(events)))
    (hit,) = named(events, "provisional.hit")
    assert (hit["goal"], hit["under"], hit["depth"]) == ("C", "a", 1)
    life = [event["event"] for event in events if event.get("entry") == hit["entry"]]
    assert life == [f"provisional.{what}" for what in ("insert", "rebase", "taint", "hit", "drop")]


@pytest.mark.parametrize(
    "name", ["edits/", "rust/inference-through", "questions/parser", "chalk/recursion"]
)
def test_a_program_of_any_syntax_can_be_pickled(name):
    program = newsolver.load(next(e for e in scenario_fixtures() if name in e.as_posix()))
    if not program.queries:
        program = newsolver.with_obligations(program)
    code = (
        "import newsolver, pickle, sys;"
        "print(list(newsolver.Solver(pickle.load(sys.stdin.buffer)).run()))"
    )
    elsewhere = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(program))
    assert elsewhere.decode().strip() == repr(list(newsolver.Solver(program).run())) != "[]"


def test_a_pickled_crate_does_not_need_its_files(tmp_path):
    (tmp_path / "lib.rs").write_text("mod inner;")
    (tmp_path / "inner.rs").write_text("struct S(str, u8);")
    saved = pickle.dumps(newsolver.load(tmp_path / "lib.rs"))
    (tmp_path / "inner.rs").unlink()
    assert [each.code for each in newsolver.check(pickle.loads(saved)).errors] == ["E0277"]


def test_solvers_that_share_a_log_each_come_under_their_own_header():
    old, new = (Solver(parse(MIXED), rules=each) for each in ("rustc-1.85", "rustc-1.96"))
    with capture_logs() as events:
        answers = [each.solve("A") for each in (old, new, old)]
    rules, found = None, []
    for event in events:
        rules = event["rules"] if event["event"] == "log.header" else rules
        found += [(rules, event["result"])] if event["event"] == "query.end" else []
    assert found == [(each.rules, each.result) for each in answers]


def test_an_asynchronous_logger_gets_the_log():
    capture = LogCapture()
    structlog.configure([capture], wrapper_class=structlog.stdlib.AsyncBoundLogger)
    assert Solver(parse("A :- A")).solve("A").verdict == "yes"
    assert capture.entries[-1]["event"] == "query.end"
