import pytest
from fake_traces import (
    RECORDED,
    events_of_trace,
    extractions,
    random_programs,
    replayed,
    requests_in,
    trace_of,
)
from support import events_of, named

from newsolver.errors import UsageError
from newsolver.search_graph.experiments import EXPERIMENTS

UNLOGGED = ("fixpoint.bail", "provisional.rebase", "provisional.taint", "provisional.drop")


def unlogged(events):
    chosen = (each for each in events if each["event"] in (*UNLOGGED, "global.refuse"))
    return [(e["event"], e["goal"].removeprefix("(): "), e.get("reason")) for e in chosen]


@pytest.mark.parametrize("rules", ["rustc-1.96", "rustc-1.100"])
def test_a_replay_supplies_what_the_trace_leaves_out(rules):
    supplied = set()
    for program in random_programs(200, rules):
        ours, replay = events_of(program), events_of_trace(trace_of(program, rules), rules)
        assert named(replay, "trace.diverge") == []
        assert requests_in(replay) == requests_in(ours)
        if all(query.depth == 128 for query in program.queries):
            assert unlogged(replay) == unlogged(ours)
            supplied |= {each[0] for each in unlogged(ours)}
    assert len(supplied) >= 4


@pytest.mark.parametrize("rules", ["rustc-1.96", "rustc-1.100"])
def test_the_rules_that_fit_are_chosen(rules):
    trace = trace_of("A :- B\nB :- A", rules)
    assert (replayed(trace).rules, replayed(trace).player.divergences) == (rules, [])
    other = "rustc-1.96" if rules == "rustc-1.100" else "rustc-1.100"
    assert replayed(trace, other).player.divergences[0].recorded.startswith("the required depth")


def test_a_patch_shows_where_it_changes_a_decision_and_the_replay_goes_on():
    program = "A :- b, C\nb :- C, b\nC :- b, A\n?- A\n?- C"
    patched = trace_of(program, without=["taint-on-bail"])
    first, *_ = replayed(patched, "rustc-1.96").player.divergences
    assert first[:2] == (1, 7)
    assert (first.goal, first.stack) == ("(): C", ("(): A",))
    assert first.recorded == "a provisional hit (yes; head at depth 0, coinductive path)"
    assert first.replayed == "a provisional hit (maybe:cycle; head at depth 0, coinductive path)"
    assert "<() as C>" in patched.splitlines()[first.line - 1]
    ours = events_of(program, rules="rustc-1.96", without=["taint-on-bail"])
    assert requests_in(events_of_trace(patched, "rustc-1.96")) == requests_in(ours)
    assert replayed(patched, "rustc-1.96", ["taint-on-bail"]).player.divergences == []


@pytest.mark.parametrize("name", [*(k for k, e in EXPERIMENTS.items() if e.replays), "rustc-1.85"])
def test_any_variant_keeps_to_the_trace(name):
    arguments = (name,) if name.startswith("rustc") else ("rustc-1.96", (), [name])
    for program in random_programs(30):
        ours = requests_in(events_of_trace(trace_of(program), *arguments))
        assert [each[:3] for each in ours] == [e[:3] for e in requests_in(events_of(program))]


def test_an_experiment_that_cannot_replay_a_trace_is_refused():
    trace = trace_of(next(iter(random_programs(1))))
    with pytest.raises(UsageError, match="--extract"):
        replayed(trace, "rustc-1.96", (), ["one-fixpoint-per-cycle"])


def test_goals_that_print_alike_are_told_apart_unless_strict():
    trace = RECORDED["two-goals-print-alike.rust-analyzer"]["trace"]
    assert replayed(trace).reference.names.look_alikes == 3
    assert any(each.get("goal", "").endswith(" #2") for each in events_of_trace(trace))
    first = replayed(trace, is_strict=True).player.divergences[0]
    assert (first.recorded, first.replayed[:12]) == ("an evaluation", "a global hit")


def test_a_twin_that_asks_for_other_goals_is_not_taken_for_the_first():
    """No entry of `A1` fits `A2`. Taken for `A1`, it would make those entries unusable."""
    program = "A1 :- b\nA2 :- c, A1\nb :- d\nc\nd\n?- A1 @ 1\n?- A2 @ 2"
    replay = replayed(trace_of(program).replace("A1", "A").replace("A2", "A"))
    assert replay.player.divergences == []
    assert (replay.reference.names.look_alikes, replay.reference.names.uncertain_hits) == (1, 0)


def test_a_hit_of_an_entry_from_before_the_trace_is_taken_on_trust():
    lines = trace_of("a :- b\nb :- c\nc\n?- b\n?- a").splitlines(keepends=True)
    late = "".join(lines[6:])
    replay = replayed(late)
    assert (replay.player.divergences, replay.reference.names.unseen_hits) == ([], 1)
    assert replayed(late, is_strict=True).player.divergences[0].replayed == "an evaluation"
    assert extractions(late)[0].agreement.parting is None


def test_a_search_inside_a_request_has_a_stack_of_its_own():
    outer, inner = trace_of("a").splitlines(True), trace_of("B :- B").splitlines(True)
    clause = "caller_bounds: [TraitPredicate(<u8 as Other>, polarity:Positive)]"
    inner = ["  " + line.replace("caller_bounds: []", clause) for line in inner]
    events = events_of_trace("".join([outer[0], *inner, *outer[1:]]))
    assert named(events, "trace.diverge") == []
    listed = [tuple(each[:2]) for each in requests_in(events)]
    assert listed == [(0, "goal.enter"), (1, "goal.enter"), (2, "cycle")]
    assert named(events, "cycle")[0]["head_depth"] == 1


def test_the_depth_of_a_root_is_read_off_its_overflow():
    trace = trace_of("a :- b\nb :- c\nc :- d\nd\n?- a @ 2\n?- a @ 1\n?- a @ 2\n?- a @ 300")
    starts = named(events_of_trace(trace), "query.start")
    assert [each["available_depth"] for each in starts[:3]] == [2, 1, 2]
    assert replayed(trace).player.divergences == []
