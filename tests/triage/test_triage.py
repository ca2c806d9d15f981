"""`triage`, with a real compiler, and with stand-ins for what that cannot be made to do."""

import html
import json
import re
import shlex

import pytest
from deep_types import near_its_limit
from support import FIXTURES, cli, needs_posix, needs_rustc, newer_compiler, write_files

from newsolver import Error, jobs
from newsolver.rustc.compiler import Compiler
from newsolver.shrinking.rust_cuts import Cuts, applied
from newsolver.triage.runs import Subject, Toolchain

WARM = FIXTURES / "triage/stable-passes-by-a-warm-cache.rs"
CYCLE = FIXTURES / "triage/cycle-holds-only-in-the-next-solver.rs"


@pytest.fixture
def triage(tmp_path):
    newer_compiler()

    def run(file, name="a.rs", **options):
        if isinstance(file, str):
            file = write_files(tmp_path, {name: file}) / name
        return jobs.triage(str(file), rustc="rustc", **options)

    return run


def outcomes(found):
    return [" ".join((each.outcome, *each.codes)) for each in found.runs]


def stand_in(tmp_path, old, new):
    """A compiler that does `old` or `new`, by its flag."""
    script = f"""#!/bin/sh
case "$*" in
*--version*) echo "rustc 1.96.0 (stand-in)";;
*-Znext-solver=coherence*) {old};;
*-Znext-solver=globally*) {new};;
*) exit 99;;
esac
"""
    return str(write_files(tmp_path, {"rustc": script}) / "rustc")


@needs_rustc
def test_a_warm_cache_is_named_with_its_goal_its_line_and_the_least_limit():
    newer_compiler()
    facts = json.loads(cli("triage", WARM, "--rustc", "rustc", "--json").stdout)
    runs = [(each["solver"], each["outcome"], each["codes"]) for each in facts["runs"]]
    assert runs == [("old", "compiles", []), ("next", "fails", ["E0275"])]
    assert (facts["reason"], facts["least_recursion_limit"]) == ("cached-depth", 24)
    assert facts["warmed_by"] == {"goal": "Shell11: Send", "line": 28}
    assert [each["verdict"] for each in facts["newsolver"]] == ["fails"] * 2 + ["passes"] * 2


@needs_rustc
def test_where_both_overflow_there_is_no_reason(triage):
    found = triage(WARM.read_text().replace("send::<Shell11>()", ""))
    assert (outcomes(found), found.reason) == (["fails E0275"] * 2, None)


@needs_rustc
def test_cached_depth_is_said_just_where_only_the_old_solver_compiles_a_deep_type(triage):
    found = [triage(near_its_limit(seed)) for seed in range(1, 24, 2)]
    differing = [outcomes(each) == ["compiles", "fails E0275"] for each in found]
    assert [each.reason == "cached-depth" for each in found] == differing
    assert 0 < sum(differing) < len(found)


@needs_rustc
def test_an_overflow_of_the_old_solver_alone_is_unknown_but_gets_its_least_limit(triage):
    found = triage(near_its_limit(19))
    assert (outcomes(found), found.reason) == (["fails E0275", "compiles"], "unknown")
    assert found.found.lines[-1] == "The old solver compiles it with a recursion_limit of 36."


@needs_rustc
def test_a_cycle_is_shown_with_its_ring(triage):
    found = triage(CYCLE)
    assert (outcomes(found), found.reason) == (["fails E0275", "compiles"], "cycle-rule")
    assert re.findall(r"on line (\d) needs", " ".join(found.found.lines)) == ["6", "5", "3"]
    assert found.ours["rustc-1.101"].verdict == "fails"


@needs_rustc
@pytest.mark.parametrize(
    ("file", "reason", "words"),
    [
        ("triage/each-layer-doubles-the-old-solver-s-work.rs", "old-solver-blows-up", "no model"),
        ("findings/nested-heads-run-again.rs", "next-solver-blows-up", "heads run again"),
    ],
)
def test_the_solver_that_blows_up_is_named(file, reason, words, triage, monkeypatch):
    monkeypatch.setattr("newsolver.triage.findings._BUDGET_OF_A_HANG", 4_000)
    monkeypatch.setattr("newsolver.triage.findings._SMALL_BUDGET", 100)
    found = triage(FIXTURES / file, seconds=2)
    assert (found.reason, words in " ".join(found.found.lines)) == (reason, True)


@needs_posix
def test_a_reason_is_not_given_unless_newsolver_has_the_next_solver_s_answer(tmp_path):
    error = '{"level":"error","message":"no","code":{"code":"E0277"},"spans":[]}'
    found = jobs.triage(str(WARM), rustc=stand_in(tmp_path, "true", f"echo '{error}'; exit 1"))
    assert (outcomes(found), found.reason) == (["compiles", "fails E0277"], "unknown")
    assert "only newsolver has an error in the item on line 29" in found.disagreements[0]


@needs_posix
@pytest.mark.parametrize(
    ("script", "outcome", "reason"),
    [
        ("echo 'memory allocation of 8 bytes failed'; exit 134", "hangs", "old-solver-blows-up"),
        ("echo 'error: internal compiler error: odd'; exit 101", "crashes", "unknown"),
        ("sleep 60", "hangs", "old-solver-blows-up"),
    ],
)
def test_how_a_compiler_ends(script, outcome, reason, tmp_path):
    found = jobs.triage(str(CYCLE), rustc=stand_in(tmp_path, script, "true"), seconds=1)
    assert (outcomes(found), found.reason) == ([outcome, "compiles"], reason)


@needs_posix
def test_a_run_has_a_limit_on_its_memory(tmp_path):
    is_limited = 'sleep 0.3; [ "$(ulimit -v)" = 512000 ]'
    found = jobs.triage(str(CYCLE), rustc=stand_in(tmp_path, is_limited, "false"), megabytes=500)
    assert outcomes(found) == ["compiles", "fails"]


@needs_posix
def test_a_compiler_without_its_library_is_no_verdict(tmp_path):
    error = """{"level":"error","message":"crate for `std`","code":null,"spans":[]}"""
    script = f"echo '{error}'; exit 1"
    with pytest.raises(Error, match="cannot be used"):
        jobs.triage(str(CYCLE), rustc=stand_in(tmp_path, script, script))


def test_without_a_compiler_our_part_is_given(tmp_path, monkeypatch):
    for name in ("PATH", "RUSTUP_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    found = jobs.triage(str(WARM))
    assert (found.runs, found.reason, found.found.kind) == ([], "unknown", "cached-depth")
    assert "No rustc was found" in found.notes[0]


@needs_rustc
def test_rust_that_newsolver_cannot_read_still_gets_the_compiler_s_verdicts(triage):
    found = triage("fn main() {} struct {")
    assert (outcomes(found), found.ours) == (["fails", "fails"], {})
    assert "cannot read" in found.notes[0]


@needs_rustc
@pytest.mark.parametrize(("codec", "newline"), [("utf-8", "\r"), ("utf-16", "\r\n")])
def test_the_compiler_gets_a_clean_copy_of_a_file_that_it_would_misread(
    codec, newline, triage, tmp_path
):
    (tmp_path / "a.rs").write_bytes(CYCLE.read_text().replace("\n", newline).encode(codec))
    assert triage(tmp_path / "a.rs").reason == "cycle-rule"


@needs_rustc
def test_of_a_report_the_program_on_which_the_solvers_differ_is_chosen(triage):
    ship, call = CYCLE.read_text().replace("*const T", "PhantomData<*const T>").split("pub fn")
    blocks = "fn main() { 1 }", ship, f"fn{call}"
    found = triage("".join(f"So\n```rust\n{each}\n```\n" for each in blocks), "a.md")
    assert (found.reason, found.block) == ("cycle-rule", 2)
    assert found.runs[0].errors[0].line == 18


@needs_rustc
@pytest.mark.parametrize(
    "report",
    [
        f"```rust\n{WARM.read_text()}```\nOr\n```rust\nunsafe impl Send for Shell20 {{}}\n```",
        "```rust\n" + WARM.read_text().replace("pub fn", "#[test] fn") + "```",
        f"<p>See</p>\n<pre>{html.escape(WARM.read_text())}</pre>",
    ],
    ids=["workaround", "tests", "html"],
)
def test_the_bug_of_a_report_is_not_lost(report, triage):
    assert triage(report, "a.html" if "<pre>" in report else "a.md").reason == "cached-depth"


@needs_rustc
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("use serde::Serialize;", "were not put to the test"),
        (CYCLE.read_text() + "fn f() -> u8 { true }", "Only the old solver has E0275 on line 8."),
        ("#![deny(warnings)] fn unused() {}", "The solvers agree."),
    ],
)
def test_where_both_fail_it_says_how_far_they_agree(text, words):
    newer_compiler()
    shown = cli("triage", "-", "--rustc", "rustc", stdin=text).stdout
    assert (words in shown, "Disagreement" in shown) == (True, False)


@needs_rustc
@pytest.mark.parametrize(
    ("file", "words"), [(WARM, "Shell11: Send is refused"), (CYCLE, "Ship: Cargo")]
)
def test_the_command_that_it_offers_shows_the_reason(file, words):
    newer_compiler()
    command = re.search(
        r"closer:\n  newsolver (.*)", cli("triage", file, "--rustc", "rustc").stdout
    )
    assert words in cli(*shlex.split(command[1])).stdout


@needs_rustc
def test_the_shrunk_file_is_a_ui_test_with_a_revision_for_each_solver(triage, tmp_path):
    lines = triage(WARM, shrink=str(tmp_path / "test.rs")).test.splitlines()
    assert (tmp_path / "test.rs").read_text().splitlines() == lines
    assert len(lines) < 15
    assert {"//@ revisions: old next", "//@[old] check-pass"} <= set(lines)
    again = triage(tmp_path / "test.rs")
    assert again.reason == "cached-depth"
    assert lines[again.runs[1].errors[0].line - 1].endswith("//[next]~ ERROR E0275")


def test_a_chain_is_cut_together_with_the_levels_that_it_takes():
    chain = "".join(f"struct S{n + 1}(Vec<S{n}>);" for n in range(4))
    text = f'#![recursion_limit = "15"]struct S0;{chain}fn f(_: S4) {{}}'
    shorter = (
        '#![recursion_limit = "7"]struct S0;struct S1(Vec<S0>);struct S2(Vec<S1>);fn f(_: S2) {}'
    )
    assert shorter in [applied(text, [each]) for each in Cuts(text).links()]


@needs_posix
def test_a_hang_is_shrunk_to_a_file_that_still_hangs_for_the_whole_time(tmp_path, monkeypatch):
    monkeypatch.setattr("newsolver.triage.shrinking._SHORT_SECONDS", 0.2)
    monkeypatch.setattr("newsolver.triage.shrinking._SHORT_RATIO", 0)
    # With one of the two it is only slow.
    script = (
        'for f; do :; done; case $(grep -c "^struct Slow" $f) in 1) sleep 0.4;; 2) sleep 9;; esac'
    )
    write_files(tmp_path, {"a.rs": "fn a() {}\nfn b() {}\nstruct Slow1;\nstruct Slow2;\n"})
    rustc = stand_in(tmp_path, "true", script)
    test = jobs.triage(str(tmp_path / "a.rs"), rustc=rustc, seconds=1.5, shrink="-").test
    assert re.findall(r"(?:struct|fn) (\w+)", test) == ["Slow1", "Slow2"]
    assert "//@[next] ignore-test: it hangs" in test


@needs_rustc
def test_nothing_is_shrunk_where_the_solvers_agree_and_the_input_is_never_replaced(
    triage, tmp_path
):
    with pytest.raises(Error, match="nothing to shrink"):
        triage("fn main() {}", shrink="-")
    with pytest.raises(Error, match="overwrite the input"):
        triage(CYCLE.read_text(), shrink=str(tmp_path / "a.rs"))


@needs_rustc
def test_a_main_that_is_not_the_crate_s_own_makes_no_program():
    subject = Subject("a.rs", "mod inner { fn main() {} }", [])
    assert Toolchain(Compiler()).run(subject, "old").outcome == "compiles"
