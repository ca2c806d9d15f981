"""`newsolver test` and `--bless`."""

import pytest
from support import cli

RUST = "fn is<T: Copy>() {}\nfn main() {\n    is::<u8>();%s\n}\n"
CHALK = "trait A { }\nimpl A for u8 { }\n?- exists<T> {\n  T: A\n}\n%s"


def run(tmp_path, name, text, *options):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return cli("test", name, *options, cwd=tmp_path)


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("a.goals", "a :- a\n?- a => maybe", None),
        (
            "a.goals",
            "a :- a\n?- a => maybe:depth",
            "a.goals:2\n  a (rustc-1.85): expected maybe:depth",
        ),
        ("a.goals", "a :- a\n?- a\n#=> not yes in 1 evaluation", None),
        ("a.goals", "a\n?- a\n#=> yes in 2 evaluations", "got yes in 1 evaluation"),
        (
            "a.goals",
            "A :- b\nb :- A\n?- A => maybe\n#=> [rustc-1.96] no",
            "(rustc-1.96): expected no",
        ),
        ("a.goals", "a\n?- a\n#| - a => no", "-- a => no\n  +- a => yes"),
        ("a.rs", RUST % " //=> yes", None),
        ("a.rs", RUST % "\n    //=> no", "expected no, got yes"),
        ("a.chalk", CHALK % "//=> [slg] Unique; substitution [?0 := Uint(U8)]", None),
        ("a.chalk", CHALK % "//=> [recursive] Unique", "got Unique; substitution"),
    ],
)
def test_expectations_pass_or_fail_with_a_reason(name, text, complaint, tmp_path):
    done = run(tmp_path, name, text)
    assert done.returncode == (1 if complaint else 0)
    assert (complaint or "1 passed, 0 failed") in done.stdout


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("a.goals", "a :- a\n?- a => yes # why\n", "a :- a\n?- a => maybe:cycle # why\n"),
        ("a.goals", "a\n?- a @ 3. ?- a\n", "a\n?- a @ 3 => yes. ?- a => yes\n"),
        ("a.goals", "a", "a\n?- a => yes\n"),
        (
            "a.goals",
            "a\n?- a => yes\n#|\n\nb\n",
            "a\n?- a => yes\n#| - a => yes  [global #1: depth 0]\n\nb\n",
        ),
        ("a.goals", "a\n?- a\n#=> [slg] no  # hm\n", "a\n?- a\n#=> [slg] yes  # hm\n"),
        ("a.rs", RUST % "", RUST % " //=> yes"),
        ("a.rs", RUST % " // a byte", RUST % " // a byte //=> yes"),
    ],
)
def test_bless_rewrites_the_expectations_and_nothing_else(name, before, after, tmp_path):
    assert run(tmp_path, name, before, "--bless").returncode == 0
    assert (tmp_path / name).read_text() == after
    assert cli("test", name, cwd=tmp_path).returncode == 0


def test_bless_under_other_rules_writes_expectations_that_name_them(tmp_path):
    text = "A :- b\nb :- A\n?- A => maybe\n?- b\n#=> [rustc-1.96] no\n"
    run(tmp_path, "a.goals", text, "--bless", "--rules", "rustc-1.96")
    expected = "A :- b\nb :- A\n?- A => maybe\n#=> [rustc-1.96] yes\n?- b\n#=> [rustc-1.96] yes\n"
    assert (tmp_path / "a.goals").read_text() == expected


@pytest.mark.parametrize(
    ("name", "text"), [("a.rs", RUST % " is::<String>();"), ("a.goals", "a. ?- a. ?- b.")]
)
def test_bless_refuses_to_put_two_queries_comments_on_one_line(name, text, tmp_path):
    done = run(tmp_path, name, text, "--bless", "--trees")
    assert (done.returncode, (tmp_path / name).read_text()) == (2, text)
    assert "a line of its own" in done.stderr


def test_bless_keeps_the_encoding_and_the_line_ends(tmp_path):
    run(tmp_path, "a.goals", "é\r\n?- é => no\r\n".encode("utf-16"), "--bless")
    assert (tmp_path / "a.goals").read_bytes() == "é\r\n?- é => yes\r\n".encode("utf-16")


def test_blessed_rust_trees_do_not_change_when_they_move_the_impls(tmp_path):
    text = "fn main() { is::<u8>(); }\nfn is<T: A>() {}\ntrait A {}\nimpl A for u8 {}\n"
    run(tmp_path, "a.rs", text, "--bless", "--trees")
    assert "//| - u8: A => yes  [impl A for u8]" in (tmp_path / "a.rs").read_text()
    assert cli("test", "a.rs", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a\n?- a", "nothing was checked"),
        ("#=> yes\na\n?- a", "a.goals:1: this expectation follows no query"),
        ("a\n?- a\n#=> [without rebasing] yes", "a.goals:3: unknown guard"),
    ],
)
def test_a_run_that_cannot_check_is_no_pass(text, words, tmp_path):
    done = run(tmp_path, "a.goals", text)
    assert done.returncode == 2
    assert words in done.stderr


def test_a_broken_file_does_not_stop_the_others_and_is_not_rewritten(tmp_path):
    (tmp_path / "a.goals").write_text("a :- ,")
    (tmp_path / "b.goals").write_text("b\n?- b => no")
    done = cli("test", "--bless", tmp_path)
    assert (done.returncode, (tmp_path / "a.goals").read_text()) == (2, "a :- ,")
    assert (tmp_path / "b.goals").read_text() == "b\n?- b => yes"
