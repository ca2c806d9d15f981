import pytest
from support import FIXTURES, RULES

import newsolver
from newsolver.fuzz import Setup, check
from newsolver.fuzz.campaigns.batches import Batch, Search, run_batch
from newsolver.fuzz.generators.goals_shapes import SHAPES

SOUND = ("reuse-pure-overflow", "precise-taint", "revive-checked-entries", "track-all-nested")


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("name", [*SOUND, "ambiguous-inductive-cycles", "discard-own-usages"])
def test_a_sound_experiment_breaks_no_property(name, rules):
    search = Search(Setup(rules=rules, experiments=(name,), budget=1_000), seed=11)
    assert [run_batch(Batch(search, n, 100, True)).faulty for n in range(len(SHAPES))] == [
        []
    ] * len(SHAPES)


@pytest.mark.parametrize(
    ("fixture", "refuted", "mended", "broken"),
    [
        ("reuse-overflow-is-observable", "reuse-overflow", SOUND[0], "global-cache-unobservable"),
        ("revive-entries-is-unsound", "revive-entries", SOUND[2], "no-wrong-verdict"),
    ],
)
def test_a_counterexample_refutes_the_idea_but_not_its_mended_form(
    fixture, refuted, mended, broken
):
    program = newsolver.load(FIXTURES / "experiments" / f"{fixture}.goals")
    assert check(program, Setup(experiments=(refuted,))).property == broken
    assert check(program, Setup(experiments=(mended,))) is None


def test_experiments_combine_and_work_on_rust():
    program = newsolver.load(FIXTURES / "rust/taint-is-needless.rs")
    assert [each.result for each in newsolver.Solver(program, experiments=SOUND).run()] == ["yes"]
