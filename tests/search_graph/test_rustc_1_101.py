"""What the recordings of 1.101 do not pin: Rust goals, the notation, and the choice of rules."""

import json

import pytest
from fake_traces import extractions, random_programs, trace_of
from support import FIXTURES, cli, events_of, named, results

import newsolver
from newsolver.fuzz import assert_sound
from newsolver.properties.oracle import truth

LATEST = "rustc-1.101"
MIXED = "A :- b. b :- A."


def test_the_fuzzer_finds_no_fault():
    assert assert_sound(rules="latest", seed=3, examples=600) is None


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("A :- A", "yes"),
        (MIXED, "maybe"),
        ("%normalizing b\n" + MIXED, "yes"),
        ("A :- forced A", "maybe"),
        ("a :- inductive a", "no"),
        ("A :- forced B. B :- B.", "yes"),
    ],
)
def test_the_oracle_and_the_search_agree_on_a_cycle(text, verdict):
    program = newsolver.parse(text)
    assert truth(program, LATEST).verdict(program.queries[0].goal) == verdict
    assert results(text, rules=LATEST)[0].partition(":")[0] == verdict


def test_forced_is_a_step_and_still_a_name():
    events = events_of("A :- forced A", rules="rustc-1.96")
    assert [each["path"] for each in named(events, "cycle")] == ["forced"]
    assert results("a :- forced, forced is yes\nforced") == ["yes"]


def test_a_child_that_rests_on_two_heads_is_tallied_once():
    text = "e :- forced c. env c :- forced b. env c :- forced c is maybe. b :- forced c, forced e."
    assert results(text, rules="rustc-1.96", experiments=["discard-own-usages"]) == ["maybe:cycle"]


@pytest.mark.parametrize(
    ("rules", "code"), [("1.96", "E0275"), ("1.100", "E0277"), ("1.101", "E0277")]
)
def test_the_retry_keeps_a_failure(rules, code):
    report = newsolver.check(newsolver.load(FIXTURES / "caches/retry-keeps-a-failure.rs"), rules)
    assert [each.code for each in report.errors] == [code]


def test_each_await_takes_one_level():
    def depth(awaits, rules):
        chain = "".join(f"async fn f{n + 1}() {{ f{n}().await }}" for n in range(awaits))
        text = (
            f"async fn f0() {{}} {chain} fn send(_: impl Send) {{}} fn g() {{ send(f{awaits}()) }}"
        )
        report = newsolver.check(newsolver.parse(text, "rust"), rules, least_limit=True)
        return report.least_recursion_limit

    assert [depth(6, rules) - depth(5, rules) for rules in ("1.100", "1.101")] == [3, 1]


def test_a_trace_under_these_rules_is_extracted():
    for program in random_programs(25, LATEST):
        for extraction in extractions(trace_of(program, LATEST), LATEST):
            assert extraction.agreement.parting is None


def rules_of(*arguments, stdin=MIXED):
    return json.loads(cli(*arguments, "--json", stdin=stdin).stdout)["rules"]


def test_latest_is_for_options_and_not_for_files():
    assert rules_of("solve", "-", "--rules", "latest") == LATEST
    assert "unknown rules" in cli("solve", "-", stdin="%rules latest\nA").stderr


def test_a_users_default_yields_to_the_file_and_to_the_option(monkeypatch):
    monkeypatch.setenv("NEWSOLVER_RULES", "latest")
    assert rules_of("solve", "-") == rules_of("fuzz", "--examples", "1") == LATEST
    assert rules_of("check", "-", stdin="fn main() {}") == LATEST
    assert f"//% rules: {LATEST}" in cli("export", "-", stdin=MIXED).stdout
    assert rules_of("solve", "-", stdin="%rules rustc-1.96\nA") == "rustc-1.96"
    assert rules_of("solve", "-", "--rules", "1.85") == "rustc-1.85"
    monkeypatch.setenv("NEWSOLVER_RULES", "newest")
    assert "$NEWSOLVER_RULES: unknown rules" in cli("solve", "-", stdin="A").stderr


def test_a_users_default_changes_no_test(monkeypatch):
    monkeypatch.setenv("NEWSOLVER_RULES", "1.96")
    assert cli("test", "-", stdin=f"{MIXED}\n?- A => maybe").returncode == 0


def test_export_and_fuzz_say_when_newer_rules_differ():
    assert "Under --rules rustc-1.96 the verdict is yes" in cli("export", "-", stdin=MIXED).stderr
    assert cli("export", "-", stdin="A :- A").stderr == ""
    assert cli("export", "-", "--rules", "1.85", stdin=MIXED).stderr == ""
    fuzzing = "fuzz", "--examples", "1", "--seed", "1"
    assert "Under --rules rustc-1.96, " in cli(*fuzzing).stdout
    assert "Under --rules" not in cli(*fuzzing, "--rules", "1.85").stdout
