"""Goals and programs as books and notes write them, and slips in expectations."""

import json

import pytest
from support import cli, results

import newsolver

ITEMS = "trait Tidy { } impl<T: Tidy> Tidy for Vec<T> { } impl Tidy for u8 { } impl Tidy for i8 { }"
IN_MAIN = f"#![allow(unused)]\nfn main() {{\n{ITEMS}\n}}\n"
CLAUSES = """forall<T> { Implemented(Vec<T>: Tidy) :- Implemented(T: Tidy) }
Implemented(u8: Tidy)
Implemented(i8: Tidy)"""


@pytest.mark.parametrize(
    ("text", "syntax", "engine"),
    [
        *((text, "rust", engine) for text in (ITEMS, IN_MAIN) for engine in ("next", "recursive")),
        *(
            (text, "chalk", "recursive")
            for text in (ITEMS, IN_MAIN, CLAUSES, f"```\n{CLAUSES}\n```")
        ),
        (CLAUSES, "chalk", "slg"),
    ],
)
def test_the_spellings_of_chalks_book(text, syntax, engine):
    solver = newsolver.Solver(newsolver.parse(text, syntax), engine)
    goals = {
        "Implemented(Vec<u8>: Tidy)": "yes",
        "Solve(Implemented(Vec<u64>: Tidy))": "no",
        "Vec<?X>: Tidy": "maybe",
        "Implemented(Vec<?X>: Tidy)": "maybe",
    }
    assert {goal: solver.solve(goal).verdict for goal in goals} == goals


@pytest.mark.parametrize("syntax", ["rust", "chalk"])
def test_a_named_unknown_is_one_type(syntax):
    program = newsolver.parse("trait A { } impl A for (u8, i8) { }", syntax)
    solver = newsolver.Solver(program, "recursive")
    assert [solver.solve(f"(?X, ?{name}): A").verdict for name in "XY"] == ["no", "yes"]


def test_a_diagram_of_goals_is_a_scenario():
    assert results("graph TB\n    A --> B\n    B --> A\n    B --> c\n") == ["yes"]
    assert results("graph TB\n    a --> b\n    b --> a\n") == ["maybe:cycle"]


@pytest.mark.parametrize("command", ["solve", "compare", "log", "why", "view", "diff", "minimize"])
def test_each_command_takes_a_goal(command, tmp_path):
    (tmp_path / "book.rs").write_text(IN_MAIN)
    options = {"view": ["--out", "-"], "diff": ["--depth", 0, "--depth", 9]}
    options["minimize"] = ["--event", "candidate.try"]
    done = cli(command, tmp_path / "book.rs", "Vec<Vec<i8>>: Tidy", *options.get(command, ()))
    assert (done.returncode < 2, done.stderr) == (True, "")
    assert ("Tidy" if command == "minimize" else "i8>") in done.stdout.replace("\\u003c", "<")


def test_export_takes_a_goal():
    assert "is_b::<()>()" in cli("export", "-", "b", stdin="a :- b. b").stdout


def test_why_finds_a_goal_in_any_spelling(tmp_path):
    (tmp_path / "book.rs").write_text(IN_MAIN)
    cli("solve", tmp_path / "book.rs", "Vec<Vec<_>>: Tidy", "--log", tmp_path / "log")
    assert (
        "Vec<?0>: main::Tidy is"
        in cli("why", tmp_path / "log", "Implemented(Vec<?X>: Tidy)").stdout
    )
    chosen = cli("log", tmp_path / "log", "--goal", "Vec< ?X >:Tidy", "--json").stdout
    assert {json.loads(line)["goal"] for line in chosen.splitlines()} == {"Vec<?0>: main::Tidy"}


@pytest.mark.parametrize(
    ("comment", "status", "words"),
    [
        ("#=> not yse", 1, "names no possible result"),
        ("#=> not Unique", 1, "names no possible result"),
        ("#=> not maybe:cycle", 0, "1 passed"),
        ("# => no", 1, "expected no, got yes"),
        ("# => yse", 0, ":5: this comment is not checked"),
        ("# => no proof is needed", 0, "this comment is not checked"),
        ("%depth 3\n%depth 4", 0, ":6: this `depth` replaces the earlier one"),
    ],
)
def test_a_slip_in_a_test_does_not_pass_quietly(comment, status, words):
    done = cli("test", "-", stdin=f"a\nb\n?- a => yes\n?- b\n{comment}\n")
    assert done.returncode == status
    assert words in done.stdout + done.stderr


@pytest.mark.parametrize("syntax", ["rust", "chalk"])
def test_a_second_directive_is_warned_of_in_every_syntax(syntax):
    (warning,) = newsolver.parse("//% depth: 3\n//% depth: 4\n", syntax).warnings()
    assert "replaces the earlier one" in warning


def test_many_blank_lines_are_no_sign_of_a_test_of_chalks():
    program = newsolver.parse("\n" * 400_000 + "struct S;", "rust")
    assert list(program.adts) == ["S"]
