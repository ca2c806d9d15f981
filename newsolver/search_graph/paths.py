"""Sets of goals or heads as bit masks, and the kinds of path that reach them.

A kind is held as its *rank* in the rule set, so the kind of a path is the `max` of its steps.
"""

from collections.abc import Iterator

Rank = int
#: Bit n stands for stack index n, or for the goal numbered n.
Mask = int

#: The path from a goal to itself. It is no stronger than any kind.
EMPTY: Rank = 0

_CHUNK_BITS = 1024
_MOST_CHUNKS = 8

PackedPathSets = list[tuple[Rank, int, Mask]]


def members(mask: Mask) -> Iterator[int]:
    """The positions of the bits of `mask`, lowest first."""
    digits = bin(mask)[:1:-1]
    position = digits.find("1")
    while position >= 0:
        yield position
        position = digits.find("1", position + 1)


class PathSets(dict[Rank, Mask]):
    """A set of kinds for each member, stored the other way round: a mask of members per kind.

    Uniting or extending the sets of thousands of members is then one `|` for each kind.
    """

    __slots__ = ()

    def add(self, kind: Rank, mask: Mask) -> None:
        self[kind] = self.get(kind, 0) | mask

    def absorb(self, other: "PathSets", step: Rank) -> None:
        """Unite with the sets of `other`, each extended by `step`."""
        for kind, mask in other.items():
            if kind < step:
                kind = step
            self[kind] = self[kind] | mask if kind in self else mask

    def everyone(self) -> Mask:
        union = 0
        for mask in self.values():
            union |= mask
        return union

    def kinds_of(self, member: int) -> list[Rank]:
        return [kind for kind, mask in self.items() if mask >> member & 1]

    def take(self, member: int) -> list[Rank]:
        """Remove `member`, and return the kinds that it had."""
        kinds = self.kinds_of(member)
        for kind in kinds:
            self.remove(kind, member)
        return kinds

    def remove(self, kind: Rank, member: int) -> None:
        if rest := self[kind] ^ (1 << member):
            self[kind] = rest
        else:
            del self[kind]

    def pack(self) -> PackedPathSets:
        """A form for long storage, without the runs of zeros that make memory quadratic."""
        chunks = []
        for kind, mask in self.items():
            for _ in range(_MOST_CHUNKS):
                if (shift := mask.bit_length() - _CHUNK_BITS) <= 0:
                    break
                chunks.append((kind, shift, mask >> shift))
                mask ^= mask >> shift << shift
            chunks.append((kind, 0, mask))
        return chunks

    @staticmethod
    def unpack(chunks: PackedPathSets) -> "PathSets":
        sets = PathSets()
        for kind, shift, mask in chunks:
            sets.add(kind, mask << shift)
        return sets
