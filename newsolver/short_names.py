"""Short names for long types. A type has the same name in every command."""

import hashlib
import re

#: A goal of this length is left as it is.
LONGEST_GOAL = 62

_LONGEST_TYPE = 60
_LEAST_DIGITS = 4
_MARK = re.compile(r"->|(?<![\w:^])[\w:^]*<|>")
_WRAPPERS = re.compile(r"(?<![\w:])([\w:]+<)\1{3,}")


class ShortNames:
    def __init__(self) -> None:
        #: For each long type, its name: the type's own, and some digits of a hash.
        self.names: dict[str, str] = {}
        self._taken: set[str] = set()

    def shortened(self, text: str, room: int = LONGEST_GOAL) -> str:
        """If `text` is longer than `room`, `S<S<S<S<T>>>>` becomes `S^4<T>`. If that is not
        enough, its outermost long types give way to names."""
        if len(text) <= room or len(text := _with_powers(text)) <= room:
            return text
        pieces, done, level, start = list[str](), 0, 0, 0
        for mark in _MARK.finditer(text):
            if mark[0].endswith("<") and (level or mark[0] != "<"):
                start, level = start if level else mark.start(), level + 1
            elif mark[0] == ">" and level:
                level -= 1
                if not level and len(whole := text[start : mark.end()]) > _LONGEST_TYPE:
                    pieces += text[done:start], self.names.get(whole) or self._new_name(whole)
                    done = mark.end()
        return "".join((*pieces, text[done:]))

    def _new_name(self, whole: str) -> str:
        head = re.split(r"[<^]", whole, maxsplit=1)[0].rpartition("::")[2]
        digits = hashlib.sha256(whole.encode(errors="replace")).hexdigest()
        names = (f"{head}<#{digits[:length]}>" for length in range(_LEAST_DIGITS, len(digits)))
        name = self.names[whole] = next(each for each in names if each not in self._taken)
        self._taken.add(name)
        return name


def is_shortened(text: str) -> bool:
    return "<#" in text or ("^" in text and re.search(r"\w\^\d+<", text) is not None)


def _with_powers(text: str) -> str:
    start = 0
    while run := _WRAPPERS.search(text, start):
        count, level, start = len(run[0]) // len(run[1]), 1, run.end()
        for mark in _MARK.finditer(text, run.end()):
            if not (level := level + mark[0].endswith("<") - (mark[0] == ">")):
                if text.startswith(">" * count, mark.start()):
                    power = f"{text[: run.start()]}{run[1][:-1]}^{count}<"
                    rest = text[run.end() : mark.start()] + text[mark.start() + count - 1 :]
                    text, start = power + rest, len(power)
                break
    return text


def cut(text: str, room: int) -> str:
    """The trait is at the end, so the middle goes."""
    end = min(30, room // 3)
    return text if len(text) <= room else f"{text[: room - end - 1]}…{text[-end:]}"
