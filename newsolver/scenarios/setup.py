"""One way to run a program: an engine, rules, guards and experiments."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from newsolver.engines import ENGINES
from newsolver.errors import ParseError, Place, UsageError, unknown_name
from newsolver.limits import DEFAULT_BUDGET
from newsolver.logic.programs import Program
from newsolver.recording import Sink
from newsolver.search_graph import GUARDS, RULE_SETS, RuleSet, SearchGraph, rule_set
from newsolver.search_graph.experiments import EXPERIMENTS
from newsolver.search_graph.rule_sets import label_of
from newsolver.search_graph.rule_sets.variants import is_chosen, is_variant, variant_named
from newsolver.solver import Solver

if TYPE_CHECKING:
    from newsolver.checking import Report


class Setup(NamedTuple):
    engine: str = "next"
    rules: str | RuleSet | None = None
    without: tuple[str, ...] = ()
    experiments: tuple[str, ...] = ()
    budget: int = DEFAULT_BUDGET

    def solver(self, program: Program, sinks: Iterable[Sink] = ()) -> Solver:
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
        for experiment in self.experiments:
            if is_variant(experiment):
                variant_named(experiment, SearchGraph)
            else:
                _name(experiment, "experiment", list(EXPERIMENTS), None)
        if self.rules:
            rule_set(self.rules)
        if self.engine != "next" and (self.without or self.experiments):
            raise UsageError("guards and experiments belong to the engine `next`")
        return self

    def variants(self) -> list[type]:
        """The classes of the rules and the experiments that a user wrote."""
        graphs = (variant_named(each, SearchGraph) for each in self.experiments if is_variant(each))
        rules = rule_set(self.rules) if self.rules else None
        # An instance may be changed through its attributes.
        return [*graphs, *([type(rules)] if rules and rules.is_foreign and not vars(rules) else [])]

    def amended(self, words: str, place: Place | None = None) -> "Setup":
        """This setup changed by words such as `rustc-1.96 without rebase`, or `slg`."""
        setup = self
        remaining = iter(words.replace(",", " ").split())
        for word in remaining:
            if word in ENGINES:
                setup = setup._replace(engine=word)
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

    def __str__(self) -> str:
        """The words that `amended` reads."""
        first = [self.engine] if self.engine != "next" else []
        if self.rules and not first:
            first = [self.rules if isinstance(self.rules, str) else label_of(self.rules)]
        without = (f"without {guard}" for guard in self.without)
        return " ".join((*first, *without, *(f"with {name}" for name in self.experiments)))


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
