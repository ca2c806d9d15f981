"""What is reviewed, and beside what."""

from typing import NamedTuple

from newsolver.checking import CHECK_RULES
from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.fuzz.steering.patches import patch_in
from newsolver.search_graph import RULE_SETS
from newsolver.search_graph.rule_sets import base_of


class Sides(NamedTuple):
    base: Setup
    patch: Setup


def sides_of(change: Setup, base: Setup | None = None, rules: str | None = None) -> Sides:
    """`change` is applied to `base`. `rules` are for the case that neither names any."""
    if change.engine != "next" or (base and base.engine != "next"):
        raise UsageError("`review` is for the search graph of the engine `next`")
    if base:
        base = base.resolved(default=rules or CHECK_RULES) if not change.rules else base
        base = base._replace(rules=base.rules or base_of(change.rule_set), budget=change.budget)
        patch = change._replace(
            rules=change.rules or base.rules,
            without=tuple(dict.fromkeys((*base.without, *change.without))),
            experiments=tuple(dict.fromkeys((*base.experiments, *change.experiments))),
        )
        found = patch_in(patch.checked(), base.checked())
    else:
        patch = change.resolved(default=rules or CHECK_RULES).checked()
        found = patch_in(patch) or patch_in(patch, _release_before(change))
    if not found:
        raise UsageError(
            "there is no change to review; give --with MODULE:CLASS, --without GUARD or --rules"
        )
    return Sides(found.base, patch)


def _release_before(change: Setup) -> Setup | None:
    releases = list(RULE_SETS)
    if change.rules not in releases[1:]:
        return None
    return change._replace(rules=releases[releases.index(str(change.rules)) - 1])
