"""`check` gives no wrong answer: what it cannot know is unchecked, and nothing else is."""

import re
from pathlib import Path

import pytest
from support import FIXTURES

import newsolver
from newsolver.checking import crate
from newsolver.logic.types import terms

FAILING = "fn bad() -> u8 { 'c' }\n"


def checked(text, **options):
    return newsolver.check(newsolver.parse(text, "rust"), **options)


def codes(report):
    return {each.code or "error" for each in report.errors}


def snippets():
    """Each follows a line `--- CODES`, with what rustc 1.96 reports for it."""
    for path in sorted(Path(__file__).with_name("snippets").iterdir()):
        parts = re.split(r"(?m)^--- (.*)\n", path.read_text())[1:]
        for number, (expected, text) in enumerate(zip(parts[::2], parts[1::2], strict=True), 1):
            yield pytest.param(expected, text, id=f"{path.stem}-{number}")


@pytest.mark.parametrize(("expected", "text"), list(snippets()))
def test_a_snippet_gets_the_compilers_verdict(expected, text):
    report, (theirs, _, may_be_unchecked) = checked(text, effort=0), expected.partition(", ")
    verdict = "passes" if theirs == "passes" else "fails"
    assert report.verdict in (verdict, "incomplete" if may_be_unchecked else verdict)
    assert codes(report) <= set(theirs.split())


@pytest.mark.parametrize(
    ("flags", "text", "verdict"),
    [
        ("-O", f"#[cfg(debug_assertions)] {FAILING}", "passes"),
        ("-g", f"#[cfg(debug_assertions)] {FAILING}", "fails"),
        ("-Zcrate-attr=recursion_limit=\"2\"", "fn f(x: [[[[[&u8; 1]; 1]; 1]; 1]; 1]) { g(x) } "
         "fn g(_: impl Send) {}", "fails"),
        ("-Zmin-recursion-limit=64", "#![recursion_limit = \"2\"]\nfn g(_: impl Send) {} "
         "fn f(x: [[[[[&u8; 1]; 1]; 1]; 1]; 1]) { g(x) }", "passes"),
        ("--crate-type=bin", "fn main() -> u8 { 0 }", "fails"),
        ("--crate-type lib", "fn main() -> u8 { 0 }", "passes"),
        ("--test", "fn main() -> u8 { 0 }", "passes"),
        ("-Zassume-incomplete-release", "fn f() {}", "incomplete"),
    ],
)  # fmt: skip
def test_a_flag_is_honoured_or_unchecked(flags, text, verdict):
    assert checked(f"//@ compile-flags: {flags}\n{text}").verdict == verdict


@pytest.mark.parametrize(
    ("name", "attribute", "verdict"),
    [
        ("main.rs", "", "fails"),
        ("main.rs", '#![crate_type = "lib"]', "passes"),
        ("main.rs", "#![no_main]", "passes"),
        ("lib.rs", "", "passes"),
        ("lib.rs", '#![crate_type = "bin"]', "fails"),
    ],
)
def test_only_a_program_limits_what_main_returns(name, attribute, verdict, tmp_path):
    (tmp_path / name).write_text(f"{attribute}\nfn main() -> u8 {{ 0 }}")
    assert newsolver.check(newsolver.load(tmp_path / name)).verdict == verdict


def test_an_impl_that_cannot_be_read_may_make_a_bound_hold():
    text = "trait A {} struct S; fn g(_: impl A) {} fn f() { g(S) }\n"
    assert checked(text).verdict == "fails"
    assert checked(text + "other::implement!(A for S);").verdict == "incomplete"


def test_a_failure_of_our_own_leaves_one_item_unchecked(monkeypatch):
    check_item = crate._check_item

    def broken(session, item, *others):
        return 1 / 0 if item.name.endswith("Odd") else check_item(session, item, *others)

    monkeypatch.delenv("NEWSOLVER_TRACEBACK")
    monkeypatch.setattr(crate, "_check_item", broken)
    report = checked(f"struct Odd;\n{FAILING}")
    assert [(each.line, each.code) for each in report.errors] == [(2, "E0308")]
    assert [(each.line, "please report" in each.construct) for each in report.unchecked] == [
        (1, True)
    ]


@pytest.mark.parametrize(
    ("name", "burden"),
    [
        ("many-pending-goals-in-one-body-are-slow", "pending goals"),
        ("where-clauses-on-nested-aliases-outlast-rustc", "a large cycle"),
    ],
)
def test_a_slow_file_is_called_slow_with_its_cause(name, burden):
    report = newsolver.check(newsolver.load(FIXTURES / f"slow/{name}.rs"))
    assert (report.errors, report.slow_in_rustc, report.hotspots[0].burden) == ((), True, burden)


@pytest.mark.parametrize(("height", "width"), [(1, 1), (3, 300), (99, 1), (150, 2)])
def test_remembered_leaves_do_not_depend_on_what_was_asked_before(height, width):
    unknown, named = terms.variable(0), terms.parameter("T")
    of = terms.tuple_of(*[named, terms.STATIC, unknown] * width, terms.variable(1))
    for _ in range(height):
        of = terms.tuple_of(of, terms.parameter("U"))
    assert terms.leaves(of, terms.VARIABLES) == [unknown, terms.variable(1)]
    assert terms.leaves(of, terms.PARAMETERS) == [named, terms.parameter("U")]
    assert terms.leaves(of, terms.STATICS | terms.VARIABLES)[:2] == [terms.STATIC, unknown]
    assert terms.leaves(of, terms.PLACEHOLDERS) == []


def test_a_term_in_use_outlives_the_sweep_of_the_others():
    kept = terms.tuple_of(terms.scalar("kept"))
    terms.scalar("dropped")
    terms._forget_unused_terms()
    assert terms.tuple_of(terms.scalar("kept")) is kept
    assert (terms.Kind.SCALAR, "dropped", ()) not in terms._INTERNED
