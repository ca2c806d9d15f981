"""How often each head was used, with each kind of cycle.

Most rules only ask whether a count is above 0, and a `HeadKinds` is enough for that. Exact counts
are kept beside it only in a search that may discard a candidate, and so subtract from them.
"""

from newsolver.search_graph.structures.sets import HeadKinds, Heads, Rank

#: A head's stack index, and the kind of a cycle to it.
Usage = tuple[int, Rank]


class UsageCounts(dict[Usage, int]):
    __slots__ = ()

    def add(self, usage: Usage) -> None:
        self[usage] = self.get(usage, 0) + 1

    def inherit(self, other: "UsageCounts", known: Heads, below: int) -> None:
        """Take the counts of `other` for a new head. For a `known` one, add just 1 per kind."""
        for usage, count in other.items():
            head = usage[0]
            if head < below:
                self[usage] = self.get(usage, 0) + 1 if head in known else count

    def subtract(self, tally: list[Usage], usages: HeadKinds) -> None:
        """Take 1 off for each usage in `tally`. What comes to 0 leaves `usages` too."""
        for usage in tally:
            if usage in self:
                self[usage] -= 1
                if not self[usage]:
                    del self[usage]
                    usages.remove(*usage)
