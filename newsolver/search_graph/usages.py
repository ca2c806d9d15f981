"""The kinds of the cycles that went through each head."""

from collections import Counter

from newsolver.search_graph.paths import Mask, PathSets, Rank

#: How often a head, by stack index, was used with a kind.
Tally = Counter[tuple[int, Rank]]


class Usages(PathSets):
    """For each head, the kinds whose count is above 0.

    The counts themselves only matter once a candidate is discarded: see `CountedUsages`.
    """

    __slots__ = ()

    def use(self, head: int, kind: Rank) -> None:
        self[kind] = self.get(kind, 0) | 1 << head

    def inherit(self, other: "Usages", known_heads: Mask) -> None:
        """Take the counts of `other` for new heads, and add 1 per kind for `known_heads`."""
        for kind, mask in other.items():
            self[kind] = self[kind] | mask if kind in self else mask

    def counted(self) -> object:
        """Equal for two sets of the same kinds only if their counts are equal too."""
        return None


class CountedUsages(Usages):
    """Usages with exact counts, for searches that may discard a candidate."""

    __slots__ = ("counts", "tally")

    def __init__(self) -> None:
        self.counts: dict[tuple[int, Rank], int] = {}
        #: What the candidate that is being evaluated has been handed.
        self.tally: Tally | None = None

    def use(self, head: int, kind: Rank) -> None:
        super().use(head, kind)
        self._count((head, kind), 1)

    def inherit(self, other: Usages, known_heads: Mask) -> None:
        assert isinstance(other, CountedUsages)
        super().inherit(other, known_heads)
        for usage, count in other.counts.items():
            self._count(usage, 1 if known_heads >> usage[0] & 1 else count)

    def remove(self, kind: Rank, member: int) -> None:
        super().remove(kind, member)
        del self.counts[member, kind]

    def discard(self, tally: Tally, heads: Mask) -> None:
        """Subtract `tally` from the counts of `heads`."""
        for (head, kind), count in tally.items():
            if heads >> head & 1:
                self.counts[head, kind] -= count
                if not self.counts[head, kind]:
                    self.remove(kind, head)

    def counted(self) -> object:
        return frozenset(self.counts.items())

    def _count(self, usage: tuple[int, Rank], count: int) -> None:
        self.counts[usage] = self.counts.get(usage, 0) + count
        if self.tally is not None:
            self.tally[usage] += 1
