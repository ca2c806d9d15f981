"""One way to run a program: an engine, rules, guards and experiments."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from newsolver.errors import ParseError, Place, UsageError, unknown_name
from newsolver.limits import DEFAULT_BUDGET, Budget
from newsolver.logic.programs import Program
from newsolver.recording import Recorder, Sink
from newsolver.search_graph import DEFAULT_RULES, GUARDS, RULE_SETS, RuleSet, SearchGraph, rule_set
from newsolver.search_graph.experiments import EXPERIMENTS, graph_with
from newsolver.search_graph.rule_sets import SHORT_NAMES, label_of
from newsolver.search_graph.rule_sets.variants import (
    is_chosen,
    is_variant,
    name_of,
    users_classes,
    variant_named,
)

if TYPE_CHECKING:
    from newsolver.checking import Report
    from newsolver.solver import Solver

ENGINES = ["next", "recursive", "slg"]


def names_of(names: Iterable[str | type]) -> tuple[str, ...]:
    """Guards or experiments, as a user may give them. An experiment may be a class."""
    if isinstance(names, str) or not names:
        return (names,) if isinstance(names, str) else ()
    return tuple(sorted({name_of(each) if isinstance(each, type) else each for each in names}))


class Setup(NamedTuple):
    engine: str = "next"
    #: `None` leaves the choice to the file.
    rules: str | RuleSet | None = None
    without: tuple[str, ...] = ()
    experiments: tuple[str, ...] = ()
    budget: int = DEFAULT_BUDGET

    def resolved(self, program: Program | None = None, default: str = DEFAULT_RULES) -> "Setup":
        """With its rules decided: its own, or else those of `program`, or else `default`."""
        if self.rules is not None:
            return self
        return self._replace(rules=(program and program.settings.rules) or default)

    @property
    def rule_set(self) -> RuleSet:
        return rule_set(DEFAULT_RULES if self.rules is None else self.rules)

    def log_and_budget(self) -> tuple[Recorder, Budget]:
        """For one engine."""
        return Recorder(), Budget.of(self.budget)

    def solver(self, program: Program, sinks: Iterable[Sink] = ()) -> "Solver":
        from newsolver.solver import Solver

        return Solver(
            program,
            self.engine,
            self.rules,
            without=self.without,
            experiments=self.experiments,
            budget=self.budget,
            sinks=sinks,
        )

    def report(self, program: Program, effort: int = 0) -> "Report":
        """What `check` finds. `effort` is for its estimate of rustc's time."""
        from newsolver.checking import check

        _, rules, without, experiments, budget = self
        return check(program, rules, without, experiments=experiments, budget=budget, effort=effort)

    def checked(self) -> "Setup":
        """This setup, if all its names are known and its switches belong to its engine."""
        for guard in self.without:
            _name(guard, "guard", list(GUARDS), None)
        graph_with(self.experiments)
        if self.rules:
            rule_set(self.rules)
        if self.engine != "next" and (self.without or self.experiments):
            raise UsageError("guards and experiments belong to the engine `next`")
        return self

    def variants(self) -> list[type]:
        """The classes of the rules and the experiments that a user wrote."""
        graphs = (variant_named(each, SearchGraph) for each in self.experiments if is_variant(each))
        rules = self.rule_set
        # An instance may be changed through its attributes.
        return [*graphs, *([type(rules)] if users_classes(type(rules)) and not vars(rules) else [])]

    def amended(self, words: str, place: Place | None = None) -> "Setup":
        """This setup changed by words such as `rustc-1.96 without rebase`, or `slg`."""
        setup = self
        remaining = iter(words.replace(",", " ").split())
        for word in remaining:
            if word in ENGINES:
                setup = setup._replace(engine=word)
            elif word in SHORT_NAMES and not place:
                setup = setup._replace(rules=SHORT_NAMES[word])
            elif word in RULE_SETS or _is_allowed_variant(word, "--rules", place):
                setup = setup._replace(rules=word)
            elif word == "without":
                guard = _name(next(remaining, None), "guard", list(GUARDS), place)
                setup = setup._replace(without=(*setup.without, guard))
            elif word == "with":
                experiment = next(remaining, None)
                if not (experiment and _is_allowed_variant(experiment, "--with", place)):
                    experiment = _name(experiment, "experiment", list(EXPERIMENTS), place)
                setup = setup._replace(experiments=(*setup.experiments, experiment))
            else:
                raise unknown_name(
                    "setting", word, [*ENGINES, *RULE_SETS, "without", "with"], place
                )
        return setup

    def flags(self) -> list[str]:
        """The options that choose its rules, guards and experiments again."""
        pairs = [("--rules", str(Setup(rules=self.rules)))] if self.rules else []
        pairs += (("--without", each) for each in self.without)
        pairs += (("--with", each) for each in self.experiments)
        return [word for pair in pairs for word in pair]

    def __str__(self) -> str:
        """The words that `amended` reads."""
        first = [self.engine] if self.engine != "next" else []
        if self.rules and not first:
            first = [self.rules if isinstance(self.rules, str) else label_of(self.rules)]
        without = (f"without {guard}" for guard in self.without)
        return " ".join((*first, *without, *(f"with {name}" for name in self.experiments)))


USUAL = Setup()


def _is_allowed_variant(word: str, option: str, place: Place | None) -> bool:
    if is_variant(word) and place and not is_chosen(word):
        raise UsageError(
            f"a file cannot load code; if you trust `{word}`, give it to {option}", place
        )
    return is_variant(word)


def _name(name: str | None, what: str, known: list[str], place: Place | None) -> str:
    if name is None:
        raise ParseError(f"expected the name of a {what}", place)
    if name not in known:
        raise unknown_name(what, name, known, place)
    return name
