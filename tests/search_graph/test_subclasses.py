"""Subclasses as they were written for the first release, when every set was a plain mask."""

import pytest
from support import RULES

from newsolver import SearchGraph
from newsolver.engines.ground import GroundEvaluator
from newsolver.fuzz import Setup
from newsolver.fuzz.batches import Search
from newsolver.logic.results import NO
from newsolver.search_graph.paths import EMPTY, absorb, everyone, kinds_of, members
from newsolver.search_graph.rules import BAIL, PATH_CHANGES
from newsolver.search_graph.rustc_1_85 import INDUCTIVE, Rustc185


class MaskRules(Rustc185):
    def note_cycle(self, parent, head, step, path):
        head.is_head = True
        head.usages = head.usages | 1 << path

    def hand_down_heads(self, parent, child, step):
        parent.heads = parent.heads | child.heads & ~(1 << parent.index)

    def blocks_rebase(self, record, head, ending, result, stack, guards):
        inductive = record.nested_goals.get(INDUCTIVE, 0) & head.goal_bit
        return PATH_CHANGES if inductive or record.path_from_head == INDUCTIVE else None

    def rebase(self, record, head, path_to_head):
        record.nested_goals = dict(record.nested_goals)
        absorb(record.nested_goals, head.nested_goals, EMPTY)
        record.path_from_head = path_to_head


class MaskGraph(SearchGraph):
    started = entered = 0

    def request(self, parent, goal, step):
        result = super().request(parent, goal, step)
        self.started += result is None
        return result

    def enter(self, goal, step, depth):
        super().enter(goal, step, depth)
        self.entered += len(self.stack.entries) > 1

    def rerun(self, head, result):
        super().rerun(head, result)

    def may_use_overflowed(self, parent, head):
        return bool(parent.heads & ((2 << head) - 1))

    def taints(self, record, head, ending):
        return ending is BAIL or super().taints(record, head, ending)

    def learn(self, parent, child, step, required_depth):
        nested_goals = parent.nested_goals
        super().learn(parent, child, step, required_depth)
        assert nested_goals is parent.nested_goals
        goals = self.stack.goals_in(int(everyone(nested_goals)))
        assert all(kinds_of(nested_goals, each) for each in members(everyone(nested_goals)))
        assert not goals or parent.goal in goals


def results(graph_class, rules, release):
    search, answers, graphs = Search(Setup(rules=release), seed=3), [], []
    for batch in range(7):
        dice = search.dice(batch)
        for program in (search.generate(batch, dice) for _ in range(40)):
            graphs.append(graph := graph_class(GroundEvaluator(program), rules))
            answers += (graph.solve(each.goal, each.depth or 128) for each in program.queries)
    assert NO in answers
    return (answers, [each.requests for each in graphs]), graphs


def test_a_rule_set_that_works_on_masks_decides_as_its_base():
    release = "rustc-1.85"
    assert (
        results(SearchGraph, MaskRules(), release)[0] == results(SearchGraph, release, release)[0]
    )


@pytest.mark.parametrize("rules", RULES)
def test_a_graph_that_works_on_masks_decides_as_its_base(rules):
    decided, graphs = results(MaskGraph, rules, rules)
    assert decided == results(SearchGraph, rules, rules)[0]
    assert sum(each.started for each in graphs) == sum(each.entered for each in graphs) > 0
