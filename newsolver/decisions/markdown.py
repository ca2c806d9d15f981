"""A goal tree as a Markdown list, for a bug report or a pull request."""

import re
from collections.abc import Iterator

from newsolver.decisions.tree import Node, NodeKind
from newsolver.decisions.tree_text import FOLDED_LINES, layout
from newsolver.decisions.vocabulary import RERUNS, meaning
from newsolver.decisions.vocabulary.roles import Role


def markdown(tree: Node, fold: bool = False) -> Iterator[str]:
    yield f"Query {code(tree.text)}: {code(tree.result or 'unfinished')}"
    yield ""
    for line in layout(tree, fold).lines:
        words = {NodeKind.CANDIDATE: "candidate ", NodeKind.NOTE: "*note:* "}.get(line.kind, "")
        result = f" => {code(line.result)}" if line.result else ""
        yield f"{'    ' * line.level}- {words}{code(line.text)}{result}"


def bare(tree: Node, fold: bool = False) -> Iterator[str]:
    """In the style of the maintainers' notes: no candidates, results or entry numbers."""
    pending, shown = [(child, 0) for child in reversed(tree.children)], 0
    while pending:
        node, level = pending.pop()
        if fold and shown >= FOLDED_LINES:
            yield "- ..."
            return
        if words := _bare_words(node):
            yield f"{'    ' * level}- {words}"
            shown += 1
        pending += ((child, level + bool(words)) for child in reversed(node.children))


def _bare_words(node: Node) -> str | None:
    event = node.event
    if node.kind is not NodeKind.GOAL:
        return f"run again, assuming {_name(event['result'])}" if event["event"] in RERUNS else None
    how = re.sub(r" ?#\d+", "", node.text.removeprefix(event["goal"]))
    is_refused = any(
        each.kind is NodeKind.NOTE and meaning(each.event).role is Role.BEFORE
        for each in node.children
    )
    marks = " :x:" * is_refused + " :white_check_mark:" * event["event"].endswith(".hit")
    return f"{_name(event['goal'])}{how if re.fullmatch('[a-z ]*', how) else ''}{marks}"


def _name(text: str) -> str:
    return text if re.fullmatch(r"[^\W_]+(?:[_:][a-zA-Z0-9]+)?", text) else code(text)


def code(text: str) -> str:
    """A code span, in which nothing is markup."""
    text = " ".join(text.split())
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"
