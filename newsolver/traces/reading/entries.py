"""The cache entries that a trace prints."""

import re
from functools import lru_cache

from newsolver.logic.results import PathKind
from newsolver.search_graph.rule_sets.rustc_1_96 import Rustc196
from newsolver.search_graph.structures.sets import EMPTY, NO_KINDS, Kinds
from newsolver.traces.debug_text import Input, Texts
from newsolver.traces.records import Head, Stored

#: By the names that rustc gives them.
PATH_KINDS = {
    "Inductive": PathKind.INDUCTIVE,
    "Unknown": PathKind.UNKNOWN,
    "Coinductive": PathKind.COINDUCTIVE,
    "ForcedAmbiguity": PathKind.FORCED,
}

_RANKS = {name.lower(): Rustc196.rank[kind] for name, kind in PATH_KINDS.items()} | {"empty": EMPTY}
_HEAD = re.compile(r"(\d{1,9}): CycleHead \{[^(){}]*\(([\w |]*)\)[^{}]*\{([^{}]*)\}")
_USED = re.compile(r"(\w+): [1-9]")
_PATHS = re.compile(r": PathsToNested\(([\w |]*)\)(?:, )?")
_PATH_FROM_HEAD = re.compile(r"path_from_head: (\w+)")
_REQUIRED_DEPTH = re.compile(r"required_depth: (?:\w+\()?(\d{1,9})")


def provisional_entry(text: str) -> Stored | None:
    return _provisional_entry(text.partition(" result: ")[0])


def global_entry(text: str, texts: Texts) -> Stored:
    facts, has_nested_goals, rest = text.partition("NestedGoals { nested_goals: {")
    if not has_nested_goals or rest.startswith("}"):
        return _entry_without_nested_goals(facts.partition(" result: ")[0], bool(has_nested_goals))
    nested_goals: dict[Input, Kinds] = {}
    *parts, _ = _PATHS.split(rest)
    for goal, paths in zip(map(texts.input, parts[::2]), parts[1::2], strict=True):
        nested_goals[goal] = nested_goals.get(goal, NO_KINDS).union(_paths(paths))
    return _entry_without_nested_goals(facts, True)._replace(nested_goals=nested_goals or None)


@lru_cache(maxsize=4096)
def _provisional_entry(facts: str) -> Stored | None:
    heads = {
        int(position): Head(int(position), _paths(paths), _kinds(_USED.findall(usages)))
        for position, paths, usages in _HEAD.findall(facts)
    }
    path = _PATH_FROM_HEAD.search(facts)
    kind = PATH_KINDS.get(path[1]) if path else None
    return Stored(_overflowed(facts), tuple(sorted(heads.values())), kind) if heads else None


@lru_cache(maxsize=4096)
def _entry_without_nested_goals(facts: str, lists_them: bool) -> Stored:
    depth = _REQUIRED_DEPTH.search(facts)
    return Stored(
        _overflowed(facts),
        required_depth=int(depth[1]) if depth else None,
        nested_goals={} if lists_them else None,
    )


def _overflowed(facts: str) -> bool:
    return "encountered_overflow: true" in facts


@lru_cache(maxsize=256)
def _paths(flags: str) -> Kinds:
    return _kinds(flags.split(" | "))


def _kinds(names: list[str]) -> Kinds:
    known = (_RANKS.get(name.replace("_", "").lower()) for name in names)
    return Kinds.of(*(rank for rank in known if rank is not None))
