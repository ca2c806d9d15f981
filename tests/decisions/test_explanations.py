"""`why` and `diff` say only what the events bear out."""

import json
import re

import pytest
import shapes
from hypothesis import given, settings
from hypothesis import strategies as st
from support import FIXTURES, cli, events_of, fixture_id, scenario_fixtures

import newsolver
from newsolver.decisions import first_difference, sentence, why
from newsolver.decisions.explanation import explain
from newsolver.decisions.explanation.history import History
from newsolver.fuzz.strategies import programs
from newsolver.fuzz.strategies import shapes as any_shape
from newsolver.search_graph import GUARDS, RULE_SETS

TRUTH = [name for name, guard in GUARDS.items() if guard.protects == "truth"]
STEP = re.compile(
    r"(?:That comes from run (?P<run>\d+) of )?(?P<goal>.+?)(?: is|, which got) "
    r"(?P<result>(?:yes|no|maybe).*?): (?P<cause>(?:the|its?|all|no) .*)"
)
LAST_EVENTS = {
    "fact": {"goal.exit", "fixpoint.rerun", "query.end"},
    "guess": {"cycle"},
    "limit": {"overflow", "fixpoint.overflow"},
}


@st.composite
def runs(draw):
    rules = draw(st.sampled_from(list(RULE_SETS)))
    program = draw(programs(rules, draw(any_shape())))
    return program, rules, draw(st.lists(st.sampled_from(list(GUARDS)), max_size=2))


def events_within_budget(program, **options):
    try:
        return events_of(program, budget=500, **options)
    except newsolver.Error:
        return []


def assert_borne_out(reasons, events):
    for (text, number), following in zip(reasons[1:], [*reasons[2:], None], strict=False):
        event = events[number]
        if text.startswith("The chain goes on") or text.lower().endswith(sentence(event).lower()):
            continue
        if step := STEP.fullmatch(text):
            assert (step["goal"], step["result"]) == (event["goal"], event["result"])
            assert step["run"] in (None, str(event.get("run")))
            assert_cause_is_in_the_run(step, events[:number], following)
        elif "is a guess" in text:
            assert (event["event"], event["run"]) == ("cycle", 1)
        else:
            assert text == f"That entry was stored for {event['goal']} as {event['result']}"
            assert event["event"].endswith(".insert")


def assert_cause_is_in_the_run(step, earlier, following):
    if named := re.search(r"`(.+?)` (?:needs|has) (.*)", step["cause"]):
        done = (e for e in reversed(earlier) if e["event"] == "candidate.done")
        results = {e["result"].partition(":")[0] for e in done if e["candidate"] == named[1]}
        assert step["result"].partition(":")[0] in results
        if " :- " in named[1] and named[2] != "nothing more":
            assert named[2].strip("`") in named[1].partition(" :- ")[2].split(", ")
            assert (following is None) == named[2].startswith("`")


@settings(max_examples=250)
@given(runs())
def test_why_opens_with_the_answer_and_ends_at_a_fact_a_guess_or_a_limit(run):
    program, rules, without = run
    events = events_within_budget(program, rules=rules, without=without)
    for goal, end in {e["goal"]: e for e in events if e["event"] == "query.end"}.items():
        found = why(events, goal)
        assert found.result[0] == (f"The query {goal} is {end['answer']}", end["seq"])
        assert_borne_out(found.result, events)
        assert events[found.result[-1].event]["event"] in LAST_EVENTS[found.ground]


@pytest.mark.parametrize("path", scenario_fixtures("rust"), ids=fixture_id)
def test_why_reaches_the_ground_in_rust(path):
    events = events_of(newsolver.load(path), rules="rustc-1.96")
    found = why(events)
    assert_borne_out(found.result, events)
    assert found.ground


@pytest.mark.parametrize("guard", TRUTH)
def test_why_names_the_decision_that_a_guard_would_have_prevented(guard):
    path = FIXTURES / f"guards/truth/{guard}.goals"
    program, rules = newsolver.load(path), GUARDS[guard].only_in
    guarded, faulty = (events_of(program, rules=rules, without=off) for off in ([], [guard]))
    ends = ([e for e in each if e["event"] == "query.end"] for each in (guarded, faulty))
    wrong = next(bad for good, bad in zip(*ends, strict=True) if good["answer"] != bad["answer"])
    found = why(faulty[: wrong["seq"] + 1], wrong["goal"])
    cited = [faulty[each.event] for each in found.result]
    taken = set(map(sentence, guarded))
    prevented = {each["event"] for each in cited if sentence(each) not in taken}
    assert prevented & {"provisional.hit", "global.hit", "fixpoint.unchecked"}


def test_the_command_also_shows_where_the_guard_would_have_acted():
    path = FIXTURES / "guards/truth/clear-on-rerun.goals"
    shown = cli("why", path, "--without", "clear-on-rerun").stdout
    assert "on:  Provisional entry #1 for C is dropped: its head B runs again" in shown


def test_an_inner_request_is_not_taken_for_the_query():
    found = why(events_of("a :- b. a :- yes. b :- a. ?- a @ 1"), "a")
    assert [each.sentence for each in found.result] == [
        "The query a is yes",
        "a is yes: the candidate `a :- yes` needs nothing more",
    ]


def test_a_rerun_is_followed_back_to_the_run_before():
    found = why(events_of(newsolver.load(FIXTURES / "caches/rerun-to-a-fixpoint.goals")), "A")
    assert (found.ground, found.result[-1].sentence[-8:]) == ("fact", "has `no`")


def test_a_large_cycle_is_explained_briefly_by_the_numbers_of_its_full_log():
    program, history = newsolver.parse(shapes.as_goals("web", 150)), History()
    list(newsolver.Solver(program, sinks=[history]).run())
    assert history.ignores
    events, found = events_of(program), explain(history)
    assert_borne_out(found.result, events)
    assert (found, len(found.result) <= 25) == (why(events), True)


@settings(max_examples=150)
@given(runs(), st.booleans())
def test_what_diff_shows_as_shared_is_equal_in_both_runs(run, under_other_rules):
    program, rules, without = run
    other = "rustc-1.100" if under_other_rules else rules
    one = events_within_budget(program, rules=rules)
    two = events_within_budget(program, rules=other, without=without)
    difference = first_difference(one, two)
    if difference is None:
        stored = ([e for e in each if e["event"] == "global.insert"] for each in (one, two))
        facts = [
            [(e["nested_goals"], e["overflowed"] or e["required_depth"]) for e in s] for s in stored
        ]
        assert facts[0] == facts[1]
        return
    for event in difference.context:
        (twin,) = (theirs for ours, theirs in difference.before if ours is event)
        assert (twin is two[twin["seq"]], sentence(twin)) == (True, sentence(event))


def test_diff_parts_at_what_is_stored():
    path = FIXTURES / "guards/truth/propagate-depth.goals"
    lines = cli("diff", path, "--without", "propagate-depth").stdout.splitlines()
    assert [line[0] for line in lines if "global.insert" in line] == ["-", "+"]


def test_diff_shows_the_same_decision_on_other_facts_twice():
    done = cli("diff", "-", "--syntax", "goals", "--depth", 1, "--depth", 9, stdin="a :- b. b :- c")
    assert [line[0] for line in done.stdout.splitlines() if "b is pushed" in line] == ["<", ">"]


GOALS = "--syntax", "goals"
CHAIN = """struct A {} struct B {}
trait P {} trait Q {} trait R {} trait S {}
impl R for A {}
impl<T> Q for T where T: R {}
impl<T> P for T where T: Q {}
forall<T> { T: S if not { T: Q } }
"""


@pytest.mark.parametrize("engine", ["recursive", "slg"])
@pytest.mark.parametrize(("goal", "ground"), [("B: P", "B: R"), ("A: S", "A: R")])
def test_on_chalks_engines_why_goes_down_to_the_ground(engine, goal, ground):
    done = cli("why", "-", goal, "--syntax", "chalk", "--engine", engine, stdin=CHAIN)
    assert ground in done.stdout
    assert "asked for never" not in done.stdout


def test_a_negation_that_rests_on_a_cache_hit_names_it():
    text = f"{CHAIN}?- A: Q\n?- A: S\n"
    lines = cli("why", "-", "--syntax", "chalk", "--engine", "recursive", stdin=text).stdout
    assert "A: Q" in lines
    assert not re.search(r"not \{[^\n]*needs nothing more", lines)


def test_a_head_that_ran_twice_is_said_to():
    assert "evaluated once, in 2 runs." in cli("why", "-", *GOALS, stdin="A :- A, no").stdout


def test_an_event_that_does_not_exist_is_refused():
    done = cli("why", "-", *GOALS, "--at", 999, stdin="A :- A")
    assert (done.returncode, "999" in done.stderr) == (2, True)


def test_why_and_diff_speak_json():
    path = FIXTURES / "caches/bail-taints-entries.goals"
    assert json.loads(cli("why", path, "C", "--json").stdout)["goal"] == "C"
    done = cli("diff", path, "--rules", "1.85", "--rules", "1.96", "--json")
    found = json.loads(done.stdout)
    assert (found["differ"], found["stack"]) == (True, ["a", "B"])
