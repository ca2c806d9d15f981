"""Experiments and a user's subclasses, beside one another."""

import inspect
from itertools import combinations

import pytest
from fake_traces import random_programs, replayed, trace_of
from support import FIXTURES, events_of

import newsolver
from newsolver import SearchGraph
from newsolver.search_graph.experiments import EXPERIMENTS, graph_with

PROGRAMS = [
    *random_programs(12),
    # The others are large, and there for their cost.
    *(
        newsolver.load(each)
        for each in sorted((FIXTURES / "experiments").iterdir())
        if not any(word in each.name for word in ("quadratic", "everywhere", "counter", "37x"))
    ),
]


def passing_on(module):
    """A subclass whose every method only calls `super()`."""

    def method(name):
        return lambda self, *arguments: getattr(super(made, self), name)(*arguments)

    names = [
        name
        for name, member in inspect.getmembers(SearchGraph, inspect.isfunction)
        if name[0] != "_"
    ]
    made = type("PassesOn", (SearchGraph,), {"__module__": module} | {e: method(e) for e in names})
    return made


def decisions(program, *experiments):
    return events_of(program, rules="rustc-1.96", experiments=experiments)[1:]


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_a_subclass_that_changes_nothing_changes_nothing_wherever_it_lies(name):
    outside, inside = map(passing_on, (__name__, "newsolver.search_graph.experiments.mine"))
    for number, program in enumerate(PROGRAMS):
        usual = decisions(program, name)
        assert decisions(program, name, outside) == usual
        assert number % 3 or decisions(program, name, inside) == usual


@pytest.mark.parametrize("first", list(EXPERIMENTS)[:-1])
def test_each_pair_runs_in_either_order_or_is_refused(first):
    trace = trace_of(PROGRAMS[0])
    for pair in (each for each in combinations(EXPERIMENTS, 2) if each[0] == first):
        if pair[1] in EXPERIMENTS[first].replaces:
            with pytest.raises(newsolver.UsageError, match="cannot be combined"):
                graph_with(pair)
            continue
        assert graph_with(pair).__bases__ == graph_with(pair[::-1]).__bases__
        assert all(decisions(each, *pair)[-1]["event"] == "query.end" for each in PROGRAMS[::3])
        if all(EXPERIMENTS[each].replays for each in pair):
            assert replayed(trace, None, (), pair).roots


def test_no_experiment_switches_precise_taint_off():
    program = newsolver.load(FIXTURES / "experiments/precise-taint-removes-a-needless-maybe.goals")
    others = [name for name, each in EXPERIMENTS.items() if "precise-taint" not in each.replaces]

    def result(*experiments):
        return events_of(program, experiments=experiments)[-1]["result"]

    assert {result("precise-taint", each) for each in others} == {"yes"} != {result()}
