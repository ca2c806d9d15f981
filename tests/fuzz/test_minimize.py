"""`newsolver minimize`, on `.goals` and on Rust."""

import pytest
from click.testing import CliRunner
from crates import items
from support import ACCEPTS_ALL, FIXTURES, cli, needs_posix, needs_rustc, results

import newsolver
from newsolver.cli.minimize import minimize
from newsolver.review import families
from newsolver.shrinking import scenarios as minimizing

NOISE = "".join(f"n{i} :- n{i + 1}, A\nA :- no, n{i}\n" for i in range(20))


@pytest.mark.parametrize(
    ("options", "most_clauses", "shows"),
    [
        (
            ["--without", "clear-on-rerun"],
            4,
            lambda text: results(text, without=["clear-on-rerun"]) != results(text),
        ),
        (
            ["--event", "fixpoint.rerun"],
            1,
            lambda text: "rerun" in cli("solve", "-", stdin=text).stdout,
        ),
        (
            ["--disagree", "without rerun-all-heads"],
            4,
            lambda text: results(text, without=["rerun-all-heads"]) != results(text),
        ),
    ],
)
def test_minimize_keeps_what_it_is_asked_to(options, most_clauses, shows):
    scenario = "A :- B\nA :- C\nB :- C, x, no\nC :- B, A, x\nx\n" + NOISE
    text = cli("minimize", "-", *options, stdin=scenario).stdout
    assert len(newsolver.parse(text).clauses) <= most_clauses
    assert shows(text)


def test_minimize_can_end_within_what_exports():
    text = cli("minimize", "-", "--exportable", stdin="A :- b, c is no\nenv b :- A\nc :- no").stdout
    assert cli("export", "-", stdin=text).returncode == 0
    assert results(text) != results(text, rules="rustc-1.96")


def test_minimize_shrinks_rust_too():
    path = FIXTURES / "rust/taint-is-needless.rs"
    text = cli("minimize", path, "--event", "provisional.taint").stdout
    assert text.count("impl<") < path.read_text().count("\nimpl<")
    assert "tainted" in cli("solve", "-", "--syntax", "rust", stdin=text).stdout


def test_minimize_says_when_there_is_nothing_to_keep():
    done = cli("minimize", "-", stdin="A :- A")
    assert (done.returncode, done.stdout) == (2, "")
    assert "nothing to keep" in done.stderr


def test_a_fault_hidden_among_other_items_comes_out_in_a_few_lines():
    fault = (FIXTURES / "questions/typed-queries.rs").read_text()
    others = items(16).splitlines(keepends=True)
    original = "".join((*others[:24], fault, *others[24:]))
    text = cli("minimize", "-", "--syntax", "rust", "--error", "E0277", stdin=original).stdout
    report = newsolver.check(newsolver.parse(text, "rust"))
    assert text.count("\n") <= 20
    assert report.unchecked == ()
    assert {(each.code, "AppearsOn" in each.message) for each in report.errors} == {("E0277", True)}


@needs_rustc
@pytest.mark.parametrize(
    ("name", "aim"),
    [
        ("rust/taint-is-needless", ("--event", "provisional.taint")),
        ("questions/handlers-from-a-macro", ()),
        ("questions/callbacks", ()),
        ("questions/addition-of-types", ("--work", 10)),
    ],
)
def test_rustc_rejects_the_result_for_no_new_reason(name, aim):
    done = cli("minimize", FIXTURES / f"{name}.rs", *aim, "--confirm")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "fn main()" in done.stdout
    assert len(done.stdout) < len((FIXTURES / f"{name}.rs").read_text()) * 0.8


def test_parameters_go_together_with_their_arguments():
    text = "trait A<X, Y> {}\nfn f<T: A<u8, i8>, U>(_: T, _: U) {}\nfn main() { f(1u8, 2); }"
    done = cli("minimize", "-", "--syntax", "rust", "--error", "E0277", stdin=text)
    assert done.stdout.splitlines()[1:] == [
        "trait A {}",
        "fn f<T: A>(_: T) {}",
        "fn main() { f(1u8); }",
    ]


def test_minimize_keeps_an_amount_of_work():
    scenario = families.provisional_cache(12) + NOISE
    text = cli(
        "minimize", "-", "--without", "provisional-cache", "--work", 30, stdin=scenario
    ).stdout
    program = newsolver.parse(text)
    assert len(program.clauses) < 20
    assert next(newsolver.Solver(program, without=["provisional-cache"]).run()).evaluations >= 30


@needs_posix
def test_minimize_keeps_a_disagreement_with_the_compiler(tmp_path):
    """This compiler rejects only the last line, which is how rustc says that all is well."""
    fake = tmp_path / "rustc"
    fake.write_text(
        f'#!/bin/sh\n[ "$1" = --version ] && echo rustc 1.96.0 && exit\n{ACCEPTS_ALL}\n'
    )
    fake.chmod(0o755)
    options = "--syntax", "rust", "--disagree", "rustc", "--rustc", fake
    done = cli("minimize", "-", *options, stdin="struct Fine(u8);\nstruct Bad(u8, str, u8);\n")
    assert done.stdout.splitlines()[1:] == ["struct Bad(str, u8);"]


def test_an_interrupt_keeps_the_smallest_so_far(tmp_path, monkeypatch):
    def interrupted(program, is_interesting):
        assert is_interesting(newsolver.parse("A :- A, no\nz :- yes\n?- A"))
        raise KeyboardInterrupt

    monkeypatch.setattr(minimizing, "reduce_ground", interrupted)
    (tmp_path / "a.goals").write_text(f"A :- A, no\n{NOISE}?- A")
    arguments = [tmp_path / "a.goals", "--event", "fixpoint.rerun", "--out", tmp_path / "b.goals"]
    assert CliRunner().invoke(minimize, list(map(str, arguments))).exit_code
    assert len(newsolver.load(tmp_path / "b.goals").clauses) == 2


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("binder-loses-its-brackets", "where H: Hums {}"),
        ("default-keeps-a-property-not-the-error", "// `check` reports E0277."),
        ("e0308-drifts-to-an-emptied-body", "let passed: bool = score;"),
    ],
)
def test_a_rust_file_keeps_its_own_error_and_stays_rust(name, kept):
    assert kept in cli("minimize", FIXTURES / f"triage/minimize-{name}.rs").stdout
