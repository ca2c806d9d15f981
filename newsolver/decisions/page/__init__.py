"""One HTML file in which to step through a run. It needs no network and no server."""

import html
import json
import re
from collections.abc import Iterable
from pathlib import Path

from newsolver.decisions.page.data import page_data
from newsolver.recording import Event

_SCRIPTS = ("common.js", "tree.js", "panels.js", "graph.js", "main.js")


def html_page(events: Iterable[Event], title: str = "newsolver") -> str:
    folder = Path(__file__).parent
    # With `<` escaped, no text in the data can close the script element that holds it.
    data = json.dumps(page_data(events), separators=(",", ":")).replace("<", "\\u003c")
    parts = {
        "title": html.escape(title.encode(errors="replace").decode()),
        "style": (folder / "page.css").read_text("utf-8"),
        "data": data,
        "script": "\n".join((folder / name).read_text("utf-8") for name in _SCRIPTS),
    }
    template = (folder / "page.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)
