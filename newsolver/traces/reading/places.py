"""The spans and lines of a trace that say where a request comes from."""

import re
from functools import lru_cache
from typing import NamedTuple

from newsolver.traces.records import Origin

_SPAN = re.compile(r"(.+):(\d{1,9}):\d+: \d+:\d+ \(#\d+\)")
#: rust-analyzer writes this before each body. `newsolver trace` adds the line as it records.
PROCESSING = re.compile(r"processing: (\S.*?) \((.+) (\d{1,12})\.\.\d+\)(?: on line (\d{1,9}))?")


class Setting(NamedTuple):
    """What the spans around a request say of it."""

    origin: Origin | None = None
    is_asked_again: bool = False
    candidate: str | None = None


NO_SETTING = Setting()


@lru_cache(maxsize=4096)
def root_setting(span: str, is_asked_again: bool) -> Setting:
    """`span` is as in `src/lib.rs:34:5: 34:47 (#0)`, or `no-location (#0)`."""
    found = _SPAN.match(span)
    return Setting(found and Origin(found[1], int(found[2])), is_asked_again)


def setting_after(line: str) -> Setting:
    """For the line of a span `evaluate_root_goal`, or of one for a proof tree."""
    span, _, stalled = line.rpartition(", span=")[2].partition(", stalled_on=")
    return root_setting(span, stalled.startswith("Some"))


def setting_of_body(line: str) -> Setting | None:
    if not (found := PROCESSING.search(line)):
        return None
    return Setting(Origin(found[2], int(found[4] or 0), found[1], int(found[3])))
