"""The sets of `sets.py` as plain masks and functions, for subclasses written for those."""

from collections.abc import Iterator

from newsolver.search_graph.structures.sets import (
    EMPTY,
    BitSet,
    HeadKinds,
    NestedGoals,
    PackedGoals,
    Rank,
)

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


def pack(sets: PathSets) -> PackedPathSets:
    return NestedGoals(sets).packed()


def unpack(chunks: PackedPathSets) -> PathSets:
    return PackedGoals(chunks).unpacked()
