"""The ways in which a head, and a provisional entry, can end."""

from enum import StrEnum


class Ending(StrEnum):
    """How a head came to be done."""

    FIXPOINT = "fixpoint"
    UNUSED = "unused"
    BAIL = "bail"
    OVERFLOW = "fixpoint-overflow"
    #: Only with the guard `rerun-all-heads` off.
    UNCHECKED = "unchecked"
    #: Only with one fixpoint for each cycle: the root will check its guesses; none could matter.
    DEFERRED = "deferred"
    SETTLED = "settled"


class Drop(StrEnum):
    """Why a provisional entry goes."""

    ROOT_DONE = "root-done"
    RERUN = "rerun"
    PATH_CHANGES = "path-changes"
    UNUSED_HEAD = "unused-head"
    WRONG_GUESS = "wrong-guess"
    #: Only with the guard `rebase` off.
    NO_REBASING = "no-rebasing"
    #: Its head gave up, under rules that do not taint.
    UNCONFIRMED = "unconfirmed"
