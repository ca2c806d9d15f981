"""Grades the fuzzer on faults that nobody chose: each condition of the algorithm, changed by rule.

    python tests/mutants.py tuned|held-back PROGRAMS [PART/PARTS]

A third of the mutants, by a hash of their names, are held back from all tuning. No corpus is used.
The variable ONLY may hold a pattern for their names.
"""

import ast
import copy
import gc
import inspect
import os
import re
import sys
import time
import zlib
from pathlib import Path
from typing import NamedTuple

from newsolver import SearchGraph
from newsolver.fuzz import Setup
from newsolver.fuzz.campaigns.batches import COSTLIER, Search
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.search_graph import fixpoint, rebasing, requests
from newsolver.search_graph.experiments.inherited_overflow import InheritOverflow
from newsolver.search_graph.rule_sets import rustc_1_85, rustc_1_96
from newsolver.search_graph.rule_sets.rustc_1_101 import Rustc1101
from newsolver.search_graph.rule_sets.variants import name_of

MODULES = requests, fixpoint, rebasing, rustc_1_85, rustc_1_96
_NEIGHBOURS = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
#: A condition with one of these words matters only under the latest rules.
_OF_LATER_RULES = "free", "takes_depth", "drops_instead", "own_usages", "record.result != result"


class Mutant(NamedTuple):
    module: object
    function: ast.FunctionDef
    was: str
    now: str

    @property
    def name(self):
        module = self.module.__name__.rpartition(".")[2]
        return f"{module}.{self.function.name}: {self.was} -> {self.now}"

    @property
    def is_held_back(self):
        return zlib.crc32(self.name.encode()) % 3 == 0

    def setup(self):
        names = vars(self.module) | {"__name__": "mutant"}
        exec(ast.unparse(self.function), names)
        members = {self.function.name: names[self.function.name]}
        if self.function.name in vars(self.module):
            # A helper of `blocks_rebase`.
            method = inspect.getsource(rustc_1_96.Rustc196.blocks_rebase)
            exec("if True:\n" + method, names)
            members = {"blocks_rebase": names["blocks_rebase"]}
        members["__module__"] = __name__
        is_later = any(word in self.was for word in _OF_LATER_RULES)
        if self.module in (rustc_1_85, rustc_1_96):
            base = Rustc1101 if is_later else rustc_1_96.Rustc196
            base = rustc_1_85.Rustc185 if self.module is rustc_1_85 else base
            rules = name_of(type("Mutant", (base,), members))
            return Setup(rules=rules, experiments=("inherit-overflow",), budget=1_000)
        graph = type("Mended", (InheritOverflow, type("Mutant", (SearchGraph,), members)), {})
        rules = "rustc-1.101" if is_later else "rustc-1.96"
        return Setup(rules=rules, experiments=("inherit-overflow", name_of(graph)), budget=1_000)


def conditions(function):
    for node in ast.walk(function):
        if isinstance(node, ast.If | ast.IfExp):
            yield node.test
        elif isinstance(node, ast.Return | ast.Assign) and isinstance(
            node.value, ast.BoolOp | ast.Compare | ast.UnaryOp
        ):
            yield node.value


def changes(condition):
    """Each operand is made true and false, and each bound is moved by one."""
    if isinstance(condition, ast.BoolOp):
        # Making an operand decide the whole would give the same mutant for each.
        neutral = isinstance(condition.op, ast.And)
        yield condition, ast.Constant(not neutral)
        for operand in condition.values:
            yield from (
                e for e in changes(operand) if e[0] is not operand or _is_not(e[1], neutral)
            )
    elif not ast.unparse(condition).removeprefix("not ").startswith(("self.guards", "guards")):
        yield from ((condition, ast.Constant(each)) for each in (True, False))
        if isinstance(condition, ast.Compare) and type(condition.ops[0]) in _NEIGHBOURS:
            moved = _NEIGHBOURS[type(condition.ops[0])]()
            yield condition, ast.Compare(condition.left, [moved], condition.comparators)


def _is_not(new, neutral):
    return not isinstance(new, ast.Constant) or new.value is neutral


def mutants():
    for module in MODULES:
        tree = ast.parse(inspect.getsource(module))
        for function in (e for e in ast.walk(tree) if isinstance(e, ast.FunctionDef)):
            for old, new in (each for test in conditions(function) for each in changes(test)):
                # Without its assignment, the name would be unbound.
                if not any(isinstance(each, ast.NamedExpr) for each in ast.walk(old)):
                    changed = copy.deepcopy(function, {id(old): new})
                    yield Mutant(module, changed, ast.unparse(old), ast.unparse(new))


def is_sound(mutant):
    return f"    {mutant.name}\n" in Path(__file__).with_name("sound_mutants.txt").read_text()


def graded(mutant, programs, seed=1):
    """How it was refuted, if it was; after how many programs; and in how many seconds."""
    examples, start = [0], time.process_time()
    campaign = Campaign(Search(mutant.setup(), seed), programs, shrinks=False)
    campaign.on_progress = lambda report: examples.append(report.examples)
    try:
        report = campaign.run()
        is_endless = report.counts[COSTLIER] > report.examples / 4 and not is_sound(mutant)
        outcome = next(iter(report.faulty), "endless" if is_endless else None)
    except Exception:
        outcome = "crash"
    return outcome, examples[-1], time.process_time() - start


if __name__ == "__main__":
    gc.set_threshold(200_000, 50, 100)
    part, parts = map(int, (sys.argv[3:] or ["1/1"])[0].split("/"))
    chosen = [e for e in mutants() if e.is_held_back == (sys.argv[1] == "held-back")]
    for mutant in [e for e in chosen if re.search(os.environ.get("ONLY", ""), e.name)][
        part - 1 :: parts
    ]:
        outcome, examples, seconds = graded(mutant, int(sys.argv[2]))
        outcome = outcome or ("sound" if is_sound(mutant) else "SURVIVES")
        print(outcome, examples, f"{seconds:.1f}", mutant.name, sep="\t", flush=True)
