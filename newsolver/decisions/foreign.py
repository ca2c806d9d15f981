"""What an application's own structlog does to our events: it adds context, and renames `event`."""

from typing import cast

from newsolver.decisions import vocabulary
from newsolver.decisions.vocabulary.fields import FIELD_TYPES, required_fields
from newsolver.recording import Event

_EVENT_NAMES = frozenset(vocabulary.EVENT_NAMES)
_OF_THE_SETUP = {"syntax", "rules", "limits", "without", "experiments"}
_OF_THE_HEADER = required_fields("log.header") | _OF_THE_SETUP | {"written_by"}


def as_our_event(value: object) -> Event | None:
    """`None` for a line that the application logged itself."""
    if not isinstance(value, dict) or not ("seq" in value or "format" in value):
        return None
    if not _is_a_name(value.get("event")):
        renamed = next((key for key, each in value.items() if _is_a_name(each)), None)
        if renamed is None or "under" not in value:
            return None
        value["event"] = value.pop(renamed)
    return cast("Event", value) if "seq" in value or value["event"] == "log.header" else None


def _is_a_name(value: object) -> bool:
    return isinstance(value, str) and value in _EVENT_NAMES


def context_in(header: Event) -> dict[str, object]:
    """What was bound under a name that has a meaning in other events, such as `env` or `run`."""
    return {k: each for k, each in header.items() if k in FIELD_TYPES and k not in _OF_THE_HEADER}
