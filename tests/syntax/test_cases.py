import pytest
from support import events_of, named, results

import newsolver
from newsolver.syntax.goals.writer import write_program

BRANCHES = """%case a :- b is yes [1], c is yes => yes
%case a :- b is yes [2] => maybe:cycle
a :- maybe
c
"""


@pytest.mark.parametrize(
    ("b", "result", "requests"),
    [("yes [1]", "yes", 3), ("yes[2]", "maybe:cycle", 2), ("yes", "maybe:ambiguity", 2)],
)
def test_a_goal_follows_the_case_that_fits_and_else_its_clauses(b, result, requests):
    answer = newsolver.Solver(newsolver.parse(f"{BRANCHES}%case b => {b}")).solve("a")
    assert (answer.result, answer.requests) == (result, requests)


def test_a_clause_sees_only_the_kind_of_a_result():
    assert results("a :- b, b is yes\n%case b => yes [1]\n?- a\n?- b") == ["yes", "yes"]


@pytest.mark.parametrize(
    ("result", "ending"),
    [("maybe:cycle", "reached"), ("maybe:cycle [0]", "bail"), ("maybe:cycle [1]", "rerun")],
)
def test_constraints_decide_how_a_head_ends(result, ending):
    events = events_of(f"%case a :- a is maybe:cycle => {result}", rules="rustc-1.96")
    assert next(e for e in events if e["event"].startswith("fixpoint"))["event"].endswith(ending)


@pytest.mark.parametrize(("word", "reruns"), [("", 1), ("discarded ", 0)])
def test_the_cycles_of_a_discarded_step_do_not_count(word, reruns):
    text = f"A :- B, no\n%case B :- {word}A is yes => yes\n%case B :- A is no => yes"
    assert len(named(events_of(text, rules="rustc-1.96"), "fixpoint.rerun")) == reruns


def test_a_normalizing_goal_takes_no_depth_from_1_100_on():
    text = "%depth 0\n%normalizing b\na :- b\nb"
    assert results(text, rules="rustc-1.96") + results(text, rules="rustc-1.100") == [
        "maybe:depth",
        "yes",
    ]


def test_cases_are_written_as_they_are_read():
    text = (
        "%normalizing b\n%case a :- discarded forced b is maybe:depth [3] => no\nb :- yes\n?- a\n"
    )
    assert write_program(newsolver.parse(text)) == text


def test_an_edit_of_a_case_drops_what_used_it():
    solver = newsolver.Solver(newsolver.parse("a :- b\nb"))
    assert solver.solve("a").result == "yes"
    solver.update(newsolver.parse("a :- b\nb\n%case b => no"))
    assert solver.solve("a").result == "no"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("%case", "1:1: expected a goal"),
        ("%case a :- b => yes", "1:12: expected a goal, `is` and a result"),
        ("%case a :- b is yes", "1:20: expected `=>` and a result"),
        ("%case a => no [1]", "`no` has no constraints"),
        ("%case yes => no", "`yes` is not a name"),
    ],
)
def test_a_bad_case_is_refused_at_its_place(line, words):
    with pytest.raises(newsolver.Error, match=words):
        newsolver.parse(line)
