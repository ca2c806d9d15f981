"""`Solver.update` drops exactly the entries that an edit can affect."""

from random import Random

import pytest
from support import RULES, named

from newsolver import Solver, parse
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.generators.rust_queries import RUST_SHAPES, rust_program

RUST = """
trait A {}
trait B {}
struct W<T>(T);
struct Leaf(%s);
impl<T: A> A for W<T> {}
impl A for u8 {}
impl B for u8 {}
%s
"""


def test_editing_one_leaf_of_ten_thousand_goals_evaluates_only_its_ancestors():
    inner = "".join(f"g{i} :- g{2 * i}, g{2 * i + 1}\n" for i in range(1, 5_000))
    leaves = "".join(f"g{i}\n" for i in range(5_000, 10_000))
    solver = Solver(parse(f"top :- g1\n{inner}{leaves}"))
    assert solver.solve("top").evaluations == 10_000
    edited = parse(f"top :- g1\n{inner}" + leaves.replace("g9000\n", "g9000 :- maybe\n"))
    ancestors = (9_000).bit_length() + 1
    assert solver.update(edited) == ancestors
    answer = solver.solve("top")
    assert (answer.result, answer.evaluations) == ("maybe:ambiguity", ancestors)


@pytest.mark.parametrize(
    ("edited", "kept"),
    [
        ("# moved\nother\nb :- C\nC :- D\nD :- C, e\ne :- yes", ["C", "b", "e", "other"]),
        ("b :- C\nC :- D\nD :- C, e, e\ne\nother", ["e", "other"]),
        ("b :- C, C\nC :- D\nD :- C, e\ne\nother", ["C", "e", "other"]),
        ("%fixpoint-limit 1\nb :- C\nC :- D\nD :- C, e\ne\nother", ["e", "other"]),
    ],
)
def test_a_cycles_reads_belong_to_its_root(edited, kept):
    solver = Solver(parse("b :- C\nC :- D\nD :- C, e\ne\nother"))
    solver.solve("b")
    solver.solve("other")
    solver.update(parse(edited))
    assert sorted(entry["goal"] for entry in solver.snapshot()["global"].values()) == kept


def test_each_drop_is_logged_with_its_chain_through_hits_too():
    events = []
    solver = Solver(parse("a :- b\nb :- c"), sinks=[events.append])
    assert [solver.solve(goal).result for goal in "ba"] == ["no", "no"]
    solver.update(parse("a :- b\nb :- c\nc"))
    drops = [(each["chain"], each["changed"]) for each in named(events, "global.drop")]
    assert drops == [(["c"], "c"), (["b", "c"], "c"), (["a", "b", "c"], "c")]


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize(
    ("field", "item", "evaluated_again"),
    [
        ("u8", "impl A for i8 {}", []),
        ("u8", "impl A for Leaf {}", ["W<Leaf>: A"]),
        ("u8", "impl<T: B> A for T {}", ["W<u8>: A", "W<Leaf>: A"]),
        ("u8", "impl !Send for Leaf {}", ["Leaf: Send"]),
    ],
)
def test_a_rust_edit_reaches_only_the_goals_that_looked_there(field, item, evaluated_again, rules):
    goals = "W<u8>: A", "W<Leaf>: A", "Leaf: Send", "u8: B"
    solver = Solver(parse(RUST % ("u8", ""), "rust"), rules=rules)
    for goal in goals:
        solver.solve(goal)
    solver.update(parse(RUST % (field, item), "rust"))
    assert [goal for goal in goals if solver.solve(goal).evaluations] == evaluated_again


def test_a_changed_field_reaches_the_auto_trait():
    solver = Solver(parse(RUST % ("u8", ""), "rust"))
    assert solver.solve("W<Leaf>: Send").result == "yes"
    solver.update(parse(RUST % ("*const u8", ""), "rust"))
    assert solver.solve("W<Leaf>: Send").result == "no"


@pytest.mark.parametrize("rules", RULES)
def test_a_rust_solver_that_kept_its_cache_answers_as_a_new_one(rules):
    random, changed = Random(5), 0
    for number in range(25):
        lines = rust_program(seeded(random), RUST_SHAPES[number % 4]).splitlines()
        impls = [index for index, line in enumerate(lines) if line.startswith("impl")]
        solver, before = None, None
        for gone in random.sample(impls, 4):
            program = parse("\n".join(lines[:gone] + lines[gone + 1 :]), "rust")
            solver = solver or Solver(program, rules=rules)
            solver.update(program)
            answers = list(map(str, solver.run(4)))
            assert answers == list(map(str, Solver(program, rules=rules).run(4)))
            changed, before = changed + (before not in (None, answers)), answers
    assert changed > 10


@pytest.mark.parametrize("engine", ["recursive", "slg"])
def test_chalks_engines_start_afresh(engine):
    solver = Solver(parse("a :- b"), engine)
    assert solver.solve("a").verdict == "no"
    solver.update(parse("a :- b\nb"))
    assert solver.solve("a").verdict == "yes"
