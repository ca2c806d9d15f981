"""What a log's reader checks of each event."""

from functools import cache
from types import UnionType
from typing import get_args, get_origin

from newsolver.decisions.vocabulary import FIELD, VOCABULARY
from newsolver.decisions.vocabulary.roles import Role
from newsolver.events import Event


def _types_of(annotation: type) -> tuple[type, ...]:
    is_union = isinstance(annotation, UnionType)
    return get_args(annotation) if is_union else (get_origin(annotation) or annotation,)


FIELD_TYPES = {name: _types_of(each) for name, each in Event.__annotations__.items()}


@cache
def required_fields(key: str) -> frozenset[str]:
    """Those that a view reads: the ones that every event has, and those in its wording."""
    role, label, sentence = VOCABULARY[key]
    worded = (match[1] for match in FIELD.finditer(label + sentence))
    by_role = () if role in (Role.QUIET, Role.NOTE) else ("goal",)
    return frozenset(("event", "seq", "depth", "under", *worded, *by_role))
