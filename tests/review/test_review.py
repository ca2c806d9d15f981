"""`review`, on changes whose truth is known."""

import json
import shlex

import pytest
from support import FIXTURES, cli, needs_rustc

import newsolver
from newsolver import Result, SearchGraph, jobs
from newsolver.errors import UsageError
from newsolver.fuzz import Setup
from newsolver.fuzz.hunting import Ladders
from newsolver.review import families, report
from newsolver.review.costs import Cost, Growth, Work, cost_of, growth_of
from newsolver.review.ratios import RatioHunt
from newsolver.review.sides import sides_of
from newsolver.review.workloads import FAMILIES, Workload
from newsolver.rustc.compiler import Compiler
from newsolver.rustc.ui_tests import is_confirmed
from newsolver.search_graph.rule_sets.variants import name_of


class Same(SearchGraph):
    def find_global(self, goal, step, depth):
        return super().find_global(goal, step, depth)


class SkipsLeaves(SearchGraph):
    def find_global(self, goal, step, depth):
        entry = super().find_global(goal, step, depth)
        return entry if entry and (entry.overflowed or entry.required_depth) else None


class FailsWhenHigh(SearchGraph):
    """Wrong only on a stack that is higher than any of the fuzzer's."""

    def finish(self, finished, result):
        return super().finish(finished, Result.NO if finished.index == 55 else result)


def reviewed(tmp_path, *experiments, seconds=0.3, **options):
    change = Setup(experiments=tuple(map(name_of, experiments)))
    return jobs.review(change, seconds=seconds, seed=1, jobs=1, out=str(tmp_path), **options)


@pytest.mark.parametrize(
    ("change", "base", "expected"),
    [
        ("with inherit-overflow", None, ("rustc-1.96", "rustc-1.96 with inherit-overflow")),
        ("rustc-1.101", None, ("rustc-1.100", "rustc-1.101")),
        ("rustc-1.101", "rustc-1.96", ("rustc-1.96", "rustc-1.101")),
        (
            "without rebase",
            "rustc-1.85 with inherit-overflow",
            ("rustc-1.85 with inherit-overflow", "rustc-1.85 without rebase with inherit-overflow"),
        ),
    ],
)
def test_a_change_is_set_beside_what_it_changes(change, base, expected):
    sides = sides_of(Setup().amended(change), base and Setup().amended(base))
    assert tuple(map(str, sides)) == expected


@pytest.mark.parametrize("change", ["", "rustc-1.85", "slg"])
def test_there_must_be_a_change(change):
    with pytest.raises(UsageError):
        sides_of(Setup().amended(change))


def test_a_subclass_that_only_calls_super_is_not_exercised(tmp_path):
    found = reviewed(tmp_path, Same)
    assert found.verdict == "not-exercised"
    assert not any(each.differs or each.obstacle for each in found.costs)


def test_a_harmless_change_has_no_fault_and_a_workload_of_the_user_can_make_it_slower(tmp_path):
    (leaves := tmp_path / "a|`b.goals").write_text("A :- b, b, b, b, b, b\nb.\n?- A\n")
    found = reviewed(tmp_path, SkipsLeaves, workloads=[str(leaves)])
    assert (found.verdict, [each.name for each in found.too_costly]) == ("slower", [str(leaves)])
    assert f"| `` {tmp_path}/a\\|`b.goals `` | 2 | 7 |" in "\n".join(report.as_lines(found, True))
    del found.costs[0]
    assert found.verdict == "no-fault-found"


def test_a_fault_that_needs_a_large_program_shows_on_a_workload(tmp_path):
    found = reviewed(tmp_path, FailsWhenHigh)
    assert (found.verdict, found.fuzzed.findings) == ("unsound", [])


def test_a_fault_comes_with_its_parting_a_replay_and_a_test_for_rustc(tmp_path):
    done = cli("review", "--without=clear-on-rerun", "--seed=1", "--jobs=1", "--out", tmp_path)
    assert done.returncode == 1
    lines = done.stdout.splitlines()
    assert lines[0].startswith("Verdict: unsound")
    assert len(lines) < 45
    assert "its head" in next(each for each in lines[4:] if each.startswith("  Base:"))
    replay = next(each for each in lines if "Replay:" in each)
    assert cli(*shlex.split(replay)[2:]).returncode == 1
    test = next(each for each in lines if "For the fault:" in each).split()[3]
    assert cli("test", test).returncode == 0
    assert cli("test", test, "--without=clear-on-rerun").returncode == 1


def test_a_design_shows_its_gain_its_cost_and_the_answers_that_it_changes(tmp_path):
    options = "--seed=1", "--jobs=1", "--time=1", "--json", "--out", tmp_path
    found = json.loads(cli("review", "--with=one-fixpoint-per-cycle", *options).stdout)
    assert found["verdict"] == "slower"
    assert any(each["family"].startswith("R :- X(i)") for each in found["losses"])
    assert any(each["family"].startswith("g(i). g(i) :-") for each in found["gains"])
    files = [each["file"] for each in found["changed_answers"]]
    assert files
    assert cli("test", *files).returncode == 0


@pytest.mark.parametrize(
    ("patched", "gets_worse"),
    [((30, 60, 120, 240), False), ((15, 35, 75, 155), False), ((11, 30, 90, 300), True)],
)
def test_only_a_ratio_that_keeps_rising_counts_as_growth(patched, gets_worse):
    costs = [Cost("", Work(10 << n, 0), Work(each, 0)) for n, each in enumerate(patched)]
    assert Growth(FAMILIES[0], costs).gets_worse is gets_worse


@pytest.mark.parametrize(
    "guard", [e.name for e in newsolver.search_graph.GUARDS.values() if e.protects == "speed"]
)
def test_each_guard_of_speed_has_a_family_that_gets_ever_worse_without_it(guard):
    sides = sides_of(Setup(without=(guard,)))
    assert any(growth_of(each, sides).gets_worse for each in FAMILIES)


def test_the_hunt_finds_a_family_by_itself_and_blames_no_patch_for_the_blow_up_of_its_base():
    def hunted(change):
        base, patch = sides_of(change._replace(budget=1_000))
        return RatioHunt(Ladders(), patch, 1, base=base).best(400, None)

    assert hunted(Setup(without=("rebase",)))
    assert not hunted(Setup(experiments=(name_of(Same),)))
    same = Setup(rules="rustc-1.96", experiments=(name_of(Same),), budget=1_000)
    assert not jobs.hunt(same, seed=1, examples=400).found


def test_what_a_trace_did_not_record_is_not_guessed():
    program = newsolver.parse("%rules rustc-1.96\n" + families.nested_heads(4))
    sides = sides_of(Setup(experiments=("ambiguous-inductive-cycles",), without=("divide-depth",)))
    assert cost_of(Workload("", program, is_traced=True), sides).ratio == 1
    program = newsolver.parse("%rules rustc-1.96\na :- inductive b\nb :- inductive a, c\nc.\n?- a")
    assert "does not say what" in cost_of(Workload("", program, True), sides).obstacle


def test_a_trace_is_a_workload(tmp_path):
    trace = str(FIXTURES / "traces/ladder.trace.xz")
    options = {"seconds": 0.1, "jobs": 1, "out": str(tmp_path), "workloads": [trace]}
    first = jobs.review(Setup(experiments=("one-fixpoint-per-cycle",)), **options).costs[0]
    assert first.name.startswith(f"{trace}, root")
    assert first.ratio < 0.1


@needs_rustc
@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        ("A :- inductive A\n?- A", ["no"]),
        ("A :- inductive b, C\nb :- coinductive A\nC.\n?- A", ["yes"]),
        ("A :- unknown A\n?- A", ["maybe"]),
        ("a :- maybe\n?- a", ["maybe"]),
        ("a :- b\nb :- c\nc :- d\nd :- e\ne.\n?- a @ 3\n?- a @ 4", ["maybe", "yes"]),
    ],
)
def test_export_finds_rust_for_steps_doubt_and_depths(tmp_path, text, verdicts):
    (path := tmp_path / "a.goals").write_text(f"%rules rustc-1.96\n{text}\n")
    test = jobs.export(str(path))
    for program in (newsolver.load(path), newsolver.parse(test, "rust")):
        assert [each.verdict for each in newsolver.Solver(program).run()] == verdicts
    assert is_confirmed(test, Compiler())


_PAGE = """Some notes.

```rust
A :- b
b :- A
```

```rust
A :- B, c
B :- c, A
c :- B
```
"""


def test_a_block_of_clauses_is_read_as_such_and_its_tree_can_be_pasted_back(tmp_path):
    (page := tmp_path / "notes.md").write_text(_PAGE)
    assert cli("log", page, "--block=2", "--format=bare").stdout.splitlines() == [
        "- A",
        "    - B",
        "        - c",
        "            - B inductive cycle",
        "        - A coinductive cycle",
        "    - c",
        "        - B :x:",
        "            - c inductive cycle",
        "            - A inductive cycle",
    ]
    assert "`solve`" in cli("check", page).stderr
    page.write_text(_PAGE.replace("```rust", "```"))
    assert "- b" in cli("solve", page, "--block=1").stdout
    assert "- c" in cli("solve", page, "--block=2").stdout
    assert "no block 3" in cli("solve", page, "--block=3").stderr


def test_a_workload_on_which_the_base_is_stopped_makes_no_patch_slower():
    workload = Workload("", newsolver.parse(families.nested_heads(8)))
    same = cost_of(workload, sides_of(Setup(experiments=(name_of(Same),))), most=200)
    assert (same.ratio, same.obstacle) == (1, "both take over 200 evaluations")
    rounds = sides_of(Setup(experiments=("one-fixpoint-per-cycle",)))
    assert cost_of(workload, rounds, most=200).ratio == 8 / 200
