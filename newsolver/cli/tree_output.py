"""Goal trees and events on the terminal."""

from newsolver.cli.terminal import styled, styled_result
from newsolver.decisions.tree import Node, NodeKind
from newsolver.decisions.tree_text import layout
from newsolver.decisions.vocabulary import sentence
from newsolver.errors import printable
from newsolver.recording import Event

_COLOURS = {NodeKind.CANDIDATE: "blue", NodeKind.NOTE: "cyan"}


def say_heading(goal: str, answer: str, setup: str, start: Event | None = None) -> None:
    """`start` is the event that began the query."""
    setting = styled(f"({setup})", dim=True)
    print(f"{styled('?- ' + goal, bold=True)} => {styled_result(answer)}  {setting}")
    if start and "origin" in start:
        print(styled(f"   asked on line {start.get('line')} by {start['origin']}", dim=True))


def say_tree(tree: Node, fold: bool, cut_short: bool) -> None:
    lines, folded = layout(tree, fold)
    for line in lines:
        result = "" if line.result is None else f" => {styled_result(line.result)}"
        text = styled(line.text, fg=_COLOURS.get(line.kind))
        print(f"{line.bullet}{text}{result}{styled(line.remarks, dim=True)}")
    if folded or cut_short:
        size = f"{'over ' if cut_short else ''}{folded:,} lines"
        advice = "--full shows them all; `newsolver log --stats` shows where the work went"
        print(styled(f"The tree is folded: {size} are left out. {advice}.", dim=True))


def say_event(event: Event, mark: str = "", is_numbered: bool = True) -> None:
    number = styled(f"{event['seq'] if is_numbered else '':>5}", dim=True)
    name = styled(f"{event['event']:<19}", fg="cyan")
    print(f"{mark}{number}  {name} {printable(sentence(event))}")
