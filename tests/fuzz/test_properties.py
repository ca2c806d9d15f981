"""The soundness of the caches, and that the checks themselves can fail."""

import pytest
from hypothesis import find, given, reject, settings
from hypothesis.stateful import run_state_machine_as_test
from support import RULES

import newsolver
from newsolver.fuzz import Setup, check, check_implementation, strategies
from newsolver.fuzz.campaigns.batches import Batch, Search, run_batch
from newsolver.fuzz.generators.goals_shapes import SHAPES
from newsolver.fuzz.machine import SolverMachine
from newsolver.properties.oracle import truth
from newsolver.search_graph import graph
from newsolver.search_graph.rule_sets import rustc_1_85


@pytest.mark.parametrize(
    ("text", "older", "newer"),
    [
        ("A :- A", "yes", "yes"),
        ("a :- a", "maybe", "maybe"),
        ("A :- b\nb :- A", "maybe", "yes"),
        ("A :- inductive A", "maybe", "no"),
        ("a :- B\nB :- B", "yes", "yes"),
        ("A :- A, b\nb :- b", "maybe", "maybe"),
        ("A :- maybe\nA :- B", "maybe", "maybe"),
        ("A :- A, no", "no", "no"),
    ],
)
def test_the_oracle_knows_each_kind_of_cycle(text, older, newer):
    program = newsolver.parse(text)
    assert [truth(program, rules).verdict(text[0]) for rules in RULES] == [older, newer]


def test_the_oracle_does_not_judge_incomplete_programs():
    assert truth(newsolver.parse("A :- A is no"), RULES[0]) is None


@pytest.mark.parametrize("rules", RULES)
def test_no_property_breaks_on_hypothesis_programs(rules):
    @settings(max_examples=80)
    @given(strategies.programs(rules))
    def holds(program):
        try:
            assert check(program, Setup(budget=5_000)) is None
        except newsolver.BudgetError:
            reject()

    holds()


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize(
    ("syntax", "batches", "size"), [("goals", len(SHAPES) * 4, 100), ("rust", 5, 10)]
)
def test_no_property_breaks_in_bulk(syntax, batches, size, rules):
    search = Search(Setup(rules=rules, budget=1_000), seed=7, syntax=syntax)
    tallies = [run_batch(Batch(search, number, size, True)) for number in range(batches)]
    assert [tally.faulty for tally in tallies if tally.faulty] == []
    assert sum(tally.skipped for tally in tallies) < batches * size / 10


def machine(**options):
    return type("Machine", (SolverMachine,), {"setup": Setup(budget=2_000, **options)})


@pytest.mark.parametrize("rules", RULES)
def test_a_long_lived_solver_answers_as_a_new_one_through_edits(rules):
    run_state_machine_as_test(machine(rules=rules), settings=settings(max_examples=40))


def test_the_machine_catches_an_edit_that_drops_too_little(monkeypatch):
    monkeypatch.setattr(graph.SearchGraph, "invalidate", lambda self, changed: 0)
    with pytest.raises(AssertionError, match="but"):
        run_state_machine_as_test(
            machine(), settings=settings(phases=["generate"], report_multiple_bugs=False)
        )


def test_a_variant_of_the_rules_can_be_refuted():
    class Trusting(rustc_1_85.Rustc185):
        def guess_was_right(self, usages, result):
            return True

    program = find(
        strategies.programs(),
        lambda each: check(each, Setup(rules=Trusting())),
        settings=settings(phases=["generate"], max_examples=500),
    )
    assert check(program) is None


def test_an_implementation_of_ones_own_is_checked():
    program = newsolver.parse("A :- B, c\nB :- A\nc :- B")
    assert check_implementation(program, newsolver.Solver) is None
    fault = check_implementation(program, Setup(without=("path-from-head",)).solver)
    assert fault.property == "no-wrong-verdict"


def test_a_root_that_leaves_entries_behind_is_a_fault(monkeypatch):
    monkeypatch.setattr(graph.SearchGraph, "rebase_entries", lambda *arguments: None)
    assert check(newsolver.parse("A :- B\nB :- A")).property == "root-leaves-nothing"


def test_logging_that_changes_the_search_is_a_fault(monkeypatch):
    def meddle(self, head, *arguments):
        self.graph.budget.spend(head.goal)

    monkeypatch.setattr(graph.Narrator, "cycle", meddle)
    assert check(newsolver.parse("A :- A")).property == "logging-changes-nothing"


def test_a_needless_maybe_is_a_fault_only_when_it_is_searched_for():
    program = newsolver.parse("a :- B\na :- C\nB :- C, a\nC :- B\nC :- yes")
    assert check(program) is None
    assert check(program, also_needless=True).property == "needless-maybe"
