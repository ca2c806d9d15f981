"""chalk's syntax, its engines against the oracle, and every engine on every syntax."""

from collections import Counter
from itertools import islice, pairwise
from random import Random

import pytest
import shapes
from support import FIXTURES, cli, events_of, json_lines, named

import newsolver
from newsolver import Solver, parse
from newsolver.decisions.vocabulary import key
from newsolver.fuzz import Setup
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.generators.goals_programs import ground_program
from newsolver.fuzz.generators.goals_shapes import CHALK_SHAPES
from newsolver.properties.oracle import truth
from newsolver.search_graph import rule_set

ENGINES = ["recursive", "slg"]
NATURALS = (
    "struct Z { } struct S<T> { } trait N { } impl N for Z { } impl<T> N for S<T> where T: N { }"
)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("struct S<T> { a: U }", "1:18: there is no type `U`"),
        ("trait Foo { } impl foo for u8 { }", "did you mean `Foo`"),
        ("struct S<T> { } struct R { a: S }", "`S` takes 1 arguments, not 0"),
        ("trait A { } forall<T> { T: A if exists<T> { T: A } }", "shadows"),
        ("#[auto] trait A<T> { }", "an auto trait takes no"),
        ("#[language] trait A { }", "unknown attribute"),
        ("#[lang] trait A { }", "expected one lang item"),
        ("trait A { } impl A for u8 { type X = u8; }", "no associated type"),
        ("trait A { } trait B<T: A> { }", "1:22: expected"),
        ("struct u8 { }", "built-in type"),
        ("trait A { type X; } impl A for u8 { type X = u8; type X = i8; }", "type twice"),
        ("trait A { } trait A { }", "defined twice"),
    ],
)
def test_broken_programs_are_refused_with_their_place(text, words):
    with pytest.raises(newsolver.Error, match=words):
        parse(text, "chalk")


def cause_of_disagreement(program):
    """The rule of chalk's, shown by a fixture in `chalk/faults`, that lost a true answer."""
    events = events_of(program, engine="slg")
    if named(events, "chalk.give_up"):
        return "slg-refinement-never-ends"
    if any(
        a.get("delayed") and key(b) == "table.clear/trivial-answer" for a, b in pairwise(events)
    ):
        return "slg-discards-the-strand-that-holds"
    repeats = [event for event in events if key(event) == "strand.drop/repeats-answer"]
    return (
        "slg-refinement-goes-round"
        if any(e["origin"] == "refinement" for e in repeats)
        else "unknown"
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("shape", CHALK_SHAPES[:2], ids=["least fixpoint", "greatest fixpoint"])
def test_cycles_of_one_kind_give_the_fixpoint_or_a_known_fault(shape, engine):
    dice, causes = seeded(Random(0)), Counter()
    for number in range(1_000):
        sized = shape._replace(queries=1, goals=3 + number % 3, clauses=6 + number % 4)
        program = ground_program(dice, sized, rule_set("rustc-1.85"))
        (answer,) = Solver(program, engine).run()
        holds = answer.goal in truth(program, "rustc-1.85").surely
        if answer.verdict != ("yes" if holds else "no"):
            assert holds
            causes[cause_of_disagreement(program)] += 1
    known = {path.stem for path in (FIXTURES / "chalk/faults").iterdir()}
    assert set(causes) <= (known if (engine, shape.coinductive) == ("slg", 100) else set())


@pytest.mark.parametrize("engine", ENGINES)
def test_the_fuzzer_finds_chalks_wrong_answers_and_its_dependence_on_order(engine, monkeypatch):
    monkeypatch.setattr("newsolver.fuzz.campaigns.campaign.MOST_SHRUNK", 1)
    report = Campaign(Search(Setup(engine, budget=1_000), seed=1), 1_500, keep_going=True).run()
    assert {each.property for each in report.findings} == {
        "no-wrong-verdict",
        "query-order-unobservable",
    }


def test_answers_are_found_only_as_they_are_asked_for():
    solver = Solver(parse(NATURALS, "chalk"), "slg")
    answers = solver.answers("exists<T> { T: N }")
    assert [each.bindings for each in islice(answers, 2)] == [{"?0": "Z"}, {"?0": "S<Z>"}]
    assert len(solver.snapshot()["tables"][1]["answers"]) == 2
    assert str(next(answers)) == "substitution [?0 := S<S<Z>>]"


def test_the_command_lists_answers():
    arguments = "-", "exists<T> { T: N }", "--syntax", "chalk", "--engine", "slg", "--answers", 2
    (listed,) = json_lines(cli("solve", *arguments, "--json", stdin=NATURALS).stdout)
    assert listed["answers"] == ["substitution [?0 := Z]", "substitution [?0 := S<Z>]"]


def test_the_depth_is_the_recursive_solvers_stack_limit():
    solver = Solver(parse(shapes.as_goals("chain", 5_000)), "recursive")
    refused = solver.solve("G0", 4_999)
    assert (refused.result, refused.cause) == (
        "maybe:depth",
        "chalk would abort: its stack of 4999 goals overflows",
    )
    assert str(solver.solve("G0", 5_000)) == "Unique"


def test_a_solution_that_grows_with_every_run_is_a_loop():
    program = "struct S<T> { } #[coinductive] trait P { } impl<T> P for S<T> where T: P { }"
    assert (
        "chalk would loop"
        in Solver(parse(program, "chalk"), "recursive").solve("exists<T> { T: P }").cause
    )


@pytest.mark.parametrize("engine", ["next", *ENGINES])
@pytest.mark.parametrize(
    ("syntax", "text", "verdicts"),
    [
        ("goals", "a :- B, yes\nB :- B\nc :- a, no", {"a": "yes", "c": "no", "Gone": "no"}),
        (
            "rust",
            "struct L(Option<Box<L>>, u8); trait I { type O; } impl I for L { type O = u8; }",
            {
                "L: Send": "yes",
                "Rc<L>: Send": "no",
                "(u8, &L): Copy": "yes",
                "str: Sized": "no",
                "L: I<O = u8>": "yes",
            },
        ),
        (
            "chalk",
            NATURALS
            + "trait M where Self: N { } trait I { type O; } "
            + "impl I for Z { type O = u8; } forall { u8: N }",
            {
                "S<u8>: N": "yes",
                "forall<T> { S<T>: N }": "no",
                "forall<T> { if (T: M) { S<T>: N } }": "yes",
                "exists<T> { forall<U> { T = U } }": "no",
                "exists<T> { Normalize(<Z as I>::O -> T) }": "yes",
                "exists<T> { T: N }": "maybe",
            },
        ),
    ],
)
def test_every_engine_takes_every_syntax(syntax, text, verdicts, engine):
    program = parse(text, syntax)
    assert {goal: Solver(program, engine).solve(goal).verdict for goal in verdicts} == verdicts


@pytest.mark.parametrize(
    ("syntax", "text", "engine", "words"),
    [
        ("goals", "a\nb :- a is no", "slg", "2:1: chalk has no such literal"),
        ("goals", "env a", "recursive", "1:1: chalk prefers no clause"),
        ("chalk", "trait A { }\n?- not { u8: A }", "next", "2:1: the next solver has no `not`"),
        ("chalk", "trait A { } ?- dyn A + 'static: A", "next", "takes `dyn` only in Rust"),
        ("chalk", "?- WellFormed(u8)", "next", "no `WellFormed` as chalk means it"),
        ("chalk", "#[lang(tuple_trait)] trait T { } ?- (): T", "next", "no rule for `Tuple`"),
        ("chalk", "#[lang(fn)] trait F<A> { } ?- fn(): F<()>", "next", "the lang item `Sized`"),
    ],
)
def test_a_construct_that_an_engine_lacks_is_a_clear_error(syntax, text, engine, words):
    with pytest.raises(newsolver.UnsupportedError, match=words):
        list(Solver(parse(text, syntax), engine).run())


def test_compare_marks_what_the_oracle_contradicts():
    done = cli("compare", FIXTURES / "chalk/faults/slg-refinement-goes-round.goals")
    marked = [line.split()[1] for line in done.stdout.splitlines() if line.startswith("!")]
    assert (done.returncode, marked) == (1, ["slg"])
    assert "wrong, by the oracle" in done.stdout


def test_compare_goes_on_without_the_engines_that_lack_a_construct():
    done = cli("compare", "-", "--json", stdin="a :- b is no\nb :- no")
    (compared,) = json_lines(done.stdout)
    assert [each["verdict"] for each in compared["opinions"]] == ["yes"] * 4 + [None] * 2
    assert done.returncode == 0
