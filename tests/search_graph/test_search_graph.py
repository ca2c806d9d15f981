"""The search graph on its own, and at sizes that the recordings do not reach."""

import ast
import gc
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
import shapes
from hypothesis import given
from hypothesis import strategies as st
from support import RULES, events_of, named

import newsolver
from newsolver import Evaluator, PathKind, Result, SearchGraph
from newsolver.search_graph.structures.sets import BitSet, Heads, NestedGoals


class Countdown(Evaluator):
    """n needs n - 1, and 0 needs `restart`; a negative goal raises."""

    def __init__(self, restart, step):
        self.restart, self.step = restart, step

    def evaluate(self, goal, graph):
        if goal < 0:
            raise KeyboardInterrupt
        return (yield (goal - 1 if goal else self.restart), self.step)


@pytest.mark.parametrize(
    ("rules", "step", "expected"),
    [
        ("rustc-1.85", PathKind.COINDUCTIVE, Result.YES),
        ("rustc-1.85", PathKind.INDUCTIVE, Result.CYCLE),
        ("rustc-1.96", PathKind.INDUCTIVE, Result.NO),
        ("rustc-1.96", PathKind.UNKNOWN, Result.CYCLE),
        ("rustc-1.96", PathKind.FORCED, Result.CYCLE),
    ],
)
def test_an_evaluator_of_ones_own_gets_the_first_guess_of_its_cycle(rules, step, expected):
    assert SearchGraph(Countdown(3, step), rules).solve(5) is expected


def test_the_graph_is_usable_after_an_interrupt():
    evaluator = Countdown(-1, PathKind.COINDUCTIVE)
    graph = SearchGraph(evaluator)
    with pytest.raises(KeyboardInterrupt):
        graph.solve(3)
    evaluator.restart = 3
    assert graph.solve(3) is Result.YES


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("shape", ["chain", "ring", "ladder", "web"])
def test_ten_thousand_goals_are_each_evaluated_once(shape, rules):
    solver = newsolver.Solver(newsolver.parse(shapes.as_goals(shape, 10_000)), rules=rules)
    answer = solver.solve("G0", available_depth=20_000)
    assert (answer.result, answer.evaluations) == ("yes", 10_000)


@pytest.mark.parametrize("rules", RULES)
def test_entries_that_a_rebase_leaves_alike_move_as_one(rules, monkeypatch):
    rule_set = type(newsolver.search_graph.rule_set(rules))
    moves, rebase = [], rule_set.rebase
    monkeypatch.setattr(rule_set, "rebase", lambda *args: moves.append(rebase(*args)))
    newsolver.Solver(newsolver.parse(shapes.as_goals("ladder", 500)), rules=rules).solve("G0")
    assert 400 < len(moves) < 1_500


def test_a_packed_entry_is_still_refused_for_a_nested_goal_on_the_stack():
    ring = shapes.as_goals("ring", 5_000)
    solver = newsolver.Solver(newsolver.parse(ring + "A :- B is no\nB :- A is no"))
    assert [solver.solve(goal).result for goal in ("G0", "A", "B")] == ["yes"] * 3


@given(st.dictionaries(st.integers(0, 4), st.sets(st.integers(0, 40_000), min_size=1)))
def test_packing_keeps_every_member(sets):
    goals = NestedGoals({kind: BitSet.of(*each) for kind, each in sets.items()})
    assert {kind: set(BitSet(mask)) for kind, mask in goals.packed().unpacked().items()} == sets


@given(st.sets(st.integers(0, 300), min_size=1), st.sets(st.integers(0, 300)), st.integers(0, 300))
def test_heads_behave_as_sets(first, second, index):
    heads, top = Heads.of(*first), max(first)
    assert (heads.lowest(), heads.highest(), list(heads)) == (min(first), top, sorted(first))
    assert set(heads.union(Heads.of(*second))) == first | second
    assert set(heads.plus(index)) == first | {index}
    assert set(heads.without_top(top)) == first - {top}
    assert heads.has_one_at_or_below(index) == (min(first) <= index)


def test_a_search_leaves_the_garbage_collector_alone():
    class Watching(Countdown):
        def evaluate(self, goal, graph):
            seen.add(gc.isenabled())
            return super().evaluate(goal, graph)

    seen = set()
    SearchGraph(Watching(3, PathKind.COINDUCTIVE)).solve(5)
    assert seen == {True}


def imported(path):
    """Of `from a import b`, both `a` and `a.b` may be modules."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = getattr(node, "module", None)
            for name in (start, *(".".join(filter(None, (start, e.name))) for e in node.names)):
                if f"{name}.".startswith("newsolver.search_graph."):
                    yield name.removeprefix("newsolver.search_graph").lstrip(".") or "__init__"


def test_no_module_of_the_package_leads_back_to_itself():
    folder = Path(newsolver.search_graph.__file__).parent
    texts = {
        ".".join(path.relative_to(folder).with_suffix("").parts).removesuffix(".__init__"): path
        for path in folder.rglob("*.py")
    }
    imports = {name: set(imported(path)) & texts.keys() for name, path in texts.items()}
    assert len(imports) > 40
    assert "structures.sets" in imports["rule_sets.base"]
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("requests") < order.index("fixpoint") < order.index("graph")


def test_a_usage_counted_twice_outlives_one_discard():
    """C has two cycles to A. B takes that count, and its discard subtracts only one."""
    program = "%rules rustc-1.96\nA :- B, no\nenv B :- yes\nenv B :- C\nC :- A"
    assert not named(events_of(program), "fixpoint.rerun")
    assert named(events_of(program + ", A"), "fixpoint.rerun")
