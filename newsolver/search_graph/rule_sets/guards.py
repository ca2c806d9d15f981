"""The rules that keep the caches right and fast. Each can be switched off by name."""

from collections.abc import Iterable
from typing import NamedTuple

from newsolver.errors import unknown_name


class Guard(NamedTuple):
    name: str
    #: "truth" or "speed".
    protects: str
    when_off: str
    upstream: str = ""
    #: The first rule set that has this guard, if not all do.
    only_in: str | None = None


_ALL = (
    Guard(
        "path-from-head",
        "truth",
        "a provisional entry answers a request on any path",
        "rust#114694, trait-system-refactor-initiative#119",
    ),
    Guard("taint-on-bail", "truth", "a head that bails leaves its entries' results", "rust#128828"),
    Guard(
        "taint-on-fixpoint-overflow",
        "truth",
        "a head at the fixpoint limit leaves its entries' results",
    ),
    Guard(
        "rebase-path-check",
        "truth",
        "entries are rebased even if a cycle would change kind",
        "rust#143054",
    ),
    Guard("clear-on-rerun", "truth", "a head is rerun with its old entries in place", "chalk#399"),
    Guard("rerun-all-heads", "truth", "a head that is not a root gets a single run"),
    Guard("unused-head", "truth", "entries outlive an unused head", "rust#147061", "rustc-1.96"),
    Guard(
        "wrong-guess",
        "truth",
        "entries outlive a head that never checked their guess",
        only_in="rustc-1.96",
    ),
    Guard(
        "roots-only",
        "truth",
        "the global cache takes cycle participants as well",
        "rust#60444, rust#108071",
    ),
    Guard(
        "nested-on-stack",
        "truth",
        "a global entry is used though a nested goal is on the stack",
        "rust#125308",
    ),
    Guard(
        "nested-provisional",
        "truth",
        "a global entry is used though a nested goal has a provisional entry",
    ),
    Guard("track-overflow", "truth", "an overflow does not start the tracking of nested goals"),
    Guard(
        "overflowed-provisional",
        "truth",
        "an overflowed provisional entry answers any parent",
        "rust#155917",
    ),
    Guard("required-depth", "truth", "a global entry is used with too little depth", "rust#159224"),
    Guard("propagate-depth", "truth", "a global hit costs its parent no depth"),
    Guard("propagate-overflow", "truth", "an overflowed global entry leaves its parent as it was"),
    Guard("propagate-nested", "truth", "a global hit gives its parent no nested goals"),
    Guard("cycle-depth", "truth", "a cycle or a provisional hit costs its parent no depth"),
    Guard("exact-overflow-depth", "truth", "an overflowed global entry is used at other depths"),
    Guard("global-cache", "speed", "there is no global cache"),
    Guard(
        "provisional-cache", "speed", "there is no provisional cache", "rust#115843, rust#119735"
    ),
    Guard("rebase", "speed", "entries go when their highest head is done", "rust#128828"),
    Guard("bail-on-ambiguity", "speed", "an ambiguous head runs again", "rust#128828"),
    Guard("divide-depth", "speed", "an overflow does not shrink the depth of later requests"),
    Guard(
        "discard-candidates",
        "speed",
        "the cycles of a discarded candidate still count",
        "rust#144991",
        "rustc-1.96",
    ),
)
GUARDS = {guard.name: guard for guard in _ALL}


class Guards:
    """Which guards are on: `guards.path_from_head` for `path-from-head`, and so on."""

    path_from_head: bool
    taint_on_bail: bool
    taint_on_fixpoint_overflow: bool
    rebase_path_check: bool
    clear_on_rerun: bool
    rerun_all_heads: bool
    unused_head: bool
    wrong_guess: bool
    roots_only: bool
    nested_on_stack: bool
    nested_provisional: bool
    track_overflow: bool
    overflowed_provisional: bool
    required_depth: bool
    propagate_depth: bool
    propagate_overflow: bool
    propagate_nested: bool
    cycle_depth: bool
    exact_overflow_depth: bool
    global_cache: bool
    provisional_cache: bool
    rebase: bool
    bail_on_ambiguity: bool
    divide_depth: bool
    discard_candidates: bool

    def __init__(self, without: Iterable[str] = ()) -> None:
        self.off = tuple(sorted(set(without), key=str))
        for name in self.off:
            if name not in GUARDS:
                raise unknown_name("guard", name, list(GUARDS))
        for name in GUARDS:
            setattr(self, name.replace("-", "_"), name not in self.off)
