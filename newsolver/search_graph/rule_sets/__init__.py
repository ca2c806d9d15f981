"""The rule sets by name."""

from functools import cache

from newsolver.errors import Place, UsageError, unknown_name
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.rule_sets.rustc_1_85 import Rustc185
from newsolver.search_graph.rule_sets.rustc_1_96 import Rustc196
from newsolver.search_graph.rule_sets.rustc_1_100 import Rustc1100
from newsolver.search_graph.rule_sets.rustc_1_101 import Rustc1101
from newsolver.search_graph.rule_sets.variants import is_variant, name_of, variant_named

RULE_SETS: dict[str, RuleSet] = {
    rules.name: rules for rules in (Rustc185(), Rustc196(), Rustc1100(), Rustc1101())
}
#: That of the design notes, which the first release took. It stays, so that scenarios keep theirs.
DEFAULT_RULES = Rustc185.name
LATEST_RULES = list(RULE_SETS)[-1]
#: What a user may write for a name. A file may not, as `latest` will change.
SHORT_NAMES = {"latest": LATEST_RULES} | {name.removeprefix("rustc-"): name for name in RULE_SETS}


def rule_set(rules: str | RuleSet | type[RuleSet], place: Place | None = None) -> RuleSet:
    """`place` is where a file names the rules. A file cannot name a `module:Class`."""
    if isinstance(rules, str) and rules in RULE_SETS:
        return RULE_SETS[rules]
    if isinstance(rules, RuleSet):
        return rules
    if isinstance(rules, str) and rules in SHORT_NAMES and place is None:
        return RULE_SETS[SHORT_NAMES[rules]]
    if isinstance(rules, str) and is_variant(rules) and place is None:
        return _instance(variant_named(rules, RuleSet))  # type: ignore[type-abstract]
    if isinstance(rules, type) and issubclass(rules, RuleSet):
        return _instance(rules)
    raise unknown_name("rules", rules, [*RULE_SETS, "latest"], place)


def label_of(rules: RuleSet) -> str:
    """What output calls them: a variant is not passed off as the release that it changes."""
    has_own_name = "name" in vars(type(rules)) or "name" in vars(rules)
    return rules.name if has_own_name else name_of(type(rules))


def base_of(rules: RuleSet) -> str:
    """The name of the nearest rule set that a file can ask for."""
    bases = (name for name, each in reversed(RULE_SETS.items()) if isinstance(rules, type(each)))
    return next(bases, rules.release)


def newer_than(rules: RuleSet) -> list[str]:
    """Those to set beside `rules`: the newest that was run against a compiler, and the latest."""
    later = list(RULE_SETS)[list(RULE_SETS).index(base_of(rules)) + 1 :]
    return [name for name in later if name in (Rustc196.name, LATEST_RULES)]


@cache
def _instance(variant: type[RuleSet]) -> RuleSet:
    try:
        return variant()
    except TypeError as error:
        raise UsageError(f"cannot make a `{name_of(variant)}`: {error}") from None
