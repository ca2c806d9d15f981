"""Choosing events by goal, name, entry or depth."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import lru_cache

from newsolver.decisions import vocabulary
from newsolver.errors import unknown_name
from newsolver.recording import Event
from newsolver.short_names import ShortNames, is_shortened


@lru_cache(maxsize=4096)
def goal_key(text: str) -> str:
    """Equal for two spellings of a goal. Spacing and `main::` do not count; `_` is any variable."""
    text = "".join(unicodedata.normalize("NFC", text).split()).replace("main::", "")
    while wrapped := re.fullmatch(r"(?:Solve|Implemented)\((.*)\)", text):
        text = wrapped[1]
    return re.sub(r"\?(?!Sized\b)\w+", "_", text)


def is_spelling_of(wanted: str, text: str) -> bool:
    """`wanted` may also be the short form that `trace` and the page show."""
    key = goal_key(wanted)
    return key == goal_key(text) or (is_shortened(key) and key == _short_key(text))


@lru_cache(maxsize=4096)
def _short_key(text: str) -> str:
    return goal_key(ShortNames().shortened(text))


def mention_of(goals: Iterable[str]) -> re.Pattern[str] | None:
    """Is found in each line of JSON about one of `goals`, and seldom in another.

    `None` if a goal has characters that can be written in several ways.
    """
    keys = list(map(goal_key, goals))
    if any(map(is_shortened, keys)):
        return None
    if not keys or not all(re.fullmatch(r"[!#-\[\]-~]+", key) for key in keys):
        return None

    def spelled(character: str) -> str:
        if character.isalnum():
            return character
        # Some writers escape what would be markup in HTML.
        escaped = rf"|\\u00(?i:{ord(character):02x})"
        return r"(?:_|\?\w+)" if character == "_" else f"(?:{re.escape(character)}{escaped})"

    choices = "|".join(" ?".join(map(spelled, key)) for key in keys)
    return re.compile(rf'"goal": ?"(?:(?:{choices})"|Implemented|Solve|[^"]*main::)')


def event_keys(pattern: str) -> set[str]:
    """The vocabulary's keys for `provisional.drop/rerun`, `provisional.drop`, `provisional` or a
    pattern such as `*.hit`."""
    patterns = (pattern, f"{pattern}/*", f"{pattern}.*")
    keys = {key for key in vocabulary.VOCABULARY if any(fnmatchcase(key, p) for p in patterns)}
    if not keys:
        raise unknown_name("event", pattern, vocabulary.EVENT_NAMES)
    return keys


def select(
    events: Iterable[Event],
    *,
    goals: Iterable[str] = (),
    names: Iterable[str] = (),
    entries: Iterable[int] = (),
    min_depth: int = 0,
    max_depth: int | None = None,
) -> Iterator[Event]:
    """The events that meet every condition given. The depth is that of the stack."""
    wanted_goals, wanted_entries = tuple(goals), set(entries)
    wanted_keys = {key for name in names for key in event_keys(name)}
    return (
        event
        for event in events
        if event["depth"] >= min_depth
        and (max_depth is None or event["depth"] <= max_depth)
        and (not wanted_keys or vocabulary.key(event) in wanted_keys)
        and (
            not wanted_goals or any(is_spelling_of(e, event.get("goal", "")) for e in wanted_goals)
        )
        and (
            not wanted_entries
            or {event.get("entry"), event.get("provisional_entry")} & wanted_entries
        )
    )
