"""What differs between the profiles of two traces."""

from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import partial
from itertools import groupby, takewhile
from pathlib import PurePath
from typing import NamedTuple

from newsolver.traces.profile.rankings import LineCost, Profile
from newsolver.traces.records import Origin


class Change(NamedTuple):
    name: str
    before: int
    after: int


class ProfileChange(NamedTuple):
    requests: Change
    #: The largest first. Lines are in requests, and the others in evaluations.
    by_line: list[Change]
    by_trait: list[Change]
    by_cause: list[Change]

    def as_json(self) -> dict[str, object]:
        tables = zip(self._fields[1:], (self.by_line, self.by_trait, self.by_cause), strict=True)
        listed = {name: [each._asdict() for each in rows] for name, rows in tables}
        return {"requests": self.requests._asdict(), **listed}


def change_between(before: Profile, after: Profile) -> ProfileChange:
    traits = [each.by_trait_and_family()[0] for each in (before, after)]
    causes = [
        Counter({e.kind: round(e.work) for e in each.account.causes()}) for each in (before, after)
    ]
    return ProfileChange(
        Change("requests", before.requests, after.requests),
        _largest_first(_by_line(before, after)),
        *(
            _largest_first(Change(name, was[name], now[name]) for name in was | now)
            for was, now in (traits, causes)
        ),
    )


def _largest_first(changes: Iterator[Change]) -> list[Change]:
    changed = (each for each in changes if each.before != each.after)
    return sorted(changed, key=lambda each: (-abs(each.after - each.before), each.name))


def _by_line(before: Profile, after: Profile) -> Iterator[Change]:
    was, now = (
        {
            file: list(lines)
            for file, lines in groupby(
                (each.lines[origin] for origin in sorted(each.lines, key=_position)),
                lambda line: line.origin.file,
            )
        }
        for each in (before, after)
    )
    # The crate may have been copied to another folder.
    for file in sorted(now.keys() - was.keys()):
        moved = max(sorted(was.keys() - now.keys()), key=partial(_shared_end, file), default="")
        if _shared_end(file, moved):
            was[file] = was.pop(moved)
    for file in was | now:
        for old, new in _paired(was.get(file, []), now.get(file, [])):
            places = dict.fromkeys(str(e.origin.line or e.origin.function) for e in (old, new) if e)
            costs = (each.requests if each else 0 for each in (old, new))
            yield Change(f"{file}:{', now '.join(places)}", *costs)


def _shared_end(one: str, other: str) -> int:
    pairs = zip(reversed(PurePath(one).parts), reversed(PurePath(other).parts), strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))


def _position(origin: Origin) -> tuple[str, int, int]:
    return origin.file, origin.line, origin.offset


def _paired(
    old: list[LineCost], new: list[LineCost]
) -> Iterator[tuple[LineCost | None, LineCost | None]]:
    """Lines that ask the same goals are the same line, wherever they are now.

    Between those, a line is paired with the one that has moved as far as a neighbour has.
    """
    was, now = ([e.origin.function or frozenset(e.marks) for e in each] for each in (old, new))
    blocks = SequenceMatcher(None, was, now, autojunk=False).get_matching_blocks()
    left, right, shift = 0, 0, 0
    for start, other_start, size in blocks:
        following = new[other_start].origin.line - old[start].origin.line if size else shift
        unpaired = {(e.origin.line, e.origin.offset): e for e in new[right:other_start]}
        if len(unpaired) == start - left:
            yield from zip(old[left:start], unpaired.values(), strict=True)
        else:
            for each in old[left:start]:
                moved = ((each.origin.line + by, 0) for by in (shift, following))
                yield each, next((unpaired.pop(e) for e in moved if e in unpaired), None)
            yield from ((None, each) for each in unpaired.values())
        yield from zip(
            old[start : start + size], new[other_start : other_start + size], strict=True
        )
        left, right, shift = start + size, other_start + size, following
