"""What a view needs to know of one kind of event."""

from enum import StrEnum
from typing import NamedTuple


class Role(StrEnum):
    """Where an event goes in the goal tree."""

    #: A goal is pushed.
    OPEN = "open"
    #: The goal on top is popped, with a result.
    CLOSE = "close"
    #: A request is answered without pushing its goal.
    LEAF = "leaf"
    #: A remark on the request that is about to be answered.
    BEFORE = "before"
    #: A remark on the goal that was just popped.
    AFTER = "after"
    #: A remark on the goal on top.
    NOTE = "note"
    TRY = "try"
    TRIED = "tried"
    #: Not in the tree.
    QUIET = "quiet"


class Meaning(NamedTuple):
    """`label` is for the tree and `sentence` stands alone; `{field}` is a field of the event."""

    role: Role
    label: str
    sentence: str
