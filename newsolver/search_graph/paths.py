"""Sets of goals or heads as bit masks, and the kinds of path that reach them.

A kind is held as its *rank* in the rule set, so the kind of a path is the `max` of its steps.
"""

from collections.abc import Iterator

Rank = int
#: Bit n stands for stack index n, or for the goal numbered n.
Mask = int
#: Bit n stands for the kind of rank n.
Kinds = int

#: A set of kinds for each member, stored the other way round: a mask of members per kind.
#: Uniting or extending the sets of thousands of members is then one `|` for each kind.
#: It is a plain `dict` because a subclass is several times slower.
PathSets = dict[Rank, Mask]
PackedPathSets = list[tuple[Rank, int, Mask]]

#: The path from a goal to itself. It is no stronger than any kind.
EMPTY: Rank = 0

_CHUNK_BITS = 1024
_MOST_CHUNKS = 8


def members(mask: Mask) -> Iterator[int]:
    """The positions of the bits of `mask`, lowest first."""
    digits = bin(mask)[:1:-1]
    position = digits.find("1")
    while position >= 0:
        yield position
        position = digits.find("1", position + 1)


def absorb(sets: PathSets, other: PathSets, step: Rank) -> None:
    """Unite `sets` with those of `other`, each extended by `step`."""
    for kind, mask in other.items():
        if kind < step:
            kind = step
        sets[kind] = sets[kind] | mask if kind in sets else mask


def everyone(sets: PathSets) -> Mask:
    union = 0
    for mask in sets.values():
        union |= mask
    return union


def kinds_of(sets: PathSets, member: int) -> Kinds:
    kinds = 0
    for kind, mask in sets.items():
        if mask >> member & 1:
            kinds |= 1 << kind
    return kinds


def without(sets: PathSets, member: int) -> PathSets:
    """`sets` less `member`, which must be the highest there can be."""
    rest = {}
    for kind, mask in sets.items():
        if mask := mask ^ 1 << member if mask >> member else mask:
            rest[kind] = mask
    return rest


def pack(sets: PathSets) -> PackedPathSets:
    """A form for long storage, without the runs of zeros that make memory quadratic."""
    chunks = []
    for kind, mask in sets.items():
        for _ in range(_MOST_CHUNKS):
            if (shift := mask.bit_length() - _CHUNK_BITS) <= 0:
                break
            chunks.append((kind, shift, mask >> shift))
            mask ^= mask >> shift << shift
        chunks.append((kind, 0, mask))
    return chunks


def unpack(chunks: PackedPathSets) -> PathSets:
    sets: PathSets = {}
    for kind, shift, mask in chunks:
        sets[kind] = sets.get(kind, 0) | mask << shift
    return sets
