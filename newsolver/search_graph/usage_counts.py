"""Exact counts of how often each head was used with each kind of cycle.

Most rules only ask whether a count is above 0, which `head_usages` says in a few bits. The counts
are kept beside it only in a search that may discard a candidate and so subtract from them.
"""

from newsolver.search_graph.paths import Mask, PathSets, Rank

#: A head's stack index, and a kind.
Usage = tuple[int, Rank]
UsageCounts = dict[Usage, int]


def inherit_counts(counts: UsageCounts, other: UsageCounts, known_heads: Mask, below: int) -> None:
    """Take the counts of `other` for new heads, and add 1 per kind for `known_heads`."""
    for usage, count in other.items():
        head = usage[0]
        if head < below:
            counts[usage] = counts.get(usage, 0) + 1 if known_heads >> head & 1 else count


def subtract(counts: UsageCounts, usages: PathSets, tally: list[Usage]) -> None:
    """Take 1 off for each usage in `tally`, and keep `usages` in step."""
    for usage in tally:
        if usage in counts:
            counts[usage] -= 1
            if not counts[usage]:
                head, kind = usage
                del counts[usage]
                usages[kind] ^= 1 << head
                if not usages[kind]:
                    del usages[kind]
