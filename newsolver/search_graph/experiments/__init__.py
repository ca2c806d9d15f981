"""Changes to rustc's rules, each a subclass of the search graph that overrides a few points."""

from functools import cache
from importlib import import_module
from itertools import permutations
from typing import NamedTuple

from newsolver.errors import UsageError, unknown_name
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.rule_sets.variants import is_variant, variant_named
from newsolver.search_graph.structures.values import Goal, RichResult


class Experiment(NamedTuple):
    name: str
    #: `module:Class` in this package.
    graph: str
    summary: str
    #: Whether it is a change to the rules that fuzzing has not refuted.
    holds: bool = True
    #: Whether it keeps to rustc's runs and entries closely enough to replay a trace.
    replays: bool = True
    #: The experiments that it cannot be combined with, as it replaces what they change.
    replaces: tuple[str, ...] = ()


_ALL = (
    Experiment(
        "one-fixpoint-per-cycle",
        "one_fixpoint:OneFixpointPerCycle",
        "only the root of a cycle runs again, and the guesses of all its heads are kept",
        replays=False,
        replaces=(
            *("discard-other-candidates", "discard-own-usages", "precise-taint"),
            *("revive-entries", "revive-checked-entries", "rounds-when-nested"),
        ),
    ),
    Experiment(
        "rounds-when-nested",
        "nested_rounds:RoundsWhenNested",
        "rustc's own fixpoint until nested reruns grow costly, and then one-fixpoint-per-cycle",
        replays=False,
    ),
    Experiment(
        "shared-nested-goals",
        "shared_nested_goals:SharedNestedGoals",
        "a global entry points to the entries under it, and does not copy their nested goals",
        replays=False,
    ),
    Experiment(
        "overflow-by-size",
        "size_overflow:OverflowBySize",
        "a Rust goal overflows when one impl is used for ever larger goals, at any depth",
    ),
    Experiment(
        "discard-other-candidates",
        "other_candidates:DiscardOtherCandidates",
        "once any candidate holds without constraints, the cycles of the others are forgotten",
    ),
    Experiment(
        "inherit-overflow",
        "inherited_overflow:InheritOverflow",
        "a provisional entry counts as overflowed if a head that it rests on overflowed",
    ),
    Experiment(
        "old-coinduction",
        "amended_rules:OldCoinduction",
        "a cycle holds only if all its goals are coinductive or projections (rust#163496)",
    ),
    Experiment(
        "reuse-overflow",
        "overflow_reuse:ReuseOverflow",
        "a global entry that is maybe:depth is used at smaller depths too",
        holds=False,
    ),
    Experiment(
        "reuse-pure-overflow",
        "overflow_reuse:ReusePureOverflow",
        "the same, only if every request below it overflowed",
    ),
    Experiment(
        "precise-taint",
        "precise_taint:PreciseTaint",
        "a yes with a proof that does not use the head that bailed is not tainted",
    ),
    Experiment(
        "revive-entries",
        "entry_revival:ReviveEntries",
        "an entry that a rebase dropped is used when its head has the same result again",
        holds=False,
    ),
    Experiment(
        "revive-checked-entries",
        "entry_revival:ReviveCheckedEntries",
        "the same, only if all its heads have the same results again",
    ),
    Experiment(
        "track-all-nested",
        "full_tracking:TrackAllNested",
        "all nested goals are tracked, and overflowed provisional entries are used anywhere",
    ),
    Experiment(
        "count-cycle-depth",
        "amended_rules:CountCycleDepth",
        "rustc-1.100 counts the level that closes a cycle, which mends its known fault",
    ),
    Experiment(
        "ambiguous-inductive-cycles",
        "amended_rules:AmbiguousInductiveCycles",
        "the first guess for an inductive cycle is maybe:cycle, and not no (rust#163159)",
    ),
    Experiment(
        "discard-own-usages",
        "amended_rules:DiscardOwnUsages",
        "a discarded candidate's cycles to its own goal are forgotten too",
    ),
    Experiment(
        "recheck-hits",
        "recheck_hits:RecheckHits",
        "every second global hit is evaluated instead; no result may change",
        holds=False,
    ),
    Experiment(
        "check-invariants",
        "invariants:CheckInvariants",
        "the stack and the provisional cache are checked after each step; nothing else changes",
        holds=False,
        replays=False,
    ),
)
EXPERIMENTS = {experiment.name: experiment for experiment in _ALL}


@cache
def graph_with(experiments: tuple[str, ...]) -> type[SearchGraph[Goal, RichResult]]:
    """The search graph with all of `experiments` on, whatever order they are given in.

    A user's classes are asked first, in the order of their names. Then come the experiments, in
    the order of the table from its end. Each hands on to the next with `super()`.
    """
    for name in experiments:
        if name not in EXPERIMENTS and not is_variant(name):
            raise unknown_name("experiment", name, list(EXPERIMENTS))
    chosen = {
        name: variant_named(name, SearchGraph) for name in sorted(experiments) if is_variant(name)
    }
    chosen |= {name: _class_of(name) for name in reversed(EXPERIMENTS) if name in experiments}
    for (one, graph), (other, other_graph) in permutations(chosen.items(), 2):
        replaced = {name for each in _experiments_in(graph) for name in each.replaces}
        if any(each.name in replaced for each in _experiments_in(other_graph)):
            raise UsageError(f"{one} replaces what {other} changes, so they cannot be combined")
    # One that another extends is on already.
    graphs = list(dict.fromkeys(chosen.values()))
    bases = [each for each in graphs if not any(each in other.__mro__[1:] for other in graphs)]
    if not bases:
        return SearchGraph
    return type("ExperimentalSearchGraph", tuple(bases), {"__module__": __name__})


def _class_of(name: str) -> type:
    module, _, graph = EXPERIMENTS[name].graph.partition(":")
    found: type = getattr(import_module(f"{__name__}.{module}"), graph)
    return found


def _experiments_in(graph: type) -> list[Experiment]:
    bases = {f"{each.__module__}:{each.__name__}" for each in graph.__mro__}
    return [each for each in _ALL if f"{__name__}.{each.graph}" in bases]
