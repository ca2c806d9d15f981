"""What `test` says of tests in chalk's own form."""

from collections import Counter
from typing import TYPE_CHECKING

from newsolver.cli.terminal import say, say_table

if TYPE_CHECKING:
    from newsolver.scenarios.chalk_tests import ChalkCheck

_VERDICTS = ("agreed", "wrong", "not modelled")


class ChalkScores:
    def __init__(self) -> None:
        self._counts: Counter[tuple[bool, str]] = Counter()
        self._unmodelled: Counter[str] = Counter()

    def add(self, outcome: "ChalkCheck") -> None:
        self._counts[outcome.is_usual, outcome.verdict] += 1
        self._unmodelled.update(filter(None, [outcome.unmodelled]))

    def say(self) -> None:
        if self._unmodelled:
            rows = ((what, f"{count:,}") for what, count in self._unmodelled.most_common())
            say_table([("Not modelled", "expectations"), *rows])
        for is_usual, title in ((True, "single answers under default limits"), (False, "others")):
            if any(counts := [self._counts[is_usual, each] for each in _VERDICTS]):
                figures = (f"{n} {each}" for n, each in zip(counts, _VERDICTS, strict=True))
                say(f"chalk's expectations, {title}: {', '.join(figures)}")
