"""The experiments for the three open problems, and those that came with them."""

from random import Random

import pytest
from eager_rounds import EagerRounds
from random_ladders import random_ladder
from sized_goals import SizedByName
from support import FIXTURES, RULES, cli, conformance, events_of, results

import newsolver
from newsolver import decisions
from newsolver.fuzz import Setup, assert_sound, check
from newsolver.fuzz.hunting import Hunt
from newsolver.fuzz.hunting.ladders import HoardingLadders, Ladder, Ladders, Need, Rule
from newsolver.properties.oracle import truth
from newsolver.review import families
from newsolver.search_graph.experiments.guesses import Guess
from newsolver.search_graph.experiments.one_fixpoint import OneFixpointPerCycle
from newsolver.search_graph.experiments.shared_nested_goals import SharedNestedGoals
from newsolver.search_graph.experiments.size_overflow import OverflowBySize

ONE, SHARED, BY_SIZE = "one-fixpoint-per-cycle", "shared-nested-goals", "overflow-by-size"


def evaluations(text, *experiments, syntax="goals"):
    setup = Setup(rules="rustc-1.96", experiments=experiments)
    return sum(each.evaluations for each in setup.solver(newsolver.parse(text, syntax)).run())


def solved(text, *experiments, syntax="goals"):
    program = newsolver.parse(text, syntax)
    solver = newsolver.Solver(program, rules="rustc-1.96", experiments=experiments)
    return solver, list(solver.run())


@pytest.mark.parametrize(
    "name", [ONE, SHARED, SizedByName, "discard-other-candidates", "old-coinduction"]
)
@pytest.mark.parametrize("rules", RULES)
def test_no_property_is_broken(name, rules):
    assert assert_sound(rules=rules, experiments=[name], seed=3, examples=700) is None


@pytest.mark.parametrize("family", [families.nested_heads, families.failing_heads])
def test_a_ladder_of_heads_takes_one_evaluation_for_each_goal(family):
    assert solved(family(10))[1][0].evaluations > 1_000
    assert solved(family(300), ONE)[1][0].evaluations == 300


def test_one_fixpoint_finds_the_truth_of_ladders_in_polynomial_work():
    random, decided = Random(5), 0
    for _ in range(150):
        text = random_ladder(random)(12)
        (answer,), known = solved(text, ONE)[1], truth(newsolver.parse(text), "rustc-1.96")
        assert answer.evaluations <= 24**3
        if known and "env" not in text:
            assert answer.verdict == known.verdict("A1"), text
            decided += answer.verdict != "maybe"
    assert decided > 20


class OneGuessForEachHead(OneFixpointPerCycle):
    """Keeping each head's result between rounds, whatever the kinds of its cycles."""

    def assumed_result(self, head, step, path):
        member = self._members.join(head.goal, head.number)
        member.guesses.setdefault(0, Guess(self.first_guess(head.goal, path)))
        return self._guess(member, 0)

    def _result_by(self, step, member):
        return member.result


def test_one_guess_for_each_head_is_refuted():
    program = newsolver.load(FIXTURES / "experiments/kept-results-are-unsound.goals")
    solver = newsolver.Solver(program, experiments=[OneGuessForEachHead])
    assert (solver.solve("a").verdict, truth(program, "rustc-1.96").verdict("a")) == (
        "yes",
        "maybe",
    )


def test_the_rounds_can_be_read_in_the_views():
    path = FIXTURES / "experiments/one-fixpoint-takes-rounds.goals"
    tree = cli("solve", path, "--with", ONE).stdout
    assert "b counts as yes for now" in tree
    assert "guess for A by unknown steps: was maybe:cycle, now yes" in tree
    events = events_of(newsolver.load(path), experiments=[ONE])
    assert (decisions.Statistics.of(events).reruns, decisions.why(events).runs) == (1, 2)


def test_ten_times_the_chain_stores_ten_times_as_much_if_it_is_shared():
    def stored(size, *experiments):
        text = families.self_pointing_structs(size)
        return solved(text, *experiments, syntax="rust")[0].nested_goals_stored

    assert stored(200) > 80 * stored(20)
    assert stored(200, SHARED) < 12 * stored(20, SHARED)


def test_sharing_changes_no_recorded_result_and_no_work():
    for case in conformance("rustc-1.96")[::4]:
        program = newsolver.parse(case["program"])
        plain, shared = (newsolver.Solver(program, experiments=e) for e in ((), [SHARED]))
        for query in case["queries"]:
            asked = query["goal"], query["depth"]
            assert shared.solve(*asked) == plain.solve(*asked), case["id"]


class KeepsOnlyItsOwnCycle(SharedNestedGoals):
    def _link(self, parent, entry, step):
        pass


def test_without_the_links_the_global_cache_can_be_observed():
    with pytest.raises(AssertionError, match="global cache"):
        assert_sound(KeepsOnlyItsOwnCycle, rules="rustc-1.96", seed=1)


def test_the_log_and_check_count_the_nested_goals():
    text = families.self_pointing_structs(30)
    program = newsolver.parse(text, "rust")
    counted = decisions.Statistics.of(events_of(program, rules="rustc-1.96")).nested_goals
    assert counted == solved(text, syntax="rust")[0].nested_goals_stored > 1_000
    assert newsolver.check(program).nested_goals == counted


def test_the_hunt_finds_the_memory_and_its_remedy():
    found = Hunt(HoardingLadders(), Setup(rules="rustc-1.96", budget=1_000), seed=1).run(60, None)
    assert SHARED in " ".join(found.tamed_by)


def test_the_hunt_tells_exponential_work_from_polynomial():
    ladder = Ladder("gh", (Rule(0, (), False), Rule(0, (Need(0, 1), Need(0, -1)), False)), False)
    setups = [Setup(rules="rustc-1.96", experiments=e, budget=1_000) for e in ((), (ONE,))]
    steep = [Ladders().keeps_growing(ladder, e, Ladders().work(ladder, e), 2) for e in setups]
    assert steep == [True, False]


def test_a_jump_in_the_work_is_not_taken_for_exponential_growth():
    needs = (0, (Need(0), Need(0, -1))), (0, (Need(1, 1),)), (1, (Need(1, 1),)), (1, (Need(0, 1),))
    ladder = Ladder("gH", tuple(Rule(*each, False) for each in needs), overflows=True)
    setup = Setup(rules="rustc-1.96", experiments=(ONE,), budget=1_000)
    work = Ladders().work(ladder, setup)
    assert [Ladders().keeps_growing(ladder, setup, work, times) for times in (2, 3)] == [
        True,
        False,
    ]


def test_by_size_the_limit_no_longer_decides_the_work():
    texts = (families.growing_goals(2, limit) for limit in (16, 4_096))
    short, long = (solved(each, BY_SIZE, syntax="rust")[1][0] for each in texts)
    assert (
        (short.result, short.evaluations) == (long.result, long.evaluations) == ("maybe:depth", 25)
    )


class ForgetsItsChains(SizedByName):
    def is_unobservable(self, entry, step):
        return super(OverflowBySize, self).is_unobservable(entry, step)


def test_by_size_a_global_entry_must_remember_its_chains():
    with pytest.raises(AssertionError, match="global cache"):
        assert_sound(ForgetsItsChains, rules="rustc-1.96", seed=1)


def test_an_overflowed_head_makes_the_real_rules_observable_and_the_repair_mends_that():
    program = newsolver.load(FIXTURES / "findings/overflowed-head-hides-an-entry.goals")
    assert check(program).property == "global-cache-unobservable"
    for repair in ("inherit-overflow", ONE):
        assert check(program, Setup(experiments=(repair,))) is None


def test_the_old_rule_has_a_truth_of_its_own():
    program = newsolver.load(FIXTURES / "experiments/old-coinduction.goals")
    truths = (truth(program, each) for each in ("rustc-1.96", "old-coinduction"))
    assert [[each.verdict(goal) for goal in "ABq"] for each in truths] == [
        ["yes", "yes", "no"],
        ["yes", "maybe", "maybe"],
    ]


def test_an_overflow_by_size_is_not_blamed_on_the_limit():
    program = newsolver.parse(families.growing_goals(1, 128), "rust")
    whys = [each.why for each in newsolver.check(program, experiments=[BY_SIZE]).errors]
    assert whys
    assert all("overflow-by-size" in each and "recursion limit" not in each for each in whys)


@pytest.mark.parametrize("other", [SHARED, "reuse-pure-overflow", "inherit-overflow"])
def test_one_fixpoint_goes_with_other_experiments(other):
    assert assert_sound(rules="rustc-1.96", experiments=[ONE, other], seed=5, examples=400) is None


ROUNDS = "rounds-when-nested"


@pytest.mark.parametrize("rules", ["rustc-1.96", "rustc-1.101"])
def test_rounds_when_nested_is_sound_where_it_gives_up_at_once(rules):
    assert assert_sound(EagerRounds, rules=rules, seed=2, examples=800) is None


@pytest.mark.parametrize("family", [families.nested_heads, families.failing_heads])
def test_rounds_when_nested_has_rustcs_results_in_linear_work(family):
    assert results(family(12), experiments=[ROUNDS]) == results(family(12))
    assert evaluations(family(100), ROUNDS) < 3 * evaluations(family(50), ROUNDS) < 10_000


def test_rounds_when_nested_changes_no_recorded_result():
    for case in conformance("rustc-1.96")[::10]:
        solver = newsolver.Solver(
            newsolver.parse(case["program"]), "next", "1.96", experiments=[ROUNDS]
        )
        for query in case["queries"]:
            assert solver.solve(query["goal"], query["depth"]).result == query["result"]


def test_shared_nested_goals_walks_each_entry_once_for_the_same_goals():
    program = newsolver.load(FIXTURES / "experiments/shared-quadratic-walk.goals")
    solver = newsolver.Solver(program, experiments=[SHARED])
    list(solver.run())
    assert 0 < solver._engine.graph.entries_walked < len(program.clauses)


def test_overflow_by_size_stops_a_counter_and_hides_no_entry_from_rounds():
    counter = newsolver.load(FIXTURES / "experiments/size-counter-32.rs")
    assert next(newsolver.Solver(counter, experiments=[BY_SIZE]).run()).evaluations == 1_025
    program = newsolver.load(FIXTURES / "experiments/size-plus-one-fixpoint.rs")
    assert check(program, Setup(experiments=(BY_SIZE, ONE))) is None
