"""`check`, from Python and from the command line, and whole files in the other commands."""

import json
import re
import shlex

import pytest
from support import FIXTURES, cli, json_lines, needs_rustc

import newsolver

CYCLE = FIXTURES / "reports/impl-needs-a-cyclic-supertrait.rs"
TWO_BODIES = """trait Shown {}
impl<T: Shown> Shown for Vec<T> {}
impl Shown for u8 {}
fn show(_: impl Shown) {}
fn fine() { show(vec![1u8]) }
fn broken() { show(vec!['c']) }
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "two bodies.rs").write_text(TWO_BODIES)
    return tmp_path / "two bodies.rs"


def test_an_error_names_its_place_its_goal_and_the_cause():
    report = newsolver.check(newsolver.parse(TWO_BODIES, "rust"))
    (error,) = report.errors
    assert (report.verdict, report.rules) == ("fails", "rustc-1.96")
    assert (error.line, error.code, error.result) == (6, "E0277", "no")
    assert error.goal == "Vec<char>: Shown"
    assert "the impl on line 2 needs `char: Shown`" in error.why


def test_only_rust_can_be_checked():
    with pytest.raises(newsolver.UsageError, match="only a Rust program"):
        newsolver.check(newsolver.parse("A :- A"))


def test_the_rules_decide_whether_a_type_may_be_well_formed_because_it_is():
    program = newsolver.load(FIXTURES / "reports/type-is-well-formed-only-if-it-is.rs")
    reports = [newsolver.check(program, rules) for rules in ("rustc-1.85", "rustc-1.96")]
    assert [each.verdict for each in reports] == ["passes", "fails"]


def test_an_obligation_past_the_budget_is_unchecked():
    report = newsolver.check(newsolver.parse(TWO_BODIES, "rust"), budget=1)
    assert (report.verdict, report.errors) == ("incomplete", ())


def test_an_error_is_shown_with_the_command_for_its_tree(file):
    done = cli("check", file)
    assert done.returncode == 1
    assert f"6 | fn broken() {{ show(vec!['c']) }}\n  | {' ' * 19}^^^^^^^^^\n" in done.stdout
    tree = cli(*shlex.split(re.search("= tree: newsolver (.*)", done.stdout)[1])).stdout
    assert "char: Shown => no" in tree
    assert "asked on line 6 by" in tree
    assert "u8: Shown" not in tree


@pytest.mark.parametrize(
    ("text", "status", "verdict"),
    [
        ("struct S;", 0, "passes"),
        ("struct S(str, u8);", 1, "fails"),
        ("struct S(other::Thing);", 2, "incomplete"),
        ("struct S(", 2, "incomplete"),
    ],
)
def test_the_status_and_the_json_tell_the_verdict(text, status, verdict):
    done = cli("check", "-", "--json", stdin=text)
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (status, verdict)


def test_a_pass_says_what_was_not_looked_for():
    assert "borrow, privacy or lint" in cli("check", "-", stdin="struct S;").stdout


def test_each_root_of_a_log_says_what_asked_it(file):
    events = json_lines(cli("solve", file, "--line", 5, "--log", "-").stdout)
    origins = {each["origin"] for each in events if each["event"] == "query.start"}
    assert any("show" in each for each in origins)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve"], "maybe:cycle"),
        (["log"], "cycle"),
        (["why", "--rules", "rustc-1.96"], "cycle"),
        (["diff", "--rules", "rustc-1.85", "--rules", "rustc-1.96"], "rustc-1.96"),
        (["compare"], "slg"),
        (["minimize", "--event", "cycle"], "impl"),
    ],
    ids=lambda each: each[0] if isinstance(each, list) else "",
)
def test_a_file_without_queries_is_asked_for_its_obligations(arguments, words):
    done = cli(arguments[0], CYCLE, *arguments[1:])
    assert done.returncode in (0, 1), done.stderr
    assert words in done.stdout


def test_a_whole_file_has_a_page(tmp_path):
    assert cli("view", CYCLE, "--out", tmp_path / "page.html").returncode == 0
    assert "Audited" in (tmp_path / "page.html").read_text("utf-8")


def test_a_scenario_expects_errors_and_can_be_blessed(file):
    assert cli("test", "--bless", file).returncode == 0
    assert "fn broken() { show(vec!['c']) } //~ E0277\n" in file.read_text()
    assert cli("test", file).returncode == 0
    file.write_text(file.read_text().replace("'c'", "2u8"))
    done = cli("test", file)
    assert done.returncode == 1
    assert "expected E0277, but there is none" in done.stdout


@needs_rustc
def test_crosscheck_compares_all_errors(file):
    assert cli("crosscheck", file).returncode == 0
    done = cli("crosscheck", FIXTURES / "reports/where-clause-on-its-own-projection.rs", "--json")
    assert done.returncode == 0


def test_too_many_supertraits_are_refused_without_a_goal_for_each():
    chain = "".join(f"trait T{n + 1}: T{n} {{}}\n" for n in range(2_500))
    report = newsolver.check(newsolver.parse(f"trait T0 {{}}\n{chain}", "rust"))
    assert "supertraits" in report.unchecked[0].construct
    assert report.evaluations < 100


def test_progress_goes_from_item_to_item():
    shares = []
    program = newsolver.parse("fn a() {} fn b() {}", "rust")
    newsolver.check(program, on_progress=lambda share, text: shares.append(share))
    assert 0 == shares[0] < shares[-1] < 1
    assert shares == sorted(shares)
