"""What we take from a folder's `.cargo/config.toml`. Cargo itself never sees that file."""

import json
import os
import tomllib
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import ParseError, Place
from newsolver.syntax.rust.flags import flags_in
from newsolver.syntax.source import Source

Table = Mapping[str, object]
_Key = tuple[str, ...]

#: All that is passed on: these say where sources lie, and can name no program.
_FOLDERS = ("paths", "source.*.directory", "source.*.local-registry", "patch.*.*.path")
_ADDRESSES = (
    *(f"source.*.{each}" for each in ("replace-with", "registry", "git", "branch", "tag", "rev")),
    *(f"patch.*.*.{each}" for each in ("git", "branch", "tag", "rev", "version", "package")),
    *("patch.*.*.registry", "registries.*.index"),
)
#: These can change which code is compiled.
_NOT_FOLLOWED = (
    *("include", "build.target", "target.*.*.rustc-cfg", "resolver.feature-unification"),
    *("profile.dev.debug-assertions", "profile.dev.package.*.debug-assertions"),
    "profile.dev.panic",
)


class FolderSettings(NamedTuple):
    #: Each is a value for Cargo's `--config`.
    sources: tuple[str, ...]
    #: `build.rustflags`, which are only read for their `cfg`s.
    flags: str
    #: Words for each setting that could change a verdict, and is not followed.
    unknown: tuple[str, ...]


def settings_of(folder: Path) -> FolderSettings:
    sources, flags, unknown = [], [], []
    for file in _files_for(folder):
        for key, value in _leaves(read_toml(file)):
            texts = [str(each) for each in (value if isinstance(value, list) else [value])]
            if _is_among(key, _FOLDERS):
                texts = [str(file.parent.parent / each) for each in texts]
            if _is_among(key, (*_FOLDERS, *_ADDRESSES)):
                name = ".".join(map(_as_toml, key))
                sources.append(f"{name}={_as_toml(texts if isinstance(value, list) else texts[0])}")
            elif key == ("build", "rustflags"):
                flags += texts
            elif _is_among(key, _NOT_FOLLOWED) or (
                _is_among(key, ("target.*.rustflags",))
                and flags_in(" ".join(texts)) != flags_in("")
            ):
                unknown.append(f"the setting `{'.'.join(key)}` in {file}")
    return FolderSettings(tuple(sources), " ".join(flags), tuple(unknown))


def read_toml(file: Path) -> Table:
    source = Source.read(file)
    try:
        return tomllib.loads(source.text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ParseError(f"this is not TOML 1.0: {error}", Place(source.name)) from None


def _files_for(folder: Path) -> Iterator[Path]:
    """The weakest first. Cargo finds the user's own settings by itself."""
    home = Path(os.environ.get("CARGO_HOME") or os.path.expanduser("~/.cargo")).resolve()  # noqa: PTH111
    for above in reversed((folder.resolve(), *folder.resolve().parents)):
        found = [above / ".cargo" / name for name in ("config", "config.toml")]
        if above / ".cargo" != home:
            yield from [each for each in found if os.path.isfile(each)][:1]  # noqa: PTH113


def _leaves(table: Table, above: _Key = ()) -> Iterator[tuple[_Key, object]]:
    for name, value in table.items():
        key = (*above, name)
        # No setting that matters lies deeper.
        if isinstance(value, dict) and len(key) < 5:
            yield from _leaves(value, key)
        else:
            yield key, value


def _is_among(key: _Key, patterns: tuple[str, ...]) -> bool:
    parts = (each.split(".") for each in patterns)
    return any(len(each) == len(key) and all(map(fnmatchcase, key, each)) for each in parts)


def _as_toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)
