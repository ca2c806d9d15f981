"""Why an SLG table has the answers that it has: what became of its strands, over all its stays."""

from collections.abc import Iterator
from itertools import islice

from newsolver.decisions import vocabulary
from newsolver.decisions.explanation.history import History, Reason, goal_of, said
from newsolver.decisions.tree import Node, NodeKind

_MOST_FATES = 8
_ROUTINE_NOTES = ("strand.select", "strand.fork", "table.lenient")


def chain_of_tables(history: History, stays: list[Node]) -> Iterator[Reason]:
    """The story of a table, then that of the subgoal which decided it, and so on."""
    told: set[str] = set()
    while stays and goal_of(stays[0]) not in told:
        told.add(goal_of(stays[0]))
        if not goal_of(stays[0]).startswith("forall<>"):
            yield from table_story(stays)
        subgoal = _deciding_subgoal(stays, told)
        stays = [e for e in history.requests.get(subgoal, ()) if e.event["event"] == "table.push"]


def _deciding_subgoal(stays: list[Node], told: set[str]) -> str:
    """The last that was asked for before the first answer, or at all."""
    end = next((index for index, each in enumerate(stays) if _has_answer(each)), len(stays))
    asked = (e for stay in stays[: end + 1] for e in stay.children if e.kind is NodeKind.GOAL)
    goals = [goal_of(each) for each in asked if goal_of(each) not in told]
    # Every trait has a strand for its hypotheses, which seldom matters.
    return next((each for each in reversed(goals) if not each.startswith("FromEnv")), "")


def table_story(stays: list[Node]) -> Iterator[Reason]:
    answers = [stay for stay in stays if _has_answer(stay)]
    count = {0: "no answer", 1: "one answer"}.get(len(answers), f"{len(answers):,} answers")
    last = stays[-1]
    yield Reason(f"The table for {goal_of(last)} finds {count}", last.end or last.event["seq"])
    if not answers and not any(stay.children for stay in stays):
        yield Reason("No clause matches it", stays[0].event["seq"])
    yield from islice((fate for stay in stays for fate in _fates(stay)), _MOST_FATES)


def _fates(stay: Node) -> Iterator[Reason]:
    strand, subgoal = "Its strand", "its subgoal"
    for node in stay.children:
        event = node.event
        if event["event"] == "strand.select":
            strand = f"Its strand from {event['origin']}"
        if node.kind is NodeKind.GOAL:
            subgoal = goal_of(node)
        elif vocabulary.key(event) == "strand.drop/subgoal-fails":
            yield Reason(f"{strand} fails, as {subgoal} has no more answers", event["seq"])
        elif event["event"] not in _ROUTINE_NOTES:
            yield said(event)
    if _has_answer(stay):
        is_delayed = " if " in f"{stay.result}"
        caveat = ", which is not reported while it has delayed subgoals" * is_delayed
        yield Reason(f"{strand} gives an {stay.result}{caveat}", stay.end or 0)


def _has_answer(stay: Node) -> bool:
    return (stay.result or "").startswith(("answer", "ambiguous answer"))
