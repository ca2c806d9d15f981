"""Whatever comes in, only `newsolver.Error` comes out; and past a limit, it comes out quickly."""

import io
import json
import re
from contextlib import suppress
from random import Random

import pytest
import shapes
import test_rust_reader
from support import FIXTURES, cli, conformance, needs_posix, scenario_fixtures

import newsolver
from newsolver import decisions, limits
from newsolver.decisions.markdown import markdown
from newsolver.decisions.reading import read_events
from newsolver.engines.setup import Setup
from newsolver.scenarios.blessing import blessed_text
from newsolver.scenarios.checking import Scenario
from newsolver.syntax import EXTENSIONS
from newsolver.syntax.source import Source

ODD_TOKENS = [
    "\0",
    "\u202e",
    "é",
    "\ud800",
    "9" * 30,
    "'",
    '"',
    "/*",
    "_",
    "Self",
    "?",
    "\r",
    "\x0c",
]
ODD_VALUES = [None, -1, 0, 3, 10**30, "", "A", "\ud800", [], ["A"], [1], {}, True, 1.5]


def samples(syntax):
    texts = [path.read_text() for path in scenario_fixtures() if EXTENSIONS[path.suffix] == syntax]
    if syntax == "chalk":
        texts += [f"{each['program']}\n?- {each['goal']}" for each in conformance("chalk-examples")]
    if syntax == "rust":
        texts += test_rust_reader.FILES.values()
    return [re.findall(r"\w+|\s+|.", re.sub(r"(?m)^\s*(#|//)[ |].*\n", "", text)) for text in texts]


def mutated(tokens, random):
    tokens = tokens.copy()
    for _ in range(random.choice((1, 1, 2, 4))):
        at = random.randrange(len(tokens))
        alike = [each for each in tokens if each.isidentifier() == tokens[at].isidentifier()]
        pool = random.choice((alike, alike, tokens, ODD_TOKENS))
        tokens[at : at + random.choice((0, 1, 1, 1, 3))] = random.choices(
            pool, k=random.choice((0, 1, 1))
        )
    return "".join(tokens)


def run_mutants(syntax, count, seed=0):
    """How many of them were answered."""
    random, pool, answered = Random(seed), samples(syntax), 0
    for _ in range(count):
        text = mutated(random.choice(pool), random)
        setup = Setup(random.choice(("next", "next", "recursive", "slg")), budget=100)
        try:
            with suppress(newsolver.Error):
                scenario = Scenario.of(Source(text), syntax)
                scenario.program.warnings()
                blessed_text(scenario, setup, all_trees=True)
                if syntax == "rust":
                    newsolver.check(scenario.program, budget=100)
                answered += 1
        except Exception as error:
            error.add_note(f"{setup}\n{text!a}")
            raise
    return answered


@pytest.mark.parametrize(("syntax", "count"), [("goals", 1_500), ("rust", 600), ("chalk", 1_000)])
def test_mutated_scenarios_raise_only_our_error(syntax, count):
    assert count / 50 < run_mutants(syntax, count) < count


def view_mutated_logs(count, seed=0):
    random, viewed = Random(seed), 0
    logs = [list(decisions.read_log(path)) for path in sorted((FIXTURES / "logs").iterdir())]
    for _ in range(count):
        events = [event.copy() for event in random.choice(logs)]
        for _ in range(random.choice((1, 2, 5))):
            event = random.choice(events)
            field = random.choice(list(event) or ["event"])
            match random.randrange(5):
                case 0:
                    event.pop(field, None)
                case 1:
                    event[field] = random.choice(ODD_VALUES)
                case 2:
                    event |= dict([random.choice(list(random.choice(logs[0]).items()))])
                case 3:
                    events.remove(event)
                case _:
                    events.insert(
                        random.randrange(len(events)), random.choice(random.choice(logs)).copy()
                    )
        data = "\n".join(map(json.dumps, events)).encode()
        with suppress(newsolver.Error):
            read = list(
                read_events(io.BufferedReader(io.BytesIO(data)), "log", lambda message: None)
            )
            decisions.html_page(read)
            decisions.Statistics.of(read).busiest()
            decisions.first_difference(read, logs[0])
            graph = decisions.GoalGraph.of(decisions.select(read, min_depth=0))
            assert [
                *graph.dot(),
                *graph.mermaid(),
                *(list(markdown(each.tree)) for each in decisions.trees(read)),
            ]
            for goal in graph.goals:
                decisions.why(read, goal)
            viewed += 1
    return viewed


def test_mutated_logs_raise_only_our_error():
    assert 100 < view_mutated_logs(500) < 500


def cap_memory_and_time():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def rust_query(items, argument="u8"):
    return f"trait A {{}}\n{items}\nfn is<T: A>() {{}}\nfn main() {{ is::<{argument}>(); }}"


GROWING = "struct W<T>(T); impl<T> A for T where W<W<W<W<T>>>>: A {}"
BRANCHING = (
    "struct L<T>(T); struct R<T>(T); impl<T> A for T where L<T>: A, R<T>: A, (T,): A, [T; 1]: A {}"
)
PAST_A_LIMIT = {
    "size.goals": (lambda: "#" * (limits.MAX_FILE_BYTES + 1), "size in bytes"),
    "depth.goals": (lambda: "%depth " + "9" * 5_000, "`depth` is past"),
    "stack.goals": (
        lambda: shapes.as_goals("web", limits.MAX_STACK_HEIGHT + 1),
        "goals on the stack",
    ),
    "entries.goals": (
        lambda: "".join(
            f"A :- B{i}\nB{i} :- A\n" for i in range(limits.MAX_PROVISIONAL_ENTRIES + 1)
        ),
        "provisional entries",
    ),
    "edits.goals": (lambda: "a\n" * 2_000 + "%add a\n?- a\n" * 2_000, "edits times clauses"),
    "type.rs": (lambda: rust_query("", "(" * 5_000 + "u8" + ",)" * 5_000), "nesting"),
    "blocks.rs": (lambda: "fn main() " + "{" * 5_000 + "}" * 5_000, "nesting"),
    "use.rs": (lambda: "use " + "{" * 5_000 + "a" + "}" * 5_000 + ";", "nesting"),
    "imports.rs": (
        lambda: rust_query("".join(f"use T{i + 1} as T{i};" for i in range(5_000)), "T0"),
        "nesting",
    ),
    "growth.rs": (
        lambda: '#![recursion_limit = "9000"]\n' + rust_query(GROWING),
        "nesting of a type",
    ),
    "budget.rs": (lambda: rust_query(BRANCHING), "budget of"),
    "supertraits.rs": (
        lambda: "trait B<T>: B<(T,)> {}\nfn is<T>() {}\nfn q<T: B<u8>>() { is::<T>(); }",
        "supertraits",
    ),
    "goal.chalk": (
        lambda: "trait A { } ?- " + "not { " * 5_000 + "u8: A" + " }" * 5_000,
        "nesting",
    ),
}


@needs_posix
@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_within_a_gigabyte_and_a_minute(name, tmp_path):
    text, words = PAST_A_LIMIT[name]
    (tmp_path / name).write_text(text())
    # The whole of the usual budget would be a tenth of this suite's time.
    budget = ("--budget", 50_000) * (name == "budget.rs")
    done = cli("solve", tmp_path / name, "--json", *budget, preexec_fn=cap_memory_and_time)
    assert done.returncode == 2
    assert words in done.stderr
    assert len(done.stderr) < 1_500


@needs_posix
@pytest.mark.parametrize("command", [["solve", "--syntax", "rust"], ["log"]])
def test_an_endless_file_is_refused(command):
    done = cli(*command, "/dev/zero", preexec_fn=cap_memory_and_time)
    assert done.returncode == 2
    assert "past newsolver's limit" in done.stderr


@pytest.mark.parametrize("engine", ["next", "recursive", "slg"])
@pytest.mark.parametrize("syntax", ["rust", "chalk"])
def test_nesting_up_to_the_limit_is_answered(syntax, engine):
    deep = "W<" * 130 + "u8" + ">" * 130
    program = newsolver.parse("struct W<T> { t: T } trait A { } impl<T> A for W<T> { }", syntax)
    assert newsolver.Solver(program, engine).solve(f"{deep}: A").verdict in ("yes", "maybe")
