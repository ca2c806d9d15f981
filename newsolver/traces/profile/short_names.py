"""Short names for long types, each defined once."""

import re

_LONGEST_TYPE = 60
_MARK = re.compile(r"->|[\w:]*<|>")


class ShortNames:
    def __init__(self) -> None:
        #: For each long type, its name: the type's own, and a number.
        self.names: dict[str, str] = {}

    def shortened(self, text: str, room: int) -> str:
        """The outermost long types of `text` give way to names, if it is longer than `room`."""
        if len(text) <= room:
            return text
        pieces, done, level, start = list[str](), 0, 0, 0
        for mark in _MARK.finditer(text):
            if mark[0].endswith("<") and (level or mark[0] != "<"):
                start, level = start if level else mark.start(), level + 1
            elif mark[0] == ">" and level:
                level -= 1
                if not level and len(whole := text[start : mark.end()]) > _LONGEST_TYPE:
                    pieces += text[done:start], self._name_of(whole)
                    done = mark.end()
        return "".join((*pieces, text[done:]))

    def _name_of(self, whole: str) -> str:
        head = whole.partition("<")[0].rpartition("::")[2]
        return self.names.setdefault(whole, f"{head}<#{len(self.names) + 1}>")
