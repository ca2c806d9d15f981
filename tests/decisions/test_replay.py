"""The stack and caches rebuilt from the log are the solver's own, at every step."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import RULES, conformance, fixture_id, scenario_fixtures

import newsolver
from newsolver.decisions import Replay
from newsolver.decisions.reading import _check
from newsolver.fuzz import strategies
from newsolver.search_graph import GUARDS


def replay_beside(program, goal=None, **options):
    """How many steps were compared."""
    replay, steps = Replay(), []

    def compare(event):
        _check(checked := event.copy(), "the log", event["seq"], {})
        assert checked == event
        replay(event)
        steps.append(event)
        for name, rows in solver.snapshot().items():
            own = dict(enumerate(rows)) if name == "stack" else rows
            rebuilt = replay.panels[name]
            assert rebuilt.keys() == own.keys(), event
            assert {k: {field: rebuilt[k][field] for field in own[k]} for k in own} == own, event

    solver = newsolver.Solver(program, sinks=[compare], budget=150, **options)
    with suppress(newsolver.BudgetError):
        solver.solve(goal) if goal else list(solver.run())
    return len(steps)


@pytest.mark.parametrize("rules", RULES)
def test_on_random_programs_with_any_guard_off(rules):
    @settings(max_examples=150)
    @given(
        strategies.shapes().flatmap(lambda shape: strategies.programs(rules, shape)),
        st.lists(st.sampled_from(list(GUARDS)), max_size=1),
    )
    def agrees(program, without):
        assert replay_beside(program, without=without) > 4

    agrees()


@pytest.mark.parametrize(
    "path", [*scenario_fixtures("edits"), *scenario_fixtures("rust")], ids=fixture_id
)
def test_through_edits_and_on_rust(path):
    assert replay_beside(newsolver.load(path)) > 4


@pytest.mark.parametrize("engine", ["recursive", "slg"])
def test_on_chalks_engines(engine):
    for example in conformance("chalk-examples")[::3]:
        assert (
            replay_beside(
                newsolver.parse(example["program"], "chalk"), example["goal"], engine=engine
            )
            > 2
        )
