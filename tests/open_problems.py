"""Prints the tables of notes/experiments.md: python tests/open_problems.py [NAME ...]"""

import math
import sys
from collections import Counter
from random import Random

import families
import shapes
from benchmark import row, table
from measure import sample, work_and_doubt
from support import conformance

import newsolver
from newsolver.engines.setup import Setup
from newsolver.errors import BudgetError
from newsolver.fuzz.campaigns.batches import Search
from newsolver.properties import known_to, wrong_verdict

ONE, SHARED, BY_SIZE = "one-fixpoint-per-cycle", "shared-nested-goals", "overflow-by-size"
DISCARD = "discard-other-candidates"


def setup_with(*experiments):
    return Setup(rules="rustc-1.96", experiments=experiments, budget=200_000)


def evaluations(text, *experiments, syntax="goals"):
    try:
        solver = setup_with(*experiments).solver(newsolver.parse(text, syntax))
        return sum(answer.evaluations for answer in solver.run())
    except BudgetError:
        return math.inf


def counted(number):
    return "over 200,000" if number == math.inf else f"{number:,}"


def changed_verdicts(experiment):
    """For the recorded programs: how often each verdict becomes each other one."""
    ground, rust, setup = Counter(), Counter(), setup_with(experiment)
    for case in conformance("rustc-1.96"):
        program = newsolver.parse(case["program"])
        solver, known = setup.solver(program), known_to(setup, program)
        for query in case["queries"]:
            result = solver.solve(query["goal"], query["depth"]).result
            if wrong_verdict(query["goal"], result, known):
                ground["wrong"] += 1
            elif result != query["result"]:
                ground[query["result"], result, "decided" if known else "no truth"] += 1
    for case in conformance("rust-programs"):
        expected = case["verdicts"].get("rustc-1.96")
        for answer in (
            setup.solver(newsolver.parse(case["source"], "rust")).run() if expected else ()
        ):
            if (theirs := expected.get(str(answer.line), answer.verdict)) != answer.verdict:
                rust[theirs, answer.verdict] += 1
    return ground, rust


def verdicts():
    for experiment in (ONE, SHARED, BY_SIZE, DISCARD, "old-coinduction"):
        print(experiment, *map(dict, changed_verdicts(experiment)), sep="\n  ")


def reruns():
    table("Evaluations", "Program", "Size", "1.96", f"`{DISCARD}`", f"`{ONE}`")
    for family in (families.nested_heads, families.failing_heads):
        for size in (8, 16, 1_000):
            counts = (evaluations(family(size), *each) for each in ((), (DISCARD,), (ONE,)))
            row(family.__name__, f"{size:,}", *map(counted, counts))
    for shape, size in (("ring", 10_000), ("ladder", 1_000), ("clique", 300), ("web", 600)):
        text = shapes.as_goals(shape, size)
        counts = (evaluations(text, *each) for each in ((), (DISCARD,), (ONE,)))
        row(shape, f"{size:,}", *map(counted, counts))


def degrees():
    """Of random ladders with every kind of step, `is` and `not`: how steeply the work grows."""
    random, found = Random(1), Counter()
    for _ in range(1_000):
        ladder = families.random_ladder(random)
        short, long = (evaluations(ladder(size), ONE) for size in (16, 32))
        found[round(math.log2(long / short))] += 1
    print("Ladders by the degree of their growth:", sorted(found.items()))


def doubt():
    table("35,000 programs", "Experiment", "Evaluations", "Needless `maybe`s")
    programs = sample("rustc-1.96")
    for names in ((), (ONE,), (DISCARD,), ("inherit-overflow",), ("old-coinduction",)):
        counts = work_and_doubt(programs, setup_with(*names))
        row(f"`{names[0]}`" if names else "none", *map(counted, counts))


def rounds_in_rust():
    search, totals, verdicts = Search(setup_with(), 1, "rust"), Counter(), Counter()
    for batch in range(36):
        dice = search.dice(batch)
        for program in (search.generate(batch, dice) for _ in range(10)):
            runs = (setup_with(*each).solver(program).run() for each in ((), (ONE,)))
            for plain, in_rounds in zip(*runs, strict=True):
                totals.update({"1.96": plain.evaluations, ONE: in_rounds.evaluations})
                verdicts[plain.verdict, in_rounds.verdict] += 1
    print("The fuzzer's Rust:", dict(totals), dict(verdicts))


def memory():
    table("Nested goals stored", "Program", "Size", "1.96", f"`{SHARED}`", "Entries walked")
    programs = [
        ("chain", size, families.self_pointing_structs(size), "rust") for size in (400, 4000)
    ]
    programs += [("pairs", size, families.pairs_asked_again(size), "goals") for size in (400, 4000)]
    programs += [
        (e, n, shapes.as_goals(e, n), "goals") for e, n in (("ring", 10_000), ("web", 600))
    ]
    for name, size, text, syntax in programs:
        program = newsolver.parse(text, syntax)
        plain, shared = (setup_with(*each).solver(program) for each in ((), (SHARED,)))
        assert list(plain.run()) == list(shared.run())
        counts = plain.nested_goals_stored, shared.nested_goals_stored
        row(name, f"{size:,}", *map(counted, (*counts, shared._engine.graph.entries_walked)))


def overflow():
    table("Evaluations", "Program", "Recursion limit", "1.96", f"`{BY_SIZE}`")
    for branches in (1, 2):
        for limit in (32, 128, 256):
            text = families.growing_goals(branches, limit)
            counts = (evaluations(text, *each, syntax="rust") for each in ((), (BY_SIZE,)))
            row(f"{branches} growing", f"{limit:,}", *map(counted, counts))


if __name__ == "__main__":
    for section in (verdicts, reruns, degrees, doubt, rounds_in_rust, memory, overflow):
        if section.__name__ in sys.argv or not sys.argv[1:]:
            section()
