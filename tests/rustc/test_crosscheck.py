"""`export`, and `crosscheck` with the real compiler and with broken ones."""

import re
from random import Random

import pytest
from fake_traces import random_programs
from support import (
    ACCEPTS_ALL,
    FIXTURES,
    cli,
    needs_posix,
    needs_rustc,
    newer_compiler,
    results,
    scenario_fixtures,
)

import newsolver
from newsolver.fuzz import Setup
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.generators.goals_programs import Shape, ground_program
from newsolver.fuzz.generators.goals_shapes import EXPORTABLE_SHAPES
from newsolver.fuzz.generators.rust_queries import RUST_SHAPES, rust_program
from newsolver.fuzz.generators.rust_whole_files import CRATE_SHAPES, rust_crate
from newsolver.rustc.compiler import Compiler
from newsolver.rustc.crosscheck import crosscheck
from newsolver.rustc.whole_files import compare_errors
from newsolver.search_graph import rule_set
from newsolver.syntax.goals.writer import write_program

TAINT = FIXTURES / "caches/bail-taints-entries.goals"


@needs_rustc
def test_a_seeded_sample_of_generated_rust_agrees():
    compiler, comparisons = Compiler(), []
    for seed in range(20):
        text = rust_program(seeded(Random(seed)), RUST_SHAPES[seed % len(RUST_SHAPES)])
        # A low limit keeps rustc from the searches that take it minutes.
        text = text.replace('"12"', '"6"')
        comparisons += crosscheck(newsolver.parse(text, "rust"), compiler).comparisons
    assert {each.verdict for each in comparisons} == {"yes", "no", "maybe"}
    assert [each for each in comparisons if not each.agrees] == []


@needs_rustc
def test_a_seeded_sample_of_generated_crates_agrees():
    compiler, codes = newer_compiler(), set()
    for seed in range(60):
        text = rust_crate(seeded(Random(seed)), CRATE_SHAPES[seed % len(CRATE_SHAPES)])
        comparison = compare_errors(newsolver.parse(text, "rust"), compiler)
        assert comparison.outcome == "agree", text
        codes |= {each.code for each in comparison.report.errors}
    assert codes >= {"E0119", "E0271", "E0275", "E0277", "E0310"}


@needs_rustc
@pytest.mark.parametrize(
    "folder",
    ["check/items", "check/coherence", "check/lifetimes", "check/bodies", "questions", "reports"],
)
def test_the_fixtures_of_check_have_the_errors_that_the_compiler_gives(folder):
    compiler = newer_compiler()
    # rustc stops at a type of infinite size, before it has looked at anything else.
    paths = [each for each in scenario_fixtures(folder) if each.stem != "type-of-infinite-size"]
    outcomes = {each.name: compare_errors(newsolver.load(each), compiler).outcome for each in paths}
    assert set(outcomes.values()) == {"agree"}, outcomes


@needs_rustc
def test_an_export_has_just_the_errors_that_it_announces():
    compiler, dice, count = Compiler(), seeded(Random(2)), 0
    for _ in range(25):
        program = ground_program(
            dice, Shape(env=0, maybes=0, steps=0, queries=3), rule_set(compiler.rules)
        )
        text = cli("export", "-", "--rules", compiler.rules, stdin=write_program(program)).stdout
        announced = {
            number - len(carets)
            for number, line in enumerate(text.split("\n"), 1)
            for carets in re.findall(r"//~(\^*) ERROR", line)
        }
        assert {each.line for each in compiler.errors(text)} == announced, text
        assert "//@ rules" not in text
        count += len(announced)
    assert count > 5


@needs_rustc
def test_a_seeded_sample_of_exported_programs_agrees():
    compiler, dice, comparisons = Compiler(), seeded(Random(1)), []
    for _ in range(15):
        shape = Shape(env=0, maybes=0, steps=0, queries=5)
        program = ground_program(dice, shape, rule_set(compiler.rules))
        comparisons += crosscheck(program, compiler).comparisons
    assert len(comparisons) > 40
    assert [each for each in comparisons if not each.agrees] == []


@needs_rustc
def test_the_command_lists_agreements_for_both_syntaxes():
    done = cli("crosscheck", FIXTURES / "rust", FIXTURES / "caches/reached-depth.goals")
    assert done.returncode == 0
    assert "reached-depth.goals:13: a => maybe" in done.stdout
    assert "27 agree, 0 disagree" in done.stdout


@needs_rustc
@pytest.mark.parametrize(("without", "disagrees"), [((), False), (("divide-depth",), True)])
def test_the_fuzzer_can_ask_the_compiler(without, disagrees):
    program = newsolver.load(FIXTURES / "conformance/rust-cases/depth-overflow-then-shallower.rs")
    fault = Search(Setup(without=without), compiler=Compiler()).check(program)
    assert (fault is not None and fault.property == "rustc-agrees") == disagrees


@needs_rustc
def test_an_unrelated_error_that_hides_an_ambiguity_is_no_disagreement():
    text = 'fn is<T: Copy>() {}\nfn main() {\n is::<Option<_>>();\n let _: u8 = "";\n}'
    with pytest.raises(newsolver.Error, match="line 4 would hide an ambiguity"):
        crosscheck(newsolver.parse(text, "rust"), Compiler())


def test_an_export_is_a_scenario_with_the_same_verdicts(tmp_path):
    goals = "type :- T, Self\ntype :- no, T\nT :- T\nSelf :- type\n?- type\n?- T\n?- gone"
    text = cli("export", "-", stdin=goals).stdout
    assert results(text, "rust") == results(goals)
    assert "//~^ ERROR overflow" in text
    (tmp_path / "exported.rs").write_text(text)
    assert cli("test", tmp_path).returncode == 0


@pytest.mark.parametrize("line", ["B :- A is no", "B :- not A", "B :- forced A", "env B"])
def test_export_names_the_line_that_rust_cannot_say(line):
    done = cli("export", "-", stdin=f"%rules rustc-1.96\nA\n?- A\n{line}")
    assert (done.returncode, done.stdout) == (2, "")
    assert "<stdin>:4:" in done.stderr


@needs_posix
@pytest.mark.parametrize(
    ("script", "status", "words"),
    [
        ("sleep 30", 1, "rustc timed out after 2 s"),
        ("echo 'error: internal compiler error: oh no'; exit 101", 1, "rustc crashed: internal"),
        ("kill -SEGV $$", 1, "rustc crashed"),
        ("exit 0", 2, "stopped before it reached the queries"),
        (ACCEPTS_ALL, 1, "=> maybe:cycle here, yes in rustc"),
    ],
)
def test_a_compiler_that_gives_no_verdict_or_another_is_reported(script, status, words, tmp_path):
    fake = tmp_path / "rustc"
    fake.write_text(f'#!/bin/sh\n[ "$1" = --version ] && echo rustc 1.85.0 && exit\n{script}\n')
    fake.chmod(0o755)
    done = cli("crosscheck", TAINT, "--rustc", fake, "--timeout", 2)
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_a_missing_compiler_is_reported():
    done = cli("crosscheck", TAINT, "--rustc", "no-such-rustc")
    assert done.returncode == 2
    assert "rustc is missing" in done.stderr


@needs_rustc
@pytest.mark.parametrize("comment", ["internal compiler error", "one\u2028two"])
def test_a_comment_is_no_crash_and_no_line_break(comment):
    text = f"fn f() -> u8 {{ true }} // {comment}\nfn g() -> u8 {{ () }}\n"
    done = cli("crosscheck", "-", "--syntax", "rust", stdin=text)
    assert (done.returncode, "agree" in done.stdout) == (0, True)


@pytest.mark.parametrize("program", random_programs(12, shapes=EXPORTABLE_SHAPES))
def test_an_export_marks_each_impl_that_check_refuses(program):
    done = cli("export", "-", program.queries[0].goal, stdin=write_program(program))
    lines = done.stdout.split("\n")
    errors = newsolver.check(newsolver.parse(done.stdout, "rust")).errors
    refused = {each.line for each in errors if lines[each.line - 1].startswith("impl")}
    marked = {n for n, line in enumerate(lines, 1) if line.startswith("impl") and "//~" in line}
    assert (done.returncode, marked) == (0, refused)
