"""The stack and the caches, rebuilt from events."""

from collections.abc import Callable
from typing import Any

from newsolver.decisions.vocabulary import meaning
from newsolver.decisions.vocabulary.roles import Role
from newsolver.recording import Event

Row = dict[str, Any]
#: Told of each change: the panel, the row's key, and the new row or `None`.
Listener = Callable[[str, int, Row | None], object]

STACK = "stack"
#: What each engine keeps besides its stack.
PANELS = {"next": ("provisional", "global"), "recursive": ("graph", "cache"), "slg": ("tables",)}

_CACHED = ("goal", "entry", "result", "overflowed")


class Replay:
    """A sink. After each event, `panels` holds what the solver held just then.

    A stack row's key is its index, and any other row's is its entry's id. A change replaces a row.
    """

    def __init__(self, listener: Listener | None = None) -> None:
        names = (STACK, *(name for names in PANELS.values() for name in names))
        self.panels: dict[str, dict[int, Row]] = {name: {} for name in names}
        self._listener = listener
        self._stack = self.panels[STACK]
        self._depths: dict[str, int] = {}

    def __call__(self, event: Event) -> None:
        role, top = meaning(event).role, len(self._stack) - 1
        if role is Role.OPEN:
            row = _fields(event, "goal", "available_depth", "dfn", "clock", "entry")
            row |= {"run": 1, "provisional_result": event.get("result")}
            self._put(STACK, top + 1, row | {"is_head": False, "lowest_head": None})
            self._depths[event["goal"]] = top + 1
        elif role is Role.CLOSE and top >= 0:
            lowest_head = self._stack[top]["lowest_head"]
            self._put(STACK, top, None)
            self._depend_on(lowest_head)
        elif "head_depth" in event:
            self._change(STACK, event["head_depth"], is_head=True)
            self._depend_on(event["head_depth"])
        self._apply(event, event.get("entry", 0))

    def _apply(self, event: Event, entry: int) -> None:
        match event["event"]:
            case "log.header":
                self._clear(*self.panels)
            case "query.abort" | "chalk.give_up":
                self._clear(STACK, "provisional", "graph", "tables")
            case "program.update":
                self._clear("cache", "tables")
            case "fixpoint.rerun" | "recursive.rerun" if self._stack:
                top = len(self._stack) - 1
                run = self._stack[top]["run"] + 1
                self._change(STACK, top, run=run, provisional_result=event["result"], is_head=False)
                self._change("graph", entry, result=event["result"])
            case "provisional.insert":
                row = _fields(event, *_CACHED, "heads", "path_from_head")
                self._put("provisional", entry, row | {"taint": None})
            case "provisional.hit" if entry in self.panels["provisional"]:
                for head in self.panels["provisional"][entry]["heads"]:
                    self._depend_on(self._depths.get(head))
            case "provisional.rebase":
                self._change("provisional", entry, **_fields(event, "heads", "path_from_head"))
            case "provisional.taint":
                taint = f"by {event['head']}; was {event['was']}"
                self._change("provisional", entry, result=event["result"], taint=taint)
            case "provisional.drop":
                self._put("provisional", entry, None)
            case "global.insert":
                self._put("global", event.get("replaces") or 0, None)
                self._put(
                    "global", entry, _fields(event, *_CACHED, "required_depth", "nested_goals")
                )
            case "global.drop":
                self._put("global", entry, None)
            case _:
                self._apply_chalk(event, entry)

    def _apply_chalk(self, event: Event, entry: int) -> None:
        match event["event"]:
            case "recursive.enter":
                self._put("graph", entry, _fields(event, "goal", "dfn", "result", "minimum"))
            case "recursive.exit":
                self._change("graph", entry, **_fields(event, "result", "minimum"))
            case "recursive.rollback":
                self._put("graph", entry, None)
            case "recursive.move_to_cache":
                self._put("graph", entry, None)
                self._put("cache", entry, _fields(event, "goal", "result"))
            case "table.create":
                row = _fields(event, "goal", "coinductive", "floundered")
                self._put("tables", entry, row | {"answers": [], "lenient": False})
            case "answer.new" if entry in self.panels["tables"]:
                answers = [*self.panels["tables"][entry]["answers"], event["result"]]
                self._change("tables", entry, answers=answers)
            case "table.flounder":
                self._change("tables", entry, floundered=True, answers=[])
            case "table.lenient":
                self._change("tables", entry, lenient=True)

    def _depend_on(self, head: int | None) -> None:
        top = len(self._stack) - 1
        if head is not None and top >= 0:
            lowest = self._stack[top]["lowest_head"]
            if head < (top if lowest is None else lowest):
                self._change(STACK, top, lowest_head=head)

    def _put(self, panel: str, key: int, row: Row | None) -> None:
        if row is not None:
            self.panels[panel][key] = row
        elif self.panels[panel].pop(key, None) is None:
            return
        if self._listener:
            self._listener(panel, key, row)

    def _change(self, panel: str, key: int, **changes: object) -> None:
        row = self.panels[panel].get(key)
        if row is not None and (changed := row | changes) != row:
            self._put(panel, key, changed)

    def _clear(self, *panels: str) -> None:
        for panel in panels:
            for key in list(self.panels[panel]):
                self._put(panel, key, None)


def _fields(event: Event, *names: str) -> Row:
    return {name: event.get(name) for name in names}
