"""The steered search, on faults and harmless changes that were planted for it."""

import json

import pytest
from hypothesis import Phase, find, settings
from measure import corpus_programs
from mutants import graded, is_sound, mutants
from support import FIXTURES, ROOT, cli

import newsolver
from newsolver import SearchGraph, jobs
from newsolver.engines import names_of
from newsolver.fuzz import Setup, assert_sound, check
from newsolver.fuzz.campaigns import cluster, schedule
from newsolver.fuzz.campaigns.batches import COSTLIER, Batch, Search, run_batch
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.fuzz.generators.sketches import Edge, Sketch, Way
from newsolver.fuzz.steering.corpus import shipped
from newsolver.fuzz.steering.evolution import Inheritance
from newsolver.fuzz.steering.patches import LineWatch, patch_in, quoted
from newsolver.fuzz.steering.probing import Probe
from newsolver.fuzz.steering.walks import Stand
from newsolver.fuzz.strategies import programs
from newsolver.logic.ground import Literal, usual_step
from newsolver.logic.programs import Settings
from newsolver.scenarios.checking import Scenario
from newsolver.search_graph.rule_sets.rustc_1_96 import Rustc196
from newsolver.search_graph.rule_sets.variants import name_of
from newsolver.syntax.goals.writer import write_program
from newsolver.syntax.source import Source

HIDDEN_ENTRY = "overflowed-head-hides-an-entry"
OF_RUSTC = ["flip-warm", *(f"known-fault-{e}" for e in ("1.85", "1.100", "8-goals", "13-goals"))]


class Idle(SearchGraph):
    shares_records = False

    def overflow(self, parent, goal, step):
        if goal == "nobody":
            return never_called()
        return super().overflow(parent, goal, step)


def never_called():
    return None


class IdleRules(Rustc196):
    def rests_on(self, record, head):
        if head.index > 1_000:
            return False
        return super().rests_on(record, head)


class NeverDone(SearchGraph):
    def ending_of(self, head, result):
        return None


class LeavesEntriesBehind(SearchGraph):
    def rebase_entries(self, head, ending, result):
        if head.index == 0:
            super().rebase_entries(head, ending, result)


class ForgetsHeads(SearchGraph):
    def rebase_entries(self, head, ending, result):
        for record in self.provisional.by_highest_head.get(head.index, ()) if head.index else ():
            record.heads = record.heads.without_top(head.index)


def run(*experiments, examples=600, seed=1, rules="rustc-1.96", **options):
    names = tuple(name_of(e) if isinstance(e, type) else e for e in experiments)
    search = Search(Setup(rules=rules, experiments=names, budget=1_000), seed)
    return Campaign(search, examples, **options).run()


def test_a_stretched_edge_is_a_chain_that_takes_depth_and_keeps_the_kind_of_a_cycle():
    def result(depth):
        sketch = Sketch((Way("A", (Edge(Literal("A"), 3),)),), (("A", depth),), Settings())
        return next(newsolver.Solver(sketch.program()).run()).result

    assert [result(3), result(4)] == ["maybe:depth", "yes"]


@pytest.mark.parametrize("name", OF_RUSTC)
def test_a_fault_of_rustcs_own_is_named_and_blames_no_variant(name):
    program = newsolver.load(FIXTURES / "findings" / f"{name}.goals")
    assert check(program).known_as == HIDDEN_ENTRY
    assert check(program, Setup(experiments=("inherit-overflow",))) is None
    assert assert_sound(Idle, rules=program.settings.rules, examples=1, corpus=[program]) is None


def test_a_patchs_fault_is_not_passed_off_as_rustcs():
    program = newsolver.load(FIXTURES / "guards/truth/overflowed-provisional.goals")
    assert check(program, Setup(without=("overflowed-provisional",))).known_as is None


def test_rustcs_own_fault_is_found_from_nothing_and_fails_no_run(tmp_path):
    arguments = "--rules", "1.96", "--no-corpus", "--stop-at-known", "--seed", 1, "--json"
    done = cli("fuzz", *arguments, "--examples", 30_000, "--jobs", 2, cwd=tmp_path)
    report = json.loads(done.stdout)
    assert (done.returncode, report["faults"], list(tmp_path.iterdir())) == (0, [], [])
    (known,) = report["known_faults"]
    scenario = Scenario.of(Source(known["scenario"]), "goals")
    assert [each.passed for each in scenario.check()] == [False]
    assert check(scenario.program).known_as == HIDDEN_ENTRY


def test_a_patch_that_changes_nothing_is_called_untested_and_its_idle_lines_are_named():
    report = run(Idle)
    assert (report.changed, report.findings) == (0, [])
    lines = [each.line_text for each in quoted(report.unseen_lines)]
    assert lines == ["return never_called()", "return None"]
    of_rules = run(rules=IdleRules()).unseen_lines
    assert [each.line_text for each in quoted(of_rules)] == ["return False"]


def test_the_summary_says_first_that_nothing_changed(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import newsolver\nclass Mine(newsolver.SearchGraph):\n"
        "    def taints(self, *facts):\n        return super().taints(*facts)\n"
    )
    said = cli("fuzz", "--with", "mine:Mine", "--examples", 200, "--jobs", 1, cwd=tmp_path).stdout
    assert said.startswith("The patch changed no decision in 200 programs")
    assert "Lines of it that never ran: 0 of 1." in said


def test_a_patch_that_changes_decisions_or_never_ends_is_counted():
    assert run("discard-other-candidates").changed > 20
    assert run(NeverDone, examples=200).counts[COSTLIER] > 50
    assert run().changed is None


@pytest.mark.parametrize("variant", [LeavesEntriesBehind, ForgetsHeads])
def test_a_broken_invariant_is_named_and_its_scenario_fails(variant):
    (finding,) = run(variant).findings
    assert "the provisional entry for" in finding.explanation
    with pytest.raises(newsolver.Error, match="the provisional entry for"):
        Scenario.of(Source(finding.scenario), "goals").check()


def test_the_shipped_corpus_is_that_of_the_fixtures():
    assert {*map(write_program, shipped())} == {*map(write_program, corpus_programs())}


def test_a_users_scenario_is_checked_first_and_its_folder_stays_as_it_is(tmp_path):
    (folder := tmp_path / "mine").mkdir()
    (folder / "a.goals").write_text((FIXTURES / "guards/truth/unused-head.goals").read_text())
    setup, out = Setup(without=("unused-head",)), str(tmp_path / "faults")
    assert jobs.fuzz(setup, examples=1, corpus=[str(folder)], jobs=1, out=out).report.findings
    assert not jobs.fuzz(setup, examples=1, jobs=1, out=out).report.findings
    assert [each.name for each in folder.iterdir()] == ["a.goals"]


def test_what_is_kept_starts_the_next_run_and_replaces_no_other_file(tmp_path):
    kept, other = tmp_path / "kept.txt", tmp_path / "notes.txt"
    first = jobs.fuzz(seed=1, examples=800, jobs=1, keep=str(kept)).report
    again, afresh = (
        jobs.fuzz(seed=2, examples=400, jobs=1, keep=each).report for each in (str(kept), None)
    )
    rare = first.pool.sizes.keys() - afresh.pool.sizes.keys()
    assert len(rare & again.pool.sizes.keys()) > len(rare) / 2
    other.write_text("mine")
    with pytest.raises(newsolver.FileError, match="was not written by"):
        jobs.fuzz(examples=1, keep=str(other))
    assert other.read_text() == "mine"


def test_the_strategies_reach_chains_middling_depths_and_free_goals():
    def has_all(program):
        has_chain = any("_" in each.head for each in program.clauses)
        return has_chain and program.normalizing and any(7 < e.depth < 128 for e in program.queries)

    quick = settings(max_examples=2_000, phases=[Phase.generate], database=None, derandomize=True)
    assert has_all(find(programs("rustc-1.101"), has_all, settings=quick))


def test_the_fingerprint_covers_the_rules(tmp_path, monkeypatch):
    (rules := tmp_path / "search_graph/rules.py").parent.mkdir()
    monkeypatch.setattr(cluster, "__file__", str(tmp_path / "fuzz/campaigns/cluster.py"))
    prints = {rules.write_text(each) and cluster.fingerprint.__wrapped__() for each in "ab"}
    assert len(prints) == 2


def test_each_mutant_that_is_called_sound_exists_and_the_others_that_were_held_back_are_refuted():
    lines = (ROOT / "tests/sound_mutants.txt").read_text().splitlines()
    assert {e.strip() for e in lines if e.startswith(" ")} <= {each.name for each in mutants()}
    unsound = [each for each in mutants() if each.is_held_back and not is_sound(each)]
    assert sum(not graded(each, 2_000)[0] for each in unsound) <= 2 < len(unsound)


def test_a_walk_keeps_to_tiny_programs_of_one_palette_in_which_the_patch_matters():
    setup = Setup(rules="rustc-1.96", without=("rebase",), budget=1_000)
    search, inherited = Search(setup, 1), Inheritance([], [], {}, frozenset(), stand=Stand())
    stand = run_batch(Batch(search, 0, 200, False, inherited)).lessons.stand
    assert stand.place.size() < 100
    assert stand.steps > 20
    program = stand.place.program()
    steps = {
        part.step or usual_step(clause.head, False, False)
        for clause in program.clauses
        for part in clause.body
        if part.goal and not part.test
    }
    assert steps <= set(stand.palette)
    probe = Probe(setup, search.patch, LineWatch(None, ()), explores=False)
    assert probe(stand.place, program).changes_a_decision


def test_a_rust_crate_compiles_only_with_the_unrelated_call():
    exports = (jobs.export(str(FIXTURES / f"findings/flip-{e}.goals")) for e in ("warm", "cold"))
    verdicts = [newsolver.check(newsolver.parse(each, "rust")).verdict for each in exports]
    assert verdicts == ["passes", "fails"]


def test_a_goal_that_only_the_patch_ties_to_the_stack_is_cached_first():
    class OneHeadHigher(newsolver.SearchGraph):
        def may_use_overflowed(self, parent, head):
            return super().may_use_overflowed(parent, head + 1)

    setup = Setup(rules="rustc-1.96", experiments=names_of([OneHeadHigher]))
    probe = Probe(setup, patch := patch_in(setup), LineWatch(patch, ()), explores=False)
    chain = "d :- e. e :- f. f :- g. g :- h. h :- C."
    program = newsolver.parse(
        f"a :- yes. a :- b, C. b :- a, C. r :- d, b. C :- r, b. {chain} ?- r @ 8"
    )
    warmed = probe(Sketch.of(program), program).warmed
    assert warmed.queries == (("b", 2), ("r", 8))
    assert check(program, setup) is None
    assert check(warmed.program(), setup).property == "global-cache-unobservable"


@pytest.mark.parametrize(("without", "restarts"), [((), False), (("rebase",), True)])
def test_only_the_search_for_a_patch_s_fault_starts_anew(without, restarts, monkeypatch):
    monkeypatch.setattr(schedule, "_FIRST_RESTART", 1_000)
    plan = schedule.Schedule(Search(Setup(without=without), seed=1), 1_600, False, ())
    known = []
    while batch := plan.take():
        known.append(len(batch.inherited.sizes))
        plan.note(run_batch(batch))
    assert (known != sorted(known)) == restarts
    assert len(plan.pool.sizes) >= max(known) > 0
