"""The rules that keep the caches right and fast. Each can be switched off by name."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, NamedTuple

from newsolver.errors import unknown_name


class Guard(NamedTuple):
    name: str
    #: "truth" or "speed".
    protects: str
    when_off: str
    upstream: str = ""
    #: The first rule set that has this guard, if not all do.
    only_in: str | None = None


def _guard(protects: str, when_off: str, upstream: str = "", only_in: str | None = None) -> Any:
    return field(metadata={"facts": (protects, when_off, upstream, only_in)})


_for_truth, _for_speed = partial(_guard, "truth"), partial(_guard, "speed")


@dataclass(init=False, eq=False, repr=False)
class Guards:
    """Which guards are on: `guards.path_from_head` for `path-from-head`, and so on.

    Each says what happens when it is off.
    """

    path_from_head: bool = _for_truth(
        "a provisional entry answers a request on any path",
        "rust#114694, trait-system-refactor-initiative#119",
    )
    taint_on_bail: bool = _for_truth("a head that bails leaves its entries' results", "rust#128828")
    taint_on_fixpoint_overflow: bool = _for_truth(
        "a head at the fixpoint limit leaves its entries' results"
    )
    rebase_path_check: bool = _for_truth(
        "entries are rebased even if a cycle would change kind", "rust#143054"
    )
    clear_on_rerun: bool = _for_truth("a head is rerun with its old entries in place", "chalk#399")
    rerun_all_heads: bool = _for_truth("a head that is not a root gets a single run")
    unused_head: bool = _for_truth(
        "entries outlive an unused head", "rust#147061", only_in="rustc-1.96"
    )
    wrong_guess: bool = _for_truth(
        "entries outlive a head that never checked their guess", only_in="rustc-1.96"
    )
    roots_only: bool = _for_truth(
        "the global cache takes cycle participants as well", "rust#60444, rust#108071"
    )
    nested_on_stack: bool = _for_truth(
        "a global entry is used though a nested goal is on the stack", "rust#125308"
    )
    nested_provisional: bool = _for_truth(
        "a global entry is used though a nested goal has a provisional entry"
    )
    track_overflow: bool = _for_truth("an overflow does not start the tracking of nested goals")
    overflowed_provisional: bool = _for_truth(
        "an overflowed provisional entry answers any parent", "rust#155917"
    )
    required_depth: bool = _for_truth("a global entry is used with too little depth", "rust#159224")
    propagate_depth: bool = _for_truth("a global hit costs its parent no depth")
    propagate_overflow: bool = _for_truth("an overflowed global entry leaves its parent as it was")
    propagate_nested: bool = _for_truth("a global hit gives its parent no nested goals")
    cycle_depth: bool = _for_truth("a cycle or a provisional hit costs its parent no depth")
    exact_overflow_depth: bool = _for_truth("an overflowed global entry is used at other depths")
    global_cache: bool = _for_speed("there is no global cache")
    provisional_cache: bool = _for_speed(
        "there is no provisional cache", "rust#115843, rust#119735"
    )
    rebase: bool = _for_speed("entries go when their highest head is done", "rust#128828")
    bail_on_ambiguity: bool = _for_speed("an ambiguous head runs again", "rust#128828")
    divide_depth: bool = _for_speed("an overflow does not shrink the depth of later requests")
    discard_candidates: bool = _for_speed(
        "the cycles of a discarded candidate still count", "rust#144991", only_in="rustc-1.96"
    )

    def __init__(self, without: Iterable[str] = ()) -> None:
        self.off = tuple(sorted(set(without), key=str))
        for name in self.off:
            if name not in GUARDS:
                raise unknown_name("guard", name, list(GUARDS))
        for name in GUARDS:
            setattr(self, name.replace("-", "_"), name not in self.off)


_ALL = (Guard(each.name.replace("_", "-"), *each.metadata["facts"]) for each in fields(Guards))
GUARDS = {guard.name: guard for guard in _ALL}
