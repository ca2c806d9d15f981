"""Functions and classes that something else has replaced. Each imports only what it needs."""

from collections.abc import Callable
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
    """Simplify what `generator` makes of `rolls`, by dropping some or setting one to 0."""
    from newsolver.fuzz.generators.dice import Dice

    def made(tried: list[int]) -> T:
        remaining = iter(tried)
        return generator(Dice(lambda sides: min(next(remaining, 0), sides - 1)))

    for index in reversed(range(len(rolls))[:most_tries]):
        shorter = ([*rolls[:index], *rolls[index + width :]] for width in range(8, 0, -1))
        tries = (*shorter, [*rolls[:index], 0, *rolls[index + 1 :]])
        rolls = next((each for each in tries if keeps(made(each))), rolls)
    return made(rolls)
