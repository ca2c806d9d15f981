"""Every event, with its place in the tree and its wording.

In a template, `{field}` is the field's value. `{field?text}` is `text`, with the value for `%`,
if the field is set and not empty, and otherwise nothing.
"""

import re

from newsolver.decisions.vocabulary import common, experiments, next_solver, recursive, slg
from newsolver.decisions.vocabulary.roles import Meaning
from newsolver.recording import Event

_ENGINE_EVENTS = {"next": next_solver.EVENTS, "recursive": recursive.EVENTS, "slg": slg.EVENTS}
VOCABULARY = common.EVENTS | next_solver.EVENTS | recursive.EVENTS | slg.EVENTS | experiments.EVENTS
EVENT_NAMES = list(dict.fromkeys(name.partition("/")[0] for name in VOCABULARY))

HITS = (
    "provisional.hit",
    "global.hit",
    "recursive.cache_hit",
    "recursive.graph_hit",
    "answer.reuse",
)
RERUNS = ("fixpoint.rerun", "recursive.rerun")
#: The events by which a goal loses a cached result.
LOSSES = ("provisional.drop", "global.drop", "recursive.rollback")
_CYCLE_KINDS = {
    "recursive.mixed_cycle": "mixed",
    "subgoal.cycle": "inductive",
    "subgoal.delay": "coinductive",
}

FIELD = re.compile(r"\{(\w+)(?:\?([^}]*))?\}")
_LONGEST_LIST = 8


def key(event: Event) -> str:
    """The event's name, with its reason if the vocabulary tells reasons apart."""
    name: str = event["event"]
    if name in VOCABULARY and "reason" not in event:
        return name
    with_reason = f"{name}/{event.get('reason')}"
    return name if name in VOCABULARY and with_reason not in VOCABULARY else with_reason


def decisions_of(engine: str) -> list[str]:
    """The keys of the decisions that `engine` can take in a query."""
    keys = [*_ENGINE_EVENTS[engine], *(["candidate.discard"] if engine == "next" else [])]
    return [name for name in keys if name != "global.drop"]


def meaning(event: Event) -> Meaning:
    return VOCABULARY[key(event)]


def label(event: Event) -> str:
    return _fill(meaning(event).label, event)


def sentence(event: Event) -> str:
    return _fill(meaning(event).sentence, event)


def cycle_kind(event: Event) -> str | None:
    """The kind of the cycle that `event` closes, if it closes one."""
    return _CYCLE_KINDS.get(event["event"], event.get("path")) if "head_depth" in event else None


def setup_text(header: Event) -> str:
    """What a log's header says of how the run was set up, as in `rustc-1.85 without rebase`."""
    without = (f"without {name}" for name in header.get("without", ()))
    experiments = (f"with {name}" for name in header.get("experiments", ()))
    return " ".join(
        (header.get("rules") or header.get("engine", "no header"), *without, *experiments)
    )


def value_text(value: object) -> str:
    if not isinstance(value, list):
        return str(value)
    more = f" and {len(value) - _LONGEST_LIST:,} more" if len(value) > _LONGEST_LIST else ""
    return ", ".join(map(str, value[:_LONGEST_LIST])) + more


def _fill(template: str, event: Event) -> str:
    def field(match: re.Match[str]) -> str:
        value = event.get(match[1])
        if match[2] is None:
            return value_text(value)
        return match[2].replace("%", value_text(value)) if value else ""

    return FIELD.sub(field, template)
