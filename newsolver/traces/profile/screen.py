"""The profile of a trace in words, and for programs."""

from collections import Counter
from collections.abc import Callable, Iterator

from newsolver.short_names import LONGEST_GOAL, ShortNames, cut
from newsolver.traces.debug_text import Input
from newsolver.traces.profile.account import MANY_GOALS, WORDS, Cause
from newsolver.traces.profile.change import ProfileChange
from newsolver.traces.profile.rankings import Profile
from newsolver.traces.profile.source_lines import SourceLines
from newsolver.traces.records import Origin
from newsolver.traces.spelling import impl_text, input_text

_ROWS, _LISTED = 3, 50
_WIDTH = 118
#: A smaller cause is not shown, and with this much in `many-goals` the caches are said to work.
_LEAST_SHARE, _CACHES_WORK = 0.1, 0.9
_HOW_TO_PLACE = {
    "rustc": "add rustc_next_trait_solver::solve::eval_ctxt=debug to RUSTC_LOG",
    "rust-analyzer": "let `newsolver trace` record it",
}

#: A title, and its lines.
Section = tuple[str, list[str]]


class ProfileScreen:
    def __init__(self, profile: Profile, sources: SourceLines, writer: str) -> None:
        self._profile, self._sources, self._writer = profile, sources, writer
        self.names = ShortNames()

    def sections(self) -> Iterator[Section]:
        yield "Where, in requests", list(self._lines())
        yield "Why", list(self._causes())
        traits, families = self._profile.by_trait_and_family()
        impls = Counter(
            {impl_text(e): count for e, count in self._profile.impls.most_common(_ROWS)}
        )
        rows = ("traits", traits), ("families", families), ("impls", impls)
        if len(traits) > 1:
            yield "Most evaluated, and impls that ask most", [_ranked(*e) for e in rows if e[1]]

    def definitions(self) -> list[str]:
        return [_cut(f"  {name} is {whole}") for whole, name in self.names.names.items()]

    def _lines(self) -> Iterator[str]:
        profile = self._profile
        for each in profile.by_line()[:_ROWS]:
            function = self._sources.function_of(each.origin)
            place = self._place(each.origin) + (f", in {function}" if function else "")
            words = f"{each.requests / profile.requests:>3.0%}  {place}"
            yield f"{each.requests:>9,}  {words:<{LONGEST_GOAL}} view --root {each.root}"
            yield _cut(f"{'':11}{self._sources.text_of(each.origin) or self._goal(each.goal)}")
        if not profile.lines:
            yield f"  The trace names no source lines. For those, {_HOW_TO_PLACE[self._writer]}."
        elif profile.unplaced:
            yield f"{profile.unplaced:>9,}  have no place, as the compiler gave none"

    def _causes(self) -> Iterator[str]:
        causes = self._profile.account.causes()
        for each in causes[:_ROWS]:
            if each.share >= _LEAST_SHARE:
                words, advice = WORDS[each.kind]
                root, goal, origin = each.example
                place = f", from {self._place(origin)}" if origin else ""
                yield f"{each.share:>9.0%}  {each.kind}: {words}"
                if each is causes[0] or each.kind != MANY_GOALS:
                    yield _cut(f"{'':11}Most in root {root}{place}: {self._goal(goal)}")
                    yield f"{'':11}{advice}"
        if causes and causes[0].kind == MANY_GOALS and causes[0].share >= _CACHES_WORK:
            yield f"{'':11}The caches work: little else is evaluated."

    def _place(self, origin: Origin) -> str:
        line = self._sources.line_of(origin)
        return f"{origin.file}:{line}" if line else origin.file

    def _goal(self, goal: Input) -> str:
        return self.names.shortened(input_text(goal))

    def as_json(self, spelt: Callable[[str], str] = str) -> dict[str, object]:
        profile, sources = self._profile, self._sources
        traits, families = profile.by_trait_and_family()
        return {
            "by_line": [
                self._origin(e.origin)
                | {"requests": e.requests, "root": e.root, "text": sources.text_of(e.origin)}
                | {"goal": spelt(input_text(e.goal)), "cause": e.cause}
                for e in profile.by_line()[:_LISTED]
            ],
            "unplaced_requests": profile.unplaced,
            "causes": [self._cause(each, spelt) for each in profile.account.causes()],
            "by_trait": _listed("trait", traits),
            "by_family": _listed("family", families),
            "by_impl": [
                {"impl": impl_text(e), "requests": n} for e, n in profile.impls.most_common(_LISTED)
            ],
        }

    def _origin(self, origin: Origin) -> dict[str, object]:
        line, function = self._sources.line_of(origin), self._sources.function_of(origin)
        return {"file": origin.file, "line": line or None, "function": function}

    def _cause(self, cause: Cause, spelt: Callable[[str], str]) -> dict[str, object]:
        (root, goal, origin), (words, advice) = cause.example, WORDS[cause.kind]
        example = {
            "root": root,
            "goal": spelt(input_text(goal)),
            **(self._origin(origin) if origin else {}),
        }
        return cause._asdict() | {"example": example, "means": words, "advice": advice}


def change_sections(change: ProfileChange, most: int = 6) -> Iterator[Section]:
    tables = {
        "In all": [change.requests],
        "By line, in requests": change.by_line,
        "By trait, in evaluations": change.by_trait,
        "By cause, in evaluations": change.by_cause,
    }
    for title, changes in tables.items():
        if rows := [
            f"{now - was:>+9,}  {name}: {was:,} to {now:,}" for name, was, now in changes[:most]
        ]:
            yield title, rows


def _listed(key: str, counts: Counter[str]) -> list[dict[str, object]]:
    return [{key: name, "evaluations": count} for name, count in counts.most_common(_LISTED)]


def _ranked(title: str, counts: Counter[str]) -> str:
    return _cut(f"{title:>9}  " + "; ".join(f"{e} ({n:,})" for e, n in counts.most_common(_ROWS)))


def _cut(line: str) -> str:
    return cut(line, _WIDTH)
