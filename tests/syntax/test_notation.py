import pytest
from hypothesis import given
from support import results

import newsolver
from newsolver.fuzz import strategies
from newsolver.syntax.goals.writer import write_program


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A :- B\nB", ["yes"]),
        ("A :- B. B. ?- B. ?- c", ["yes", "no"]),
        ("a :- b, # why\n\n  // more\n  c\nb\nc :- maybe", ["maybe:ambiguity"]),
        ("Été :- Été", ["yes"]),
        ("été :- e\u0301te\u0301", ["maybe:cycle"]),
        ("目标 :- 目标", ["maybe:cycle"]),
        ("yesterday :- nothing, island\nnothing\nisland", ["yes"]),
        ("a :- maybe, a", ["maybe:cycle"]),
        ("env a :- no\na :- yes", ["yes"]),
        ("a :- yes\nenv a :- maybe", ["maybe:ambiguity"]),
        ("%depth 0\na :- b\nb\n?- a\n?- a @ 1", ["maybe:depth", "yes"]),
        ("%rules rustc-1.96 # newer\na :- not b, coinductive a is yes\nb :- no", ["yes"]),
    ],
)
def test_programs_read_as_the_notation_says(text, expected):
    assert results(text) == expected


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("A :- B\nB :- C D", 2, 8, "found `D`"),
        ("A :- B,", 1, 8, "end of the input"),
        ("A :-\nB", 1, 5, "end of the line"),
        ("is :- A", 1, 1, "reserved word `is`"),
        ("A :- B & C", 1, 8, "unexpected character `&`"),
        ("A :- B→C", 1, 6, "not a name"),
        ("%rules rustc-1.86", 1, 1, "unknown rules"),
        ("%dept 3", 1, 1, "did you mean `depth`"),
        ("%fixpoint-limit 0", 1, 1, "at least 1"),
        ("?- A @ -1", 1, 8, "whole number"),
        ("?- A => perhaps", 1, 6, "unknown result"),
        ("A\n%remove A :- B\n?- A", 2, 9, "no clause `A :- B`"),
        ("A\n?- A\n%add B", 3, 1, "no query follows"),
    ],
)
def test_an_error_names_its_place_and_shows_the_line(text, line, column, words):
    with pytest.raises(newsolver.Error, match=words) as raised:
        newsolver.parse(text)
    assert str(raised.value).startswith(f"<text>:{line}:{column}: ")
    assert text.split("\n")[line - 1] in str(raised.value)


def test_a_literal_that_the_rules_lack_names_the_rules_that_have_it():
    with pytest.raises(
        newsolver.UnsupportedError, match=r"2:1: `not a` needs the rules rustc-1.96"
    ):
        results("a\nb :- not a")


def test_an_undefined_goal_is_no_and_suggests_the_near_name():
    program = newsolver.parse("A :- c\nC")
    assert results("A :- c\nC") == ["no"]
    assert "`c` has no clause, so it is `no`; did you mean `C`?" in program.warnings()[0]


@given(strategies.programs("rustc-1.96"))
def test_a_written_program_reads_back_the_same(program):
    again = newsolver.parse(write_program(program))
    assert [c.meaning for c in again.clauses] == [c.meaning for c in program.clauses]
    assert [q[:3] for q in again.queries] == [q[:3] for q in program.queries]
    assert again.settings == program.settings
