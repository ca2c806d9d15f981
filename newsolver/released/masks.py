"""The sets of `sets.py` as plain masks and functions, for subclasses written for those."""

from collections.abc import Iterator

from newsolver.search_graph.structures.sets import (
    EMPTY,
    BitSet,
    HeadKinds,
    Heads,
    NestedGoals,
    PackedGoals,
    Rank,
)
from newsolver.search_graph.structures.usage_counts import Usage, UsageCounts

__all__ = [
    "EMPTY",
    "Kinds",
    "Mask",
    "PackedPathSets",
    "PathSets",
    "Rank",
    "absorb",
    "everyone",
    "kinds_of",
    "members",
    "pack",
    "unpack",
    "without",
]

Mask = int
Kinds = int
PathSets = dict[Rank, Mask]
PackedPathSets = list[tuple[Rank, int, Mask]]


def members(mask: Mask) -> Iterator[int]:
    return iter(BitSet(mask))


def absorb(sets: PathSets, other: PathSets, step: Rank) -> None:
    united = NestedGoals(sets)
    united.unite(NestedGoals(other), step)
    sets.update(united)


def everyone(sets: PathSets) -> Mask:
    return NestedGoals(sets).numbers()


def kinds_of(sets: PathSets, member: int) -> Kinds:
    return HeadKinds(sets).kinds_of(member)


def without(sets: PathSets, member: int) -> PathSets:
    return HeadKinds(sets).without_top(member)


def inherit_counts(
    counts: dict[Usage, int], other: dict[Usage, int], known_heads: int, below: int
) -> None:
    united = UsageCounts(counts)
    united.inherit(UsageCounts(other), Heads(known_heads), below)
    counts.update(united)


def pack(sets: PathSets) -> PackedPathSets:
    return NestedGoals(sets).packed()


def unpack(chunks: PackedPathSets) -> PathSets:
    return PackedGoals(chunks).unpacked()
