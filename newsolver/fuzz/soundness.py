"""Fuzzing a variant of the rules in one call."""

import secrets
from collections.abc import Hashable, Iterable

from newsolver.engines import names_of
from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.feedback import warning
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.fuzz.steering.corpus import shipped
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.search_graph import GUARDS, RuleSet, SearchGraph, rule_set
from newsolver.search_graph.rule_sets.variants import name_of

#: `notes/accuracy.md` says which faults so many programs find.
DEFAULT_EXAMPLES = 30_000

Variant = RuleSet | type[RuleSet] | type[SearchGraph[Hashable, Hashable]]

_BUDGET = 1_000
_RELEASES = ("rustc-1.85", "rustc-1.96")


def assert_sound(
    variant: Variant | None = None,
    *,
    rules: str | RuleSet | None = None,
    without: Iterable[str] = (),
    experiments: Iterable[str] = (),
    seed: int | None = None,
    examples: int = DEFAULT_EXAMPLES,
    past_known: bool = False,
    corpus: Iterable[Program] | None = None,
) -> None:
    """Raise `AssertionError`, with a shrunk scenario, if random programs show a fault.

    `variant` is a subclass or instance of a rule set, or a subclass of `SearchGraph`. Without
    rules from it or from `rules`, there are `examples` programs under each of 1.85 and 1.96.
    `corpus` has the programs to start from, in place of our own scenarios.
    """
    __tracebackhide__ = True
    if not isinstance(examples, int) or examples < 1:
        raise UsageError(f"`examples` must be a whole number of at least 1, not {examples!r}")
    seed = secrets.randbelow(10**9) if seed is None else seed
    scenarios = [
        e for e in (shipped() if corpus is None else corpus) if isinstance(e, GroundProgram)
    ]
    changed = []
    for setup in _setups(variant, rules, names_of(without), names_of(experiments)):
        search = Search(setup, seed, past_known=past_known)
        report = Campaign(search, examples, corpus=scenarios, shrinks_known=False).run()
        changed.append(report.changed)
        if report.interrupted:
            raise KeyboardInterrupt
        run = f"{report.examples:,} programs ({setup}; seed={seed})"
        for finding in report.findings:
            raise AssertionError(f"{finding.explanation}\nFound after {run}:\n\n{finding.scenario}")
        if report.is_inconclusive:
            raise AssertionError(
                f"{report.skipped:,} of {run} took more than their budget of evaluations, "
                "so too few were checked."
            )
    if set(changed) == {0}:
        warning(f"the variant changed no decision in {run}, so it is untested")


def _setups(
    variant: Variant | None,
    rules: str | RuleSet | None,
    without: tuple[str, ...],
    experiments: tuple[str, ...],
) -> list[Setup]:
    if isinstance(variant, type) and issubclass(variant, SearchGraph):
        experiments = (*experiments, name_of(variant))
    elif variant is not None and rules is not None:
        raise UsageError("give a variant of the rules, or `rules`, but not both")
    elif variant is not None:
        rules = rule_set(variant)
    setup = Setup("next", rules, without, experiments, _BUDGET).checked()
    needed = [only_in for name in without if (only_in := GUARDS[name].only_in)]
    chosen = [rules] if rules else needed[:1] or _RELEASES
    return [setup._replace(rules=each) for each in chosen]
