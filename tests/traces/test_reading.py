import gzip
import lzma

import pytest
from fake_traces import (
    RECORDED,
    events_of_trace,
    extractions,
    input_of,
    opened,
    replayed,
    requests_in,
    trace_of,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from support import named

import newsolver
from newsolver.traces import Replay
from newsolver.traces.debug_text import Texts
from newsolver.traces.profile.summary import Summary
from newsolver.traces.spelling import env_text, input_text, result_text

SMALL = [name for name, each in RECORDED.items() if len(each["trace"]) < 240_000]
SAMPLE = RECORDED["cycles-3.rustc"]


@pytest.mark.parametrize("name", RECORDED)
def test_a_recorded_trace_gives_its_requests(name):
    events = events_of_trace(RECORDED[name]["trace"])
    assert requests_in(events) == RECORDED[name]["requests"]
    assert named(events, "trace.diverge") == []
    replay = replayed(RECORDED[name]["trace"])
    assert (replay.player.unchecked_roots, replay.trace.is_cut_off) == (0, False)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: lzma.compress(text.encode()),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.rstrip().encode(),
        lambda text: text.replace("\n", "\nwarning: caf\xe9\n --> lib.rs:1:1\n").encode("cp1252"),
    ],
)
def test_it_reads_the_same_however_it_was_saved(saved):
    assert requests_in(events_of_trace(saved(SAMPLE["trace"]))) == SAMPLE["requests"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no trace of the search graph"),
        ("error[E0277]: the trait bound\n", "no trace of the search graph"),
        ("warning: … the static max level is `info`\n", "rust.debug-logging = true"),
    ],
)
def test_what_is_no_trace_is_refused(text, words):
    with pytest.raises(newsolver.Error, match=words):
        list(opened(text))


def test_a_damaged_archive_is_read_so_far():
    warnings = []
    trace = opened(gzip.compress(SAMPLE["trace"].encode())[:-300], warnings)
    assert list(trace)
    assert warnings == ["t.log: the archive is cut off or damaged; read so far"]


@settings(max_examples=120)
@given(st.sampled_from(SMALL), st.floats(0.1, 1))
def test_a_trace_cut_at_its_end_gives_the_requests_so_far(name, share):
    text = RECORDED[name]["trace"]
    events = events_of_trace(text[: int(len(text) * share) + 8_000])
    assert named(events, "trace.diverge") == []
    found = [each[:2] for each in requests_in(events)]
    assert found == [each[:2] for each in RECORDED[name]["requests"]][: len(found)]


@settings(max_examples=120)
@given(st.sampled_from([each for each in SMALL if "alike" not in each]), st.floats(0, 0.6))
def test_a_trace_cut_at_its_start_has_no_divergence_where_that_shows(name, share):
    text = RECORDED[name]["trace"]
    replay = replayed(text[int(len(text) * share) :])
    excused = {1} if replay.trace.hides_a_missing_start else set()
    assert {each.root for each in replay.player.divergences} <= excused


def test_the_stack_is_known_where_a_trace_stops():
    lines = trace_of("a :- b\nb :- c, d\nc\nd :- e\ne").splitlines(keepends=True)
    replay = replayed("".join(lines[:7]))
    assert replay.trace.is_cut_off
    stack = [input_text(each.input) for each in replay.roots[0].unfinished()]
    assert stack == ["(): a", "(): b", "(): d", "(): e"]


@st.composite
def garbled(draw):
    lines = RECORDED[draw(st.sampled_from(SMALL))]["trace"].splitlines(keepends=True)
    index = st.integers(0, len(lines) - 1)
    swaps = ["depth 1/depth 7", "depth=1/depth=99999", "false/true", "Yes/Maybe", "{0:/{9:", ")/"]
    swaps += ["Unknown/Inductive", "index=0/index=5", "provisional cache hit/global cache hit"]
    for _ in range(draw(st.integers(1, 8))):
        at, other = draw(index), lines[draw(index)]
        line = lines[at]
        cut = draw(st.integers(0, len(line)))
        noisy = line[:cut] + draw(st.text(max_size=4)) + line[cut:]
        swapped = (line.replace(*each.split("/")) for each in swaps)
        lines[at] = draw(st.sampled_from(["", other, other + line, line[:cut], noisy, *swapped]))
    return "".join(lines)


@settings(max_examples=150)
@given(garbled(), st.sampled_from([None, "rustc-1.85", "rustc-1.100"]))
def test_a_garbled_trace_gives_a_result_or_a_clear_error(text, rules):
    summary, events = Summary(), []
    try:
        replay = Replay(opened(text), rules)
        replay.watch(summary)
        replay.log_to([events.append])
        for root in replay:
            summary.add(root)
        assert summary.requests > 0
        assert events[0]["event"] == "log.header"
        assert all(newsolver.parse(each.text).queries for each in extractions(text))
    except newsolver.Error as error:
        assert str(error).startswith("t.log")


SEND = 'Binder { value: AutoTrait(TraitId("Send")), bound_vars: [] }'
ALIAS = "AliasTerm { args: [u8], def_id: DefId(0:4 ~ lib[5f1c]::Tr::Is), .. }"


@pytest.mark.parametrize(
    ("predicate", "shown"),
    [
        ("TraitPredicate(Vec<u8, Global>: Send, polarity:Positive)", "Vec<u8>: Send"),
        ("TraitPredicate(u8: Add<[u16]>, polarity:Negative)", "u8: !Add<u16>"),
        (
            "TraitPredicate(<std::vec::Vec<u8> as std::marker::Send>, polarity:Positive)",
            "Vec<u8>: Send",
        ),
        (f"NormalizesTo({ALIAS}, ^c_0)", "<u8 as Tr>::Is normalizes-to ?0"),
        (f"WellFormed(dyn [{SEND}] + 'static)", "dyn Send + 'static well-formed"),
        ("SomethingNew(u8, [1])", "SomethingNew(u8, [1])"),
    ],
)
def test_a_goal_is_shown_as_a_person_writes_it(predicate, shown):
    assert input_text(Texts().input(input_of(predicate))) == shown


@pytest.mark.parametrize("form", ["rust-analyzer", "rustc-solver"])
def test_where_clauses_and_bindings_are_shown(form):
    root = next(iter(opened(RECORDED[f"projection-under-where-clauses.{form}"]["trace"]))).request
    assert env_text(root.input).endswith(": Tr, T0: Id")
    assert result_text(root.result).startswith("yes [?1 := W<W<")
