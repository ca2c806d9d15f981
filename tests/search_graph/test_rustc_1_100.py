"""The rules of 1.100, beyond the fixtures. There is no recording of them to compare with."""

import json

import pytest
from support import ACCEPTS_ALL, FIXTURES, cli, events_of, named, needs_posix

import newsolver
from newsolver.fuzz import Setup, check
from newsolver.fuzz.campaigns.batches import Batch, Search, run_batch
from newsolver.fuzz.generators.goals_shapes import SHAPES
from newsolver.logic.programs import RULE_SET_NAMES
from newsolver.review.families import dropped_entries
from newsolver.search_graph import RULE_SETS

RULES = "rustc-1.100"
FAULT = FIXTURES / "caches/cycle-requires-no-depth.goals"
RETRIED = FIXTURES / "caches/overflow-is-retried.rs"


def test_a_file_can_name_every_rule_set():
    assert tuple(RULE_SETS) == RULE_SET_NAMES


def test_nothing_is_tainted():
    search, dropped = Search(Setup(rules=RULES), seed=4), 0
    for batch in range(len(SHAPES)):
        dice = search.dice(batch)
        for _ in range(30):
            events = events_of(search.generate(batch, dice), rules=RULES)
            assert named(events, "provisional.taint") == []
            dropped += sum(each.get("reason") == "unconfirmed" for each in events)
    assert dropped > 0


def test_dropping_repeats_work_that_tainting_saves():
    program = newsolver.parse(dropped_entries(12))
    older, newer = (
        next(newsolver.Solver(program, rules=rules).run()).evaluations
        for rules in ("rustc-1.96", RULES)
    )
    assert (older, newer) == (23, 89)


def test_the_fault_is_known_and_the_repair_mends_it():
    program = newsolver.load(FAULT)
    fault = check(program)
    assert (fault.property, fault.is_known) == ("global-cache-unobservable", True)
    assert check(program, Setup(experiments=("count-cycle-depth",))) is None


def test_another_fault_of_the_global_cache_is_not_taken_for_the_known_one():
    program = newsolver.load(FIXTURES / "guards/truth/required-depth.goals")
    fault = check(program, Setup(rules=RULES, without=("required-depth",)))
    assert (fault.property, fault.is_known) == ("global-cache-unobservable", False)


def test_with_the_repair_no_property_is_broken():
    search = Search(Setup(rules=RULES, experiments=("count-cycle-depth",), budget=1_000), seed=11)
    assert [
        e for n in range(len(SHAPES)) for e in run_batch(Batch(search, n, 100, True)).faulty
    ] == []


def test_fuzz_names_the_known_fault_and_can_search_past_it(tmp_path):
    arguments = (
        "fuzz",
        f"--rules={RULES}",
        "--seed=1",
        "--examples=300",
        "--jobs=1",
        "--out",
        tmp_path,
    )
    stopped = cli(*arguments)
    assert stopped.returncode == 1
    assert "known fault of rustc-1.100" in stopped.stdout
    past = json.loads(cli(*arguments, "--past-known", "--json").stdout)
    assert (past["examples"], past["faults"]) == (300, [])
    assert past["known_faults"]


def test_an_answer_for_people_says_where_the_rules_come_from():
    assert "have not been run against a compiler" in cli("solve", FAULT).stdout
    assert "compiler" not in cli("solve", FAULT, "--rules", "rustc-1.96").stdout


def test_a_goal_that_holds_only_in_the_retry_is_a_warning():
    report = json.loads(cli("check", RETRIED, "--rules", RULES, "--json").stdout)
    assert [each["line"] for each in report["errors"]] == [38]
    assert (9, "W<W<W<W<W<W<u8>>>>>>: Deep") in [(e["line"], e["goal"]) for e in report["warnings"]]
    assert newsolver.check(newsolver.load(RETRIED)).warnings == ()
    assert "holds only at twice that" in cli("solve", RETRIED, "--rules", RULES).stdout


def test_the_known_fault_shows_as_a_warning_that_comes_and_goes():
    program = newsolver.load(FIXTURES / "findings/cycle-at-depth-zero.rs")
    runs = (newsolver.Solver(program, rules=RULES, without=e).run() for e in ((), ["global-cache"]))
    assert [[*each][-1].warnings for each in runs] == [(), ("(): B",)]
    assert check(program, Setup(rules=RULES)).is_known


def test_the_least_limit_is_one_that_needs_no_retry():
    program = newsolver.load(RETRIED)
    reports = (newsolver.check(program, each, least_limit=True) for each in ("rustc-1.96", RULES))
    assert [each.least_recursion_limit for each in reports] == [10, 10]


@needs_posix
@pytest.mark.parametrize(("warns", "status"), [(True, 0), (False, 1)])
def test_crosscheck_compares_the_warning_of_a_newer_compiler(tmp_path, warns, status):
    file, rustc = tmp_path / "deep.rs", tmp_path / "rustc"
    file.write_text(RETRIED.read_text().partition("fn twice_is_too_little")[0])
    span = {"is_primary": True, "column_start": 5, "line_start": 9}
    code = {"code": "recursion_depth_exceeding_limit"}
    warning = json.dumps({"level": "warning", "message": "", "code": code, "spans": [span]})
    rustc.write_text(
        '#!/bin/sh\n[ "$1" = --version ] && echo rustc 1.100.0-nightly && exit\n'
        + f"case \"$*\" in *force-warn=recursion_depth*) echo '{warning}';; esac\n" * warns
        + ACCEPTS_ALL
    )
    rustc.chmod(0o755)
    done = cli("crosscheck", file, "--rustc", rustc)
    assert (done.returncode, "a retry's warning on line 9" in done.stdout) == (status, True)
    assert f"rules {RULES}" in done.stdout
