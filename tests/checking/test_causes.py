"""What `check` and `why` name as the cause of an error."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import FIXTURES, cli, fixture_id, scenario_fixtures

import newsolver
from newsolver.checking import check

FAILING = [
    path
    for folder in ("check", "questions", "reports")
    for path in scenario_fixtures(folder)
    if "//~" in path.read_text("utf-8") and "unchecked" not in path.parts
]


def errors_of(text):
    report = check(newsolver.parse(text, "rust"))
    assert not report.unchecked
    return report.errors


@pytest.mark.parametrize("path", FAILING, ids=fixture_id)
def test_why_starts_from_the_error_of_check(path):
    first = check(newsolver.load(path)).errors[0]
    opening = cli("why", path).stdout.partition("\n")[0]
    assert opening == f"{first.goal} is {first.result}." if first.goal else first.message in opening


def test_a_harmless_cycle_is_not_blamed():
    (error,) = check(newsolver.load(FIXTURES / "check/bodies/recursive-type-holds-an-rc.rs")).errors
    assert error.why == (
        "the field `data` of `Node` on line 3 needs `Rc<u8>: Send`; "
        "the standard library says that `Rc<u8>` is never `Send`"
    )


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        (
            "trait A {} trait B {}\nimpl<T> A for Vec<T>\nwhere T: B {}\n"
            "fn f<T: A>() { f::<Vec<u8>>() }",
            [("bound", 3), ("no-impl", None)],
        ),
        (
            "trait A {} trait B {}\nimpl<T: B> A for T {}\nimpl<T: A> B for T {}\n"
            "fn f<T: A>() { f::<u8>() }",
            [("bound", 2), ("bound", 3), ("ring", None)],
        ),
        (
            "trait A { type T; }\nimpl<X> A for X { type T = u8; }\n"
            "fn f<X>(x: X::T) -> u8\nwhere X: A { x }",
            [("hiding", 4)],
        ),
        (
            "trait A {}\nimpl<T> A for T where Box<T>: A {}\nfn f<T: A>() { f::<u8>() }",
            [("limit", None), ("growth", 2)],
        ),
    ],
)
def test_each_step_names_its_line(text, steps):
    trail = errors_of(text)[-1].trail
    assert [(each.kind, each.place and each.place.line) for each in trail][-len(steps) :] == steps


def test_the_command_under_an_error_asks_only_its_goal(tmp_path):
    text = "fn f<T: Copy>() {}\nfn main() { f::<u8>(); f::<String>(); f::<Vec<u8>>(); }"
    (tmp_path / "a.rs").write_text(text)
    commands = re.findall(r"= tree: newsolver (.*)", cli("check", "a.rs", cwd=tmp_path).stdout)
    asked = [
        re.findall(r"^\?- (.*) =>", cli(*each.split(), cwd=tmp_path).stdout, re.M)
        for each in commands
    ]
    assert asked == [["String: Copy"], ["Vec<u8>: Copy"]]


def test_a_file_that_passes_offers_its_cycles_and_its_costliest_goal(tmp_path):
    text = "struct List(Option<Box<List>>);\nfn f<T: Send>(_: T) {}\nfn g(l: List) { f(l) }"
    (tmp_path / "a.rs").write_text(text)
    found = json.loads(cli("why", "a.rs", "--json", cwd=tmp_path).stdout)
    assert (found["verdict"], found["rules"]) == ("passes", "rustc-1.96")
    assert (found["cycles"], found["costliest"]) == (["List: Send"], "List: Send")
    offered = re.findall(r"newsolver why a.rs (.*) '(.*)'", cli("why", "a.rs", cwd=tmp_path).stdout)
    done = cli("why", "a.rs", *offered[0][0].split(), offered[0][1], cwd=tmp_path)
    assert "List: Send" in done.stdout.partition("\n")[0]


@pytest.mark.parametrize("command", [["solve"], ["log"], ["compare"], ["test", "--bless"]])
def test_a_query_that_hides_the_obligations_says_so(command, tmp_path):
    text = "fn copy<T: Copy>() {}\nfn main() { copy::<u8>(); }\nfn f(s: String) -> u8 { s }\n"
    (tmp_path / "a.rs").write_text(text)
    done = cli(*command, "a.rs", cwd=tmp_path)
    assert "check" in done.stdout + done.stderr


COUNT = 4
_TYPES = [f"S{number}" for number in range(COUNT)]
_TRAITS = ["A", "B", "Send"]
_WRAPPERS = ["Box<{}>", "Vec<{}>", "Option<Box<{}>>", "Vec<(u8, {})>", "W<{}>"]
_types = st.builds(str.format, st.sampled_from(_WRAPPERS), st.sampled_from([*_TYPES, "Rc<u8>"]))
_bounds = st.builds("{}: {}".format, st.sampled_from(_TYPES) | _types, st.sampled_from(_TRAITS))


@st.composite
def crates(draw):
    """Each field and each bound has a line of its own, so that it can be taken out."""
    lines = ["use std::rc::Rc; trait A {} trait B {} struct W<T>(Box<T>); struct Q<T, U>(T, U);"]
    for name in _TYPES:
        lines += [f"struct {name}(", *(f"{e}," for e in draw(st.lists(_types, max_size=3))), ");"]
    for trait in "AB":
        for of in draw(st.sets(st.sampled_from(["Box<T>", "Vec<T>", "W<T>", "Q<T, u8>"]))):
            needs = st.sampled_from(["T", "T", "W<T>", "Q<T, u8>"])
            bounds = draw(st.lists(st.tuples(needs, st.sampled_from(_TRAITS)), max_size=2))
            lines += [f"impl<T> {trait} for {of} where", *(f"{a}: {b}," for a, b in bounds), "{}"]
        lines += (f"impl {trait} for {e} {{}}" for e in draw(st.sets(st.sampled_from(_TYPES))))
    of, trait = draw(_bounds).split(": ")
    return [*lines, f"fn needs<T: {trait}>() {{}}", f"fn main() {{ needs::<{of}>() }}"]


@settings(max_examples=150)
@given(crates())
def test_without_its_cause_an_error_goes_or_has_another(lines):
    def last_error(lines):
        errors = check(newsolver.parse("\n".join(lines), "rust")).errors
        return next((each for each in errors if each.line == len(lines)), None)

    if not (error := last_error(lines)):
        return
    assert error.trail
    causes = [each for each in error.trail if each.kind in ("field", "bound") and each.place]
    for cause in [each for each in causes if each.place.line > 1][-1:]:
        number = cause.place.line
        assert lines[number - 1].endswith(",")
        # The line says what the step says that it needs.
        assert cause.kind == "field" or cause.goal.endswith(lines[number - 1].split()[-1][:-1])
        after = last_error([*lines[: number - 1], "", *lines[number:]])
        assert not after or after.trail != error.trail
    end = error.trail[-1]
    if end.kind == "no-impl" and end.goal and not end.goal.endswith("Send"):
        of, trait = end.goal.split(": ")
        mended = [f"{lines[0]} impl {trait} for {of} {{}}", *lines[1:]]
        after = last_error(mended)
        assert not after or after.trail[-1].goal != end.goal
        assert last_error([*lines[:-2], f"fn needs<T: {trait}>() {{}}", _asking(of)])


def _asking(of):
    return f"fn main() {{ needs::<{of}>() }}"
