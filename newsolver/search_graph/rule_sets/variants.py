"""Users' own rule sets and search graphs, which go by the name `module:Class`."""

import sys
from importlib import import_module
from types import CodeType
from typing import TypeVar

from newsolver.errors import UsageError, suggestion
from newsolver.files import note_input

T = TypeVar("T")

#: Those that the user has named or passed in. Only these may be named by a file: importing what a
#: file names would run a stranger's code.
_CHOSEN: dict[str, type] = {}


def is_variant(name: str) -> bool:
    return ":" in name


def is_chosen(name: str) -> bool:
    return name in _CHOSEN


def name_of(variant: type) -> str:
    """Two classes can have one name, as those made in a function do. Later ones are numbered."""
    name = first = f"{variant.__module__}:{variant.__qualname__}"
    number = 1
    while _CHOSEN.setdefault(name, variant) is not variant:
        number += 1
        name = f"{first}-{number}"
    return name


def users_classes(variant: type) -> list[type]:
    """Those of its bases that neither newsolver nor Python defines. It is one of its own bases."""

    def is_ours(each: type) -> bool:
        package, module = each.__module__.partition(".")[0], sys.modules.get(each.__module__)
        is_there = getattr(module, each.__name__, None) is each or not _members(each)
        return package in ("newsolver", "abc", "typing", "builtins") and is_there

    return [each for each in variant.__mro__ if not is_ours(each)]


def _members(of: type) -> list[str]:
    return [name for name in vars(of) if not name.startswith("_")]


def crash_of_a_variant(error: Exception) -> str | None:
    """What to tell a user whose own code may have caused `error`."""
    import traceback

    if not _CHOSEN:
        return None
    files = {
        getattr(sys.modules.get(each.__module__), "__file__", None) for each in _CHOSEN.values()
    }
    frames = traceback.extract_tb(error.__traceback__)
    frame = next((each for each in reversed(frames) if each.filename in files), frames[-1])
    who = "crashed" if frame.filename in files else "may have made newsolver crash"
    place = f"{frame.filename}:{frame.lineno}"
    names, what = "` or `".join(_CHOSEN), f"{type(error).__name__}: {error}"
    return f"{place}: `{names}` {who} in `{frame.name}`: {what}"


def check_overrides(variant: type) -> None:
    """A method with a misspelt name is never called, and the rules would pass as they are."""
    # Only fuzzing needs these, and start-up time counts.
    from difflib import get_close_matches
    from inspect import isfunction, unwrap

    own = users_classes(variant)
    ours = [each for each in variant.__mro__ if each not in own]
    hooks = sorted({name for each in ours for name in _members(each)})
    members = {name: value for each in own for name, value in vars(each).items()}
    new = [name for name in members if name not in hooks and not name.startswith("_")]
    overridden = members.keys() & {*hooks, "__init__"} - {"name", "caveat"}
    used = {
        name
        for each in members.values()
        if isfunction(each)
        for name in _names_in(unwrap(each).__code__)
    }
    for name in new:
        is_near = get_close_matches(name, hooks, 1, 0.85) and isfunction(members[name])
        if not overridden or (is_near and name not in used):
            hint = suggestion(name, hooks)
            raise UsageError(
                f"`{variant.__name__}.{name}` overrides nothing, so it is never used{hint}"
            )


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def variant_named(name: str, base: type[T]) -> type[T]:
    found: object = _CHOSEN.get(name)
    if found is None:
        module, _, path = name.partition(":")
        try:
            found = import_module(module)
            for attribute in path.split("."):
                found = getattr(found, attribute)
        except Exception as error:
            raise UsageError(f"cannot load `{name}`: {type(error).__name__}: {error}") from None
    if not (isinstance(found, type) and issubclass(found, base)):
        raise UsageError(f"`{name}` is no subclass of {base.__name__}")
    _CHOSEN[name] = found
    note_input(getattr(sys.modules.get(found.__module__), "__file__", None) or "")
    return found
