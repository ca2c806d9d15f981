"""The rules of 1.100, beyond the fixtures. There is no recording of them to compare with."""

import json

from families import dropped_entries
from support import FIXTURES, cli, events_of, named

import newsolver
from newsolver.fuzz import Setup, check
from newsolver.fuzz.batches import Batch, Search, run_batch
from newsolver.fuzz.shapes import SHAPES
from newsolver.logic.programs import RULE_SET_NAMES
from newsolver.search_graph import RULE_SETS

RULES = "rustc-1.100"
FAULT = FIXTURES / "caches/cycle-requires-no-depth.goals"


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
    arguments = "fuzz", "--rules", RULES, "--examples", 300, "--jobs", 1, "--out", tmp_path
    stopped = cli(*arguments)
    assert stopped.returncode == 1
    assert "known fault of rustc-1.100" in stopped.stdout
    past = json.loads(cli(*arguments, "--past-known", "--json").stdout)
    assert (past["examples"], past["faults"]) == (300, [])
    assert past["known_faults"] > 0


def test_an_answer_for_people_says_where_the_rules_come_from():
    assert "have not been run against a compiler" in cli("solve", FAULT).stdout
    assert "compiler" not in cli("solve", FAULT, "--rules", "rustc-1.96").stdout
