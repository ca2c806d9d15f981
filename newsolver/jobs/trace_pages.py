"""What the page of a trace needs besides its events."""

from collections.abc import Iterable
from typing import NamedTuple

from newsolver.engines.setup import Setup
from newsolver.jobs.tracing import trace
from newsolver.limits import MAX_PAGE_EVENTS
from newsolver.short_names import ShortNames
from newsolver.traces.profile.screen import ProfileScreen
from newsolver.traces.profile.source_lines import SourceLines

#: A request makes about four events.
MOST_REQUESTS = MAX_PAGE_EVENTS // 5


class PageProfile(NamedTuple):
    facts: dict[str, object]
    #: Those whose searches the page holds.
    roots: set[int]
    lines: SourceLines

    def sources(self, names: Iterable[str]) -> dict[str, str]:
        return {name: text for name in names if name and (text := self.lines.whole_text(name))}


def profile_for_a_page(
    file: str, setup: Setup, depth: int | None, root: int | None, source: str | None
) -> PageProfile:
    """Of a trace that is too large for a page, the roots that the profile names are chosen."""
    found = trace(file, setup=setup, depth=depth, root=root, source=source)
    profile, lines, summary = found.profile, found.sources, found.summary
    assert profile
    assert lines
    roots = {root} if root else set(range(1, summary.roots + 1))
    if not root and summary.requests > MOST_REQUESTS:
        wanted = (
            *(each.root for each in profile.by_line()[:1]),
            *(each.example.root for each in profile.account.causes()),
            *(each.number for each in summary.costliest),
            *(each.root for each in profile.by_line()),
            *sorted(profile.sizes, key=profile.sizes.__getitem__, reverse=True),
        )
        roots = _as_many_as_fit(wanted, profile.sizes)
    facts = ProfileScreen(profile, lines, found.replay.trace.writer).as_json(ShortNames().shortened)
    totals = {"requests": summary.requests, "roots": summary.roots}
    return PageProfile(facts | totals, roots, lines)


def _as_many_as_fit(wanted: Iterable[int], sizes: dict[int, int]) -> set[int]:
    roots, room = set[int](), MOST_REQUESTS
    for each in dict.fromkeys(wanted):
        if (size := sizes.get(each, 1)) <= room or not roots:
            roots.add(each)
            room -= size
    return roots
