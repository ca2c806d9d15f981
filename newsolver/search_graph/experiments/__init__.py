"""Changes to rustc's rules, each a subclass of the search graph that overrides a few points."""

from functools import cache
from importlib import import_module
from typing import NamedTuple

from newsolver.errors import unknown_name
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


_ALL = (
    Experiment(
        "one-fixpoint-per-cycle",
        "one_fixpoint:OneFixpointPerCycle",
        "only the root of a cycle runs again, and the guesses of all its heads are kept",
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
        "old_coinduction:OldCoinduction",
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
        "cycle_depth:CountCycleDepth",
        "rustc-1.100 counts the level that closes a cycle, which mends its known fault",
    ),
    Experiment(
        "ambiguous-inductive-cycles",
        "inductive_cycles:AmbiguousInductiveCycles",
        "the first guess for an inductive cycle is maybe:cycle, and not no (rust#163159)",
    ),
    Experiment(
        "discard-own-usages",
        "own_usages:DiscardOwnUsages",
        "a discarded candidate's cycles to its own goal are forgotten too",
    ),
    Experiment(
        "recheck-hits",
        "recheck_hits:RecheckHits",
        "every second global hit is evaluated instead; no result may change",
        holds=False,
    ),
)
EXPERIMENTS = {experiment.name: experiment for experiment in _ALL}


@cache
def graph_with(experiments: tuple[str, ...]) -> type[SearchGraph[Goal, RichResult]]:
    """The search graph with all of `experiments` on."""
    bases: list[type] = []
    for name in dict.fromkeys(experiments):
        if is_variant(name):
            bases.append(variant_named(name, SearchGraph))
            continue
        if name not in EXPERIMENTS:
            raise unknown_name("experiment", name, list(EXPERIMENTS))
        module, _, graph = EXPERIMENTS[name].graph.partition(":")
        bases.append(getattr(import_module(f"{__name__}.{module}"), graph))
    # A mended experiment extends the plain one, so it has to come first.
    bases.sort(key=lambda base: (-len(base.__mro__), base.__name__))
    return type("ExperimentalSearchGraph", tuple(bases), {}) if bases else SearchGraph
