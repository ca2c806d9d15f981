"""Users' own rule sets and search graphs, which go by the name `module:Class`."""

from importlib import import_module
from typing import TypeVar

from newsolver.errors import UsageError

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
    return found
