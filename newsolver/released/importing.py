"""An import hook for the table in `old_names.py`. It loads nothing until an old name is used."""

import sys
from collections.abc import Sequence
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

from newsolver.released.old_names import MODULES, NAMES

_PREFIX = "newsolver."
#: `package.old_module` is also an attribute of the package.
_WITH_OLD_ATTRIBUTES = {*NAMES, *(old.rpartition(".")[0] for old in MODULES)}


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        own = name.removeprefix(_PREFIX) if name.startswith(_PREFIX) else None
        if own in MODULES:
            return ModuleSpec(name, _Alias())  # type: ignore[arg-type]
        spec = PathFinder.find_spec(name, path) if own in _WITH_OLD_ATTRIBUTES else None
        if spec and spec.loader:
            vars(spec.loader)["create_module"] = _with_old_attributes
        return spec


class _Alias:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        """`import` gives whatever stands in `sys.modules` afterwards."""
        new = MODULES[module.__name__.removeprefix(_PREFIX)]
        sys.modules[module.__name__] = import_module(_PREFIX + new)


def _with_old_attributes(spec: ModuleSpec) -> ModuleType:
    module = ModuleType(spec.name)
    vars(module)["__getattr__"] = partial(_old_attribute, spec.name.removeprefix(_PREFIX))
    return module


def _old_attribute(module: str, name: str) -> object:
    if f"{module}.{name}" in MODULES:
        return import_module(f"{_PREFIX}{module}.{name}")
    if name not in NAMES.get(module, ()):
        raise AttributeError(f"module '{_PREFIX}{module}' has no attribute {name!r}")
    home, _, attributes = NAMES[module][name].partition(":")
    found: object = import_module(_PREFIX + home)
    return reduce(getattr, attributes.split("."), found)


sys.meta_path.insert(0, _Finder())
