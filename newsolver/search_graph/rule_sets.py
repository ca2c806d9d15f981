"""The rule sets by name."""

from newsolver.errors import Place, unknown_name
from newsolver.search_graph.rules import RuleSet
from newsolver.search_graph.rustc_1_85 import Rustc185
from newsolver.search_graph.rustc_1_96 import Rustc196
from newsolver.search_graph.rustc_1_100 import Rustc1100

RULE_SETS: dict[str, RuleSet] = {
    rules.name: rules for rules in (Rustc185(), Rustc196(), Rustc1100())
}
DEFAULT_RULES = Rustc185.name


def rule_set(rules: str | RuleSet, place: Place | None = None) -> RuleSet:
    if isinstance(rules, str) and rules in RULE_SETS:
        return RULE_SETS[rules]
    if isinstance(rules, RuleSet):
        return rules
    raise unknown_name("rules", rules, list(RULE_SETS), place)
