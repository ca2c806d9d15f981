"""Tests and bug reports in chalk's own form, and Rust files on chalk's engines."""

import json

import pytest
from support import FIXTURES, cli

import newsolver

REPORT = FIXTURES / "chalk/as-a-bug-report.rs"


def scored(text, *options):
    return cli("test", "-", "--syntax", "chalk", *options, stdin=text)


def in_a_test(items, goal, answer, attribute=""):
    body = f'program {{ {items} }} goal {{ {goal} }} yields {{ expect![["{answer}"]] }}'
    return f"{attribute}\nfn t() {{ test! {{ {body} }} }}\n"


def test_each_form_of_expectation_is_met():
    done = cli("test", REPORT)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("3 agreed, 0 wrong, 0 not modelled") == 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('[["Unique"]]', '[["Uniq"]]'),
        ("slg(2, None)", "slg(9, None)"),
        ("recursive_default()", "recursive(30, 2)"),
        ("} yields_first {", "} yields_all {"),
        ('"Unique; substitution [], lifetime constraints []"', '"No possible"'),
    ],
)
def test_a_changed_expectation_or_limit_is_wrong(old, new):
    done = scored(REPORT.read_text().replace(old, new))
    assert (done.returncode, "FAILED <stdin>:" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("items", "goal", "construct"),
    [
        ("trait A { } closure c(self,) { }", "c: A", "closures"),
        ("trait A { } opaque type O: A = u8;", "O: A", "opaque types"),
        ("#[lang(unsize)] trait U<T> { }", "u8: U<u8>", "the lang item `unsize`"),
        ("", "Subtype(u8, u8)", "`Subtype` and variance"),
        ("", "for<'a> fn(&'a u8) = fn(&'static u8)", "`Subtype` and variance"),
        ("", "compatible { u8 = u8 }", "chalk's `compatible` mode"),
    ],
)
def test_what_is_not_modelled_is_named_and_the_rest_still_runs(items, goal, construct):
    done = scored(in_a_test(items, goal, "Unique") + in_a_test(items, "u8 = u8", "Unique"))
    assert (done.returncode, construct in done.stdout) == (2, True)
    assert "2 agreed, 0 wrong, 2 not modelled" in done.stdout


def test_a_test_that_should_panic_expects_chalk_to_abort():
    items = "trait P { } forall<> { u8: P if not { u8: P } }"
    text = in_a_test(items, "u8: P", "", "#[should_panic]").replace("yields", "yields_all")
    assert scored(text).returncode == 0
    assert scored(text.replace("#[should_panic]", "")).returncode == 1


def test_a_report_pasted_with_its_prose_is_a_scenario_for_every_command():
    text = f"It's wrong, isn't it?\n```rust\n{REPORT.read_text()}```\n"
    done = cli("solve", "-", "--syntax", "chalk", "--engine", "slg", "--json", stdin=text)
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(each["line"], each["verdict"]) for each in answers[:2]] == [(15, "yes"), (18, "yes")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (in_a_test("", "Missing: A", "Unique"), "<stdin>:2:38: there is no type `Missing`"),
        (in_a_test("struct S<'a> { }", "S<u8> = u8", ""), "argument 1 of `S` must be a lifetime"),
        ("test! { goal { u8 = u8 } yields[best()] { } }", "expected a solver"),
        ("test! { goal { u8 = u8 } yields { } }", "expected one answer"),
    ],
)
def test_a_mistake_is_refused_with_its_place(text, words):
    done = scored(text)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("engine", ["next", "recursive", "slg"])
def test_rust_types_mean_the_same_on_every_engine(engine):
    program = newsolver.parse("trait Shape: Send {} fn area(_: &u8) -> u8 { 0 }", "rust")
    solver = newsolver.Solver(program, engine, "rustc-1.96")
    goals = {"dyn Shape: Send": "yes", "dyn Shape: Sync": "no", "fn(&u8) -> u8: Copy": "yes"}
    goals |= {"fn(u8) -> u8: Fn(u8) -> u8": "yes", "unsafe fn(): FnOnce()": "no"}
    assert {goal: solver.solve(goal).verdict for goal in goals} == goals


@pytest.mark.parametrize("name", ["blanket-from-overlaps", "writer-in-a-recursive"])
def test_compare_declines_what_chalks_engines_lack_and_answers_the_rest(name):
    (path,) = (FIXTURES / "questions").glob(f"{name}*")
    rows = cli("compare", path, "--obligations", "--json").stdout.splitlines()
    of_slg = [json.loads(row)["opinions"][4] for row in rows]
    assert {each["verdict"] for each in of_slg} >= {"yes", None}
    assert all("not model" in each["answer"] for each in of_slg if not each["verdict"])
