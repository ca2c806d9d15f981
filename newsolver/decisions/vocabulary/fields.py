"""The fields of events. A name has one meaning and one type, whichever event it is in."""

from functools import cache
from types import NoneType

from newsolver.decisions.vocabulary import FIELD, VOCABULARY
from newsolver.decisions.vocabulary.roles import Role

_BY_TYPES: dict[tuple[type, ...], str] = {
    (str,): "event goal result was answer reason head path path_from_head candidate origin cause "
    "engine syntax env recorded replayed",
    (str, NoneType): "under step rules changed",
    (int,): "seq depth format entry available_depth required_depth head_depth run runs "
    "provisional_entry dropped dfn clock strand strands",
    (int, NoneType): "line via replaces minimum",
    (bool,): "overflowed routine coinductive floundered",
    (list,): "heads nested_goals usages chain delayed without experiments",
    (dict,): "limits",
}
FIELD_TYPES = {name: types for types, names in _BY_TYPES.items() for name in names.split()}


@cache
def required_fields(key: str) -> frozenset[str]:
    """Those that a view reads: the ones that every event has, and those in its wording."""
    role, label, sentence = VOCABULARY[key]
    worded = (match[1] for match in FIELD.finditer(label + sentence))
    by_role = () if role in (Role.QUIET, Role.NOTE) else ("goal",)
    return frozenset(("event", "seq", "depth", "under", *worded, *by_role))
