"""Functions and classes that something else has replaced. Each imports only what it needs."""

from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING, TypeVar

from newsolver.engines.setup import Setup
from newsolver.limits import Budget
from newsolver.recording import Recorder
from newsolver.search_graph import RuleSet

if TYPE_CHECKING:
    from newsolver.decisions.explanation.deciding import Condition, Rank
    from newsolver.decisions.tree import Node
    from newsolver.fuzz.generators.dice import Dice
    from newsolver.jobs.checking import Checked

T = TypeVar("T")
U = TypeVar("U")
Names = tuple[str, ...]


class Variant(Setup):
    def __new__(cls, rules: RuleSet, without: Names = (), experiments: Names = ()) -> "Variant":
        return super().__new__(cls, "next", rules, without, experiments)


class Options(Setup):
    log: Recorder

    def __new__(
        cls, rules: RuleSet, without: Names, experiments: Names, log: Recorder, budget: Budget
    ) -> "Options":
        options = super().__new__(cls, "next", rules, without, experiments, budget)  # type: ignore[arg-type]
        options.log = log
        return options

    def log_and_budget(self) -> tuple[Recorder, Budget]:
        return self.log, self.budget  # type: ignore[return-value]


def deciding_candidate(candidates: "list[Node]", result: str | None, rank: "Rank") -> "Node | None":
    from newsolver.decisions.explanation.deciding import decided_by

    return decided_by(((each, []) for each in candidates), result, rank)[0]


def deciding_condition(
    conditions: "list[Condition]", result: str | None, rank: "Rank"
) -> "Condition | None":
    from newsolver.decisions.explanation.deciding import decided_by

    return decided_by([(None, conditions)], result, rank)[1]


def explain_a_pass(file: str, found: "Checked", as_json: bool) -> None:
    from newsolver.cli.whole_files import say_why_it_passes
    from newsolver.jobs.explaining import why_it_passes

    say_why_it_passes(file, why_it_passes(found), as_json)


def shrink(
    generator: "Callable[[Dice], T]",
    rolls: list[int],
    keeps: Callable[[T], bool],
    most_tries: int = 200,
) -> T:
    """Simplify what `generator` makes of `rolls`, by leaving out optional things one by one."""
    from newsolver.fuzz.generators.dice import Dice, replaying

    class Pruning(Dice):
        def __init__(self, dropped: set[int]) -> None:
            super().__init__(replaying(rolls).roll)
            self.dropped, self.numbers = dropped, count()

        def several(self, make: Callable[[], U], least: int, most: int, more: int) -> list[U]:
            made = super().several(make, least, most, more)
            return made[:least] + [
                e for e in made[least:] if next(self.numbers) not in self.dropped
            ]

    dropped: set[int] = set()
    generator(whole := Pruning(dropped))
    for number in range(min(next(whole.numbers), most_tries)):
        if keeps(generator(Pruning(dropped | {number}))):
            dropped.add(number)
    return generator(Pruning(dropped))
