"""Folded stacks, which speedscope and inferno draw as a flame graph."""

from collections import Counter
from collections.abc import Iterator

from newsolver.traces.profile.source_lines import SourceLines
from newsolver.traces.profile.subjects import trait_and_family
from newsolver.traces.records import UNSEEN, Request, Root

#: A taller stack is cut here, and its requests count for the top that is left.
_MOST_FRAMES = 100


class FoldedStacks:
    """A stack is a source line and then families of goals. Its weight is its requests."""

    def __init__(self, sources: SourceLines) -> None:
        self._sources = sources
        self._weights = Counter[tuple[str, ...]]()

    def add(self, root: Root) -> None:
        origin = root.shown.origin
        place = f"{origin.file}:{self._sources.line_of(origin)}" if origin else "(no place)"
        first = root.request.children if root.request.input is UNSEEN else [root.request]
        pending: list[tuple[Request, tuple[str, ...]]] = [(each, (place,)) for each in first]
        while pending:
            request, stack = pending.pop()
            trait, family = trait_and_family(request.input.predicate)
            own = (*stack, family or trait)[:_MOST_FRAMES]
            self._weights[own] += 1
            pending += ((each, own) for each in request.children)

    def lines(self) -> Iterator[str]:
        for stack, weight in self._weights.items():
            frames = (" ".join(each.replace(";", ",").split()) for each in stack)
            yield f"{';'.join(frames)} {weight}\n"
