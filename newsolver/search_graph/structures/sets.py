"""Sets of path kinds, of heads and of nested goals.

Each is a bit mask inside, so that uniting the sets of a cycle with thousands of goals is a few
machine operations. The algorithm sees only the operations, and never the bits.
"""

from collections.abc import Iterable, Iterator
from typing import Self

#: A kind of step or path, as its place in the rule set's order. The stronger kind is the greater,
#: so the kind of a path is the `max` of its steps.
Rank = int
#: The path from a goal to itself. It is no stronger than any kind.
EMPTY: Rank = 0
#: A goal, by the number that the stack gave it.
GoalNumber = int
#: Goals that come and go, as those on the stack do. Bit n stands for the goal numbered n.
GoalMask = int

#: The sets with a mask below this are made just once. That covers kinds, and most stacks.
_SMALL = 256
_CHUNK_BITS = 1024
_MOST_CHUNKS = 8


def _members(mask: int) -> Iterator[int]:
    digits = bin(mask)[:1:-1]
    position = digits.find("1")
    while position >= 0:
        yield position
        position = digits.find("1", position + 1)


_SMALL_MEMBERS = [tuple(_members(mask)) for mask in range(_SMALL)]


class BitSet(int):
    """An immutable set of small numbers."""

    __slots__ = ()

    @classmethod
    def of(cls, *members: int) -> Self:
        return cls(sum(1 << each for each in set(members)))

    def __iter__(self) -> Iterator[int]:
        """Lowest first."""
        return iter(_SMALL_MEMBERS[self]) if self < _SMALL else _members(self)

    def __contains__(self, member: int) -> bool:
        return self >> member & 1 == 1

    def __ior__(self, other: int) -> Self:
        return type(self)(self | other)

    def __iand__(self, other: int) -> Self:
        return type(self)(self & other)

    def __ixor__(self, other: int) -> Self:
        return type(self)(self ^ other)

    def includes(self, other: Self) -> bool:
        return self | other == self


class Kinds(BitSet):
    """A set of kinds: those of some paths, or of the cycles that used a head."""

    __slots__ = ()

    def plus(self, kind: Rank) -> "Kinds":
        return _KINDS[self | 1 << kind]

    def union(self, other: "Kinds") -> "Kinds":
        return _KINDS[self | other]

    def strongest(self) -> Rank:
        return self.bit_length() - 1


class Heads(BitSet):
    """Goals on the stack, by their index in it."""

    __slots__ = ()

    def highest(self) -> int:
        return self.bit_length() - 1

    def lowest(self) -> int:
        return (self & -self).bit_length() - 1

    def has_one_at_or_below(self, index: int) -> bool:
        return self & (2 << index) - 1 != 0

    def plus(self, index: int) -> "Heads":
        mask = self | 1 << index
        return _LOW_HEADS[mask] if mask < _SMALL else Heads(mask)

    def union(self, other: "Heads") -> "Heads":
        mask = self | other
        return other if mask == other else _heads(mask)

    def common(self, other: "Heads") -> "Heads":
        return _heads(self & other)

    def without_top(self, index: int) -> "Heads":
        """Less the head `index`, above which there must be none."""
        return _heads(self ^ 1 << index) if self >> index else self


_KINDS = [Kinds(mask) for mask in range(_SMALL)]
_LOW_HEADS = [Heads(mask) for mask in range(_SMALL)]
NO_KINDS, NO_HEADS = _KINDS[0], _LOW_HEADS[0]


def _heads(mask: int) -> Heads:
    return _LOW_HEADS[mask] if mask < _SMALL else Heads(mask)


class PathSets(dict[Rank, int]):
    """For each of some members, a set of kinds.

    It is stored the other way round, as a mask of members for each kind. So uniting and extending
    take one operation for each kind, however many members there are.
    """

    __slots__ = ()

    def add(self, member: int, kind: Rank) -> None:
        self[kind] = self.get(kind, 0) | 1 << member

    def remove(self, member: int, kind: Rank) -> None:
        self[kind] ^= 1 << member
        if not self[kind]:
            del self[kind]

    def unite(self, other: "PathSets", extended_by: Rank = EMPTY) -> None:
        """Take in the sets of `other`, with each kind raised to at least `extended_by`."""
        if not self and extended_by == EMPTY:
            self.update(other)
            return
        for kind, mask in other.items():
            if kind < extended_by:
                kind = extended_by
            self[kind] = self.get(kind, 0) | mask

    def kinds_of(self, member: int) -> Kinds:
        kinds = 0
        for kind, mask in self.items():
            if mask >> member & 1:
                kinds |= 1 << kind
        return _KINDS[kinds]

    def copy(self) -> Self:
        return type(self)(self)

    def frozen(self) -> frozenset[tuple[Rank, int]]:
        return frozenset(self.items())


class HeadKinds(PathSets):
    """For each of a goal's heads, a set of kinds."""

    __slots__ = ()

    def add_all(self, heads: Heads, kind: Rank) -> None:
        self[kind] = self.get(kind, 0) | heads

    def without_top(self, index: int) -> "HeadKinds":
        """Less the head `index`, above which there must be none."""
        rest = HeadKinds()
        for kind, mask in self.items():
            if mask := mask ^ 1 << index if mask >> index else mask:
                rest[kind] = mask
        return rest

    def heads_with_a_kind_weaker_than(self, limit: Rank) -> Heads:
        heads = 0
        for kind, mask in self.items():
            if kind < limit:
                heads |= mask
        return _heads(heads)


class NestedGoals(PathSets):
    """A goal that tracks, those under it that do, and the heads they met; each with its paths."""

    __slots__ = ()

    def numbers(self) -> BitSet:
        return BitSet(self._mask())

    def among(self, goals: GoalMask) -> Iterable[GoalNumber]:
        common = goals and self._mask() & goals
        return BitSet(common) if common else ()

    def packed(self) -> "PackedGoals":
        chunks = []
        for kind, mask in self.items():
            for _ in range(_MOST_CHUNKS):
                if (shift := mask.bit_length() - _CHUNK_BITS) <= 0:
                    break
                chunks.append((kind, shift, mask >> shift))
                mask ^= mask >> shift << shift
            chunks.append((kind, 0, mask))
        return PackedGoals(chunks)

    def _mask(self) -> int:
        union = 0
        for mask in self.values():
            union |= mask
        return union


class PackedGoals(list[tuple[Rank, int, int]]):
    """`NestedGoals` for long storage, without the runs of zeros that make memory quadratic."""

    __slots__ = ()

    def unpacked(self) -> NestedGoals:
        goals = NestedGoals()
        for kind, shift, mask in self:
            goals[kind] = goals.get(kind, 0) | mask << shift
        return goals
