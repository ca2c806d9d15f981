"""Prints the figures in notes/ that are not about speed: python tests/measure.py SECTION"""

import os
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

from benchmark import row, table
from deep_types import deep_file, is_the_least, near_its_limit
from fake_traces import extractions, random_programs, recorded
from support import FIXTURES, RULES, exact_compiler

import newsolver
from newsolver import jobs
from newsolver.fuzz import Setup, check
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.generators.goals_shapes import EXPORTABLE_SHAPES
from newsolver.fuzz.generators.rust_queries import RUST_SHAPES, RustShape, rust_program
from newsolver.fuzz.generators.rust_whole_files import CRATE_SHAPES, rust_crate
from newsolver.fuzz.generators.sketches import Sketch
from newsolver.fuzz.steering.corpus import SHIPPED, write_corpus
from newsolver.rustc.compiler import Compiler, CompilerFault
from newsolver.rustc.crosscheck import crosscheck
from newsolver.rustc.whole_files import compare_errors
from newsolver.search_graph import GUARDS


def corpus_programs():
    """The fixtures that are small and plain enough to mutate."""
    programs = map(newsolver.load, sorted(FIXTURES.rglob("*.goals")))
    small = (each for each in programs if len(each.clauses) <= 40 and not each.cases)
    return sorted((Sketch.of(each).program() for each in small), key=lambda e: len(e.clauses))


def corpus():
    write_corpus(SHIPPED, corpus_programs())


def guards():
    table("Seeds 1 to 3, no corpus", "Guard off", "Seeds that found it", "Most programs", "Most s")
    for guard in (each for each in GUARDS.values() if each.protects == "truth"):
        setup = Setup(rules=guard.only_in or "rustc-1.96", without=(guard.name,), budget=1_000)
        reports = [Campaign(Search(setup, e), seconds=30, shrinks=False).run() for e in (1, 2, 3)]
        most = f"{max(e.examples for e in reports):,}", f"{max(e.seconds for e in reports):.1f}"
        row(f"`{guard.name}`", sum(bool(each.faulty) for each in reports), *most)


def with_hypothesis():
    """`programs` at Hypothesis's default settings, five times for each guard."""
    from hypothesis import Phase, given, settings

    from newsolver.fuzz.strategies import programs

    def is_found(setup):
        @settings(database=None, deadline=None, phases=[Phase.generate])
        @given(programs(setup.rules))
        def test(program):
            assert not check(program, setup)

        try:
            test()
        except AssertionError:
            return True
        return False

    found = {
        guard.name: sum(
            is_found(Setup(rules=guard.only_in or RULES[0], without=(guard.name,)))
            for _ in range(5)
        )
        for guard in GUARDS.values()
        if guard.protects == "truth"
    }
    print(sum(found.values()), "of", 5 * len(found), found)


def hangs():
    """`slow_in_rustc` beside the compiler, on generated files without calls."""
    compiler, tally, longest = Compiler(os.environ.get("RUSTC", "rustc"), timeout=10), Counter(), 0
    first = int(os.environ.get("FIRST_SEED", "2000"))
    for seed in range(first, first + 400):
        shape = RUST_SHAPES[seed % len(RUST_SHAPES)]._replace(calls=False)
        text, start = rust_program(seeded(Random(seed)), shape), time.perf_counter()
        said = newsolver.check(newsolver.parse(text, "rust")).slow_in_rustc
        longest = max(longest, time.perf_counter() - start)
        try:
            compiler.errors(text)
            tally["quick", said] += 1
        except CompilerFault:
            tally["slow", said] += 1
    print(compiler.version, dict(tally), f"check took at most {longest:.1f} s")


def agreement(texts_for, seeds):
    compiler, tally = Compiler(os.environ.get("RUSTC", "rustc"), timeout=3), Counter()
    for seed in seeds:
        try:
            for text in texts_for(seed, compiler.rules):
                comparisons, _ = crosscheck(newsolver.parse(text, "rust"), compiler)
                tally.update(
                    "agree" if each.agrees else f"DISAGREES: seed {seed}" for each in comparisons
                )
        except newsolver.Error as error:
            tally[f"left out: {error.message[:20]}"] += 1
    print(compiler.version, dict(tally))


def generated(seed, rules):
    yield rust_program(seeded(Random(seed)), RUST_SHAPES[seed % len(RUST_SHAPES)])


def at_the_edge(seed, rules):
    """One program, at each recursion limit where one level more or less changes a verdict."""
    shape = RustShape(associated=70, env=60, holes=25, coinductive=60, growth=10)
    text = rust_program(seeded(Random(seed)), shape._replace(recursion_limits=(99,)))
    texts = {limit: text.replace('"99"', f'"{limit}"') for limit in range(3, 9)}
    verdicts = {}
    for limit, each in texts.items():
        solver = newsolver.Solver(newsolver.parse(each, "rust"), rules=rules, budget=1_500)
        verdicts[limit] = [answer.verdict for answer in solver.run()]
    for limit, own in verdicts.items():
        if any(verdicts.get(limit + step, own) != own for step in (-1, 1)):
            yield texts[limit]


def whole_files():
    compiler, tally = Compiler(os.environ.get("RUSTC", "rustc"), timeout=20), Counter()
    for seed in range(50_000, 51_000):
        text = rust_crate(seeded(Random(seed)), CRATE_SHAPES[seed % len(CRATE_SHAPES)])
        try:
            comparison = compare_errors(newsolver.parse(text, "rust"), compiler)
        except newsolver.Error as error:
            tally[f"left out: seed {seed}, {error.message[:20]}"] += 1
            continue
        ours, theirs = (
            {(e.line, e.code) for e in each}
            for each in (comparison.report.errors, comparison.theirs)
        )
        tally[
            comparison.outcome
            if comparison.outcome == "agree"
            else f"{comparison.outcome}: seed {seed}"
        ] += 1
        tally["with the same lines and codes"] += ours == theirs
    print(compiler.version, dict(tally))


def rustc():
    agreement(generated, range(10_000, 10_500))
    agreement(at_the_edge, range(20_000, 20_300))


def least_limits():
    compiler, texts = exact_compiler(), [deep_file(seed) for seed in range(200)]
    reports = (newsolver.check(newsolver.parse(e, "rust"), least_limit=True) for e in texts)
    limits = [each.least_recursion_limit for each in reports]
    right = sum(is_the_least(compiler, *pair) for pair in zip(texts, limits, strict=True))
    table("Least recursion_limit", "Files", "The compiler's", "From", "To")
    row(len(texts), right, min(limits), max(limits))


def triage():
    """Chains, and types with cycles, each at a limit up to four below the least."""
    compiler, found = os.environ.get("RUSTC", "rustc"), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(200):
            (file := Path(folder, "a.rs")).write_text(near_its_limit(seed))
            triaged = jobs.triage(str(file), rustc=compiler)
            found[*(each.outcome for each in triaged.runs), triaged.reason] += 1
    table("Triage of deep types", "Old solver", "Next solver", "Reason", "Files")
    for key in sorted(found, key=str):
        row(*key, found[key])


def traces():
    """Needs rust-analyzer."""
    programs = random_programs(200, shapes=EXPORTABLE_SHAPES)
    found = [extractions(recorded(program)) for program in programs]
    faithful = [[not each.agreement.parting for each in roots] for roots in found]
    table("Extracted from rust-analyzer's traces", "Programs", "Roots", "Faithful roots")
    row(len(programs), sum(map(len, faithful)), sum(map(sum, faithful)))


if __name__ == "__main__":
    for section in (
        guards,
        with_hypothesis,
        hangs,
        rustc,
        whole_files,
        least_limits,
        triage,
        traces,
        corpus,
    ):
        if section.__name__ in sys.argv or not sys.argv[1:]:
            section()
