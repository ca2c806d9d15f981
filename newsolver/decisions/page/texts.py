"""Each text of the page once, with short names for long types."""

from typing import cast

from newsolver.decisions import vocabulary
from newsolver.recording import Event
from newsolver.short_names import LONGEST_GOAL, ShortNames

_WITH_TYPES = ("goal", "under", "head", "env", "result", "was", "answer", "candidate")
_WITH_LISTS = ("heads", "nested_goals")


class Texts:
    def __init__(self) -> None:
        self.indices: dict[str, int] = {"": 0}
        #: For each text that was shortened, the whole of it.
        self.wholes: dict[str, str] = {}
        self._names, self._short = ShortNames(), dict[str, str]()

    def index(self, value: object) -> int:
        text = "" if value is None or value is False else "yes" if value is True else value
        return self.indices.setdefault(vocabulary.value_text(text), len(self.indices))

    def short(self, text: str) -> str:
        if len(text) <= LONGEST_GOAL:
            return text
        if text not in self._short and (short := self._names.shortened(text)) != text:
            self._short[text], self.wholes[short] = short, text
        return self._short.setdefault(text, text)

    def shortened(self, event: Event) -> Event:
        fields: dict[str, object] = dict(event)
        for name in _WITH_TYPES:
            if isinstance(text := fields.get(name), str):
                fields[name] = self.short(text)
        for name in _WITH_LISTS:
            if isinstance(texts := fields.get(name), list):
                fields[name] = [self.short(str(each)) for each in texts]
        return cast("Event", fields)
