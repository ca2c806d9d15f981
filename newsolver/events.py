"""The fields of events. A name has one meaning and one type, whichever event it is in.

This is their one source: the views are type-checked against it, and so is a log as it is read.
Which fields an event must have follows from its wording, in `decisions/vocabulary/`.
"""

from typing import TypedDict


class LoggedLiteral(TypedDict, total=False):
    """One condition of a `.goals` clause. Unless it is a constant, it makes one request."""

    text: str
    constant: str
    #: The verdict after `is`.
    test: str
    negated: bool


class Event(TypedDict, total=False):
    # In every event
    event: str
    seq: int
    depth: int
    under: str | None

    # The run
    format: int
    written_by: str
    syntax: str
    engine: str
    rules: str | None
    limits: dict[str, int]
    without: list[str]
    experiments: list[str]

    # Queries and goals
    goal: str
    env: str
    routine: bool
    origin: str
    line: int | None
    #: Of `line`, unless that is the scenario's own; in a trace, of `source_line`.
    file: str
    candidate: str
    literals: list[LoggedLiteral]
    negated: bool
    result: str
    answer: str
    was: str
    reason: str
    cause: str
    available_depth: int

    # Cycles
    step: str | None
    path: str
    head: str
    heads: list[str]
    head_depth: int
    run: int
    runs: int
    usages: list[str]

    # Cache entries
    entry: int
    provisional_entry: int
    replaces: int | None
    path_from_head: str
    required_depth: int
    overflowed: bool
    nested_goals: list[str]

    # Edits
    dropped: int
    via: int | None
    chain: list[str]
    changed: str | None

    # Traces
    root: int
    source_line: int
    recorded: str
    replayed: str

    # chalk's engines
    dfn: int
    minimum: int | None
    clock: int
    strand: int
    strands: int
    coinductive: bool
    floundered: bool
    delayed: list[str]
