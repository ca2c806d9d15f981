import pytest
from support import cli, events_of, fixture_id, scenario_fixtures

from newsolver.decisions import vocabulary
from newsolver.engines.setup import Setup
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.errors import asks_for_check, check_runs
from newsolver.syntax import chalk_tests_in
from newsolver.syntax.source import Source


@pytest.mark.parametrize("path", scenario_fixtures(), ids=fixture_id)
def test_fixture_says_why_it_exists_and_meets_its_expectations(path):
    assert path.read_text().startswith(("# ", "// "))
    if chalk_tests_in(Source.read(path), "rust"):
        assert cli("test", path).stdout.endswith("1 passed, 0 failed\n")
        return
    scenario = Scenario.read(path)
    checks = scenario.check()
    runs = check_runs(scenario.source, Setup()) if asks_for_check(scenario.source) else []
    assert checks or runs
    assert [complaint for run in runs for complaint in run.complaints()] == []
    assert [line for check in checks for line in check.complaint()] == []


def test_the_cache_fixtures_have_trees_and_show_every_decision():
    shown = set()
    for path in [*scenario_fixtures("caches"), *scenario_fixtures("guards/truth")]:
        scenario = Scenario.read(path)
        assert "guards" in path.parts or any(each.tree for each in scenario.expectations), path
        shown.update(map(vocabulary.key, events_of(scenario.program)))
    only_with_a_guard_off = {"fixpoint.unchecked", "provisional.drop/no-rebasing"}
    assert set(vocabulary.decisions_of("next")) - shown == only_with_a_guard_off
