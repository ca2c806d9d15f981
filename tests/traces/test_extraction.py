import pytest
from fake_traces import RECORDED, extractions, random_programs, requests_in, trace_of
from support import events_of, named

import newsolver


def test_an_extracted_scenario_makes_the_decisions_of_its_root():
    texts = ""
    for program in random_programs(200):
        events = events_of(program)
        starts = [each["seq"] for each in named(events, "query.start")]
        spans = map(slice, starts, [*starts[1:], None])
        for extraction, span in zip(extractions(trace_of(program)), spans, strict=True):
            assert extraction.agreement.parting is None, extraction.text
            again = events_of(extraction.text)
            last = named(again, "query.start")[-1]["seq"]
            assert requests_in(again[last:]) == requests_in(events[span])
            texts += extraction.text
    assert all(words in texts for words in ("%case", "discarded", " @ ", "inductive "))


@pytest.mark.parametrize("name", RECORDED)
def test_each_root_of_a_recorded_trace_is_extracted(name):
    for extraction in extractions(RECORDED[name]["trace"]):
        assert extraction.agreement.parting is None
        program = newsolver.parse(extraction.text)
        assert program.warnings() == []
        results = [each.result for each in newsolver.Solver(program).run()]
        assert results == [query.expected for query in program.queries]


def test_constraints_are_kept_where_they_decide_and_else_said_to_be_left_out():
    kept = extractions(RECORDED["no-fixpoint.rust-analyzer"]["trace"])[0].text
    assert "%case Tr :- Tr is yes [1] => yes [2]" in kept
    assert len(named(events_of(kept), "fixpoint.overflow")) == 1
    simplified = extractions(RECORDED["projection-under-where-clauses.rust-analyzer"]["trace"])[0]
    assert "#   simplified to yes: yes [?1 := W<W<T0::Is>>]" in simplified.text
    assert "%case" not in simplified.text


def test_only_the_searches_that_a_root_depends_on_come_with_it():
    trace = trace_of("a :- b, c\nb\nc\nd\ne :- c\n?- a\n?- d\n?- e")
    assert [each.text for each in newsolver.parse(extractions(trace)[2].text).queries] == ["c", "e"]


def test_goals_that_take_no_depth_are_named_where_it_matters():
    program = "%normalizing b\n%depth 1\na :- b\nb :- c\nc :- d\nd"
    text = extractions(trace_of(program, "rustc-1.100"))[0].text
    assert "%rules rustc-1.100" in text
    assert "%normalizing normalizes" in text
    assert "NOT faithful" not in text


def test_a_scenario_that_parts_from_its_trace_says_so():
    extraction = extractions(trace_of("A :- B\nB :- A, no", without=["clear-on-rerun"]))[0]
    assert "the trace has provisional.hit" in extraction.agreement.parting
    assert "NOT faithful" in extraction.text
