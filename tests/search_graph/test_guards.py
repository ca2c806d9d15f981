import pytest
from support import FIXTURES, RULES, cli

import newsolver
from newsolver.fuzz import Setup, check
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.review import families
from newsolver.scenarios.checking import Scenario
from newsolver.search_graph import GUARDS
from newsolver.syntax.source import Source


def guards_of(kind):
    return [guard for guard in GUARDS.values() if guard.protects == kind]


def under_each_rule_set(kind):
    return [
        (g.name, rules) for g in guards_of(kind) for rules in RULES if g.only_in in (None, rules)
    ]


def test_all_are_listed():
    listed = cli("guards").stdout
    assert (len(guards_of("truth")), len(guards_of("speed"))) == (19, 6)
    assert [name for name in GUARDS if f"\n{name} " not in listed] == []


@pytest.mark.parametrize("guard", [guard.name for guard in guards_of("truth")])
def test_its_fixture_is_right_with_the_guard_and_wrong_without(guard):
    program = newsolver.load(FIXTURES / "guards/truth" / f"{guard}.goals")
    assert check(program) is None
    assert check(program, Setup(without=(guard,))) is not None


@pytest.mark.parametrize(("guard", "rules"), under_each_rule_set("speed"))
def test_its_family_blows_up_without_the_guard(guard, rules):
    def evaluations(size, *without):
        program = newsolver.parse(getattr(families, guard.replace("-", "_"))(size))
        return next(newsolver.Solver(program, rules=rules, without=without).run()).evaluations

    assert evaluations(12) <= 5 * evaluations(6)
    assert evaluations(12, guard) >= 15 * evaluations(6, guard)


@pytest.mark.parametrize(("guard", "rules"), under_each_rule_set("truth"))
def test_the_fuzzer_finds_the_fault_and_shrinks_it(guard, rules):
    search = Search(Setup(rules=rules, without=(guard,), budget=1_000), seed=1)
    (finding,) = Campaign(search, examples=20_000).run().findings
    scenario = Scenario.of(Source(finding.scenario), "goals")
    assert len(scenario.program.clauses) <= 14
    assert [each.passed for each in scenario.check()] == [False]
    assert check(scenario.program) is None
