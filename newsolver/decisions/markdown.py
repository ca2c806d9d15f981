"""A goal tree as a Markdown list, for a bug report."""

import re
from collections.abc import Iterator

from newsolver.decisions.tree import Node, NodeKind
from newsolver.decisions.tree_text import layout


def markdown(tree: Node, fold: bool = False) -> Iterator[str]:
    yield f"Query {_code(tree.text)}: {_code(tree.result or 'unfinished')}"
    yield ""
    for line in layout(tree, fold).lines:
        words = {NodeKind.CANDIDATE: "candidate ", NodeKind.NOTE: "*note:* "}.get(line.kind, "")
        result = f" => {_code(line.result)}" if line.result else ""
        yield f"{'    ' * line.level}- {words}{_code(line.text)}{result}"


def _code(text: str) -> str:
    """A code span, in which nothing is markup."""
    text = " ".join(text.split())
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"
