"""One HTML file in which to step through a run. It needs no network and no server."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from newsolver.decisions.page.data import Collector, collected
from newsolver.decisions.page.highlights import Problem
from newsolver.decisions.writing import event_json
from newsolver.recording import Event

_SCRIPTS = (
    "common.js",
    "tree.js",
    "source.js",
    "panels.js",
    "layout.js",
    "graph.js",
    "search.js",
    "flame.js",
    "profile.js",
    "overview.js",
    "main.js",
)


def html_page(events: Iterable[Event], title: str = "newsolver", source: str = "") -> str:
    """`source` is the text of the scenario, which the page shows beside the run."""
    return page_of(collected(events), title, source)


def start_of_every_page() -> bytes:
    """By this, a page that we wrote is told from a user's own file."""
    template = (Path(__file__).parent / "page.html").read_text("utf-8")
    return template.partition("{{")[0].encode()


def page_of(
    collector: Collector,
    title: str,
    source: str,
    problems: Iterable[Problem] = (),
    other_sources: Mapping[str, str] | None = None,
    profile: Mapping[str, object] | None = None,
) -> str:
    """`other_sources` are by the names that events have for them. `profile` is that of a trace."""
    folder = Path(__file__).parent
    errors = [[*each[:3], list(_trail_of(each, collector))] for each in problems]
    sources = {"": source, **(other_sources or {})}
    facts = collector.data() | {"sources": sources, "problems": errors, "profile": profile}
    # With these escaped, no text in the data can close the script element or start a comment.
    data = re.sub(r"<(?=[/!])", r"\\u003c", event_json(facts))
    parts = {
        "title": html.escape(title.encode(errors="replace").decode()),
        "style": (folder / "page.css").read_text("utf-8"),
        "data": data,
        "script": "\n".join((folder / name).read_text("utf-8") for name in _SCRIPTS),
    }
    template = (folder / "page.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)


def _trail_of(problem: Problem, collector: Collector) -> Iterator[list[object]]:
    """A goal that is not found in the search stays at the step of the one before."""
    step = None
    for text, file, line, goal in problem.trail:
        if goal and problem.query is not None:
            step = collector.step_of(goal, problem.query) or step
        yield [text, file, line, step]
