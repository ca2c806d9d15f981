"""How a file is to be compiled: its edition and `cfg`s, also from compiletest's directives."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from newsolver.errors import ParseError, Place, UsageError, unknown_name
from newsolver.syntax.rust.flags import flags_in
from newsolver.syntax.source import Source

EDITIONS = ["2015", "2018", "2021", "2024"]
DEFAULT_EDITION = "2021"
#: Those of a debug build for 64-bit Linux.
_TARGET = {
    *("unix", "debug_assertions", "target_os=linux", "target_family=unix", "target_env=gnu"),
    *("target_arch=x86_64", "target_pointer_width=64", "target_endian=little", "panic=unwind"),
    *("target_vendor=unknown", "target_abi=", "target_feature=sse", "target_feature=sse2"),
    *(f"target_has_atomic={size}" for size in (8, 16, 32, 64, "ptr")),
}

_SET_BY_TOOLS = re.compile(
    r"target_\w+|feature|unix|windows|panic|debug_assertions|overflow_checks|proc_macro"
    r"|test|doc|doctest|docsrs|miri|clippy|rustfmt|fuzzing|kani|loom"
)
_DIRECTIVE = re.compile(r"[ \t]*//@[ \t]*(?:\[([^\]]*)\])?[ \t]*([\w-]+)[ \t]*:(.*)")


class FromCargo(NamedTuple):
    """What is known of a crate that is part of a Cargo folder."""

    is_a_program: bool
    #: As in `//@ compile-flags`.
    flags: str = ""
    #: Words for what is not looked at, and for what may also make an error right.
    unchecked: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    #: Whether it has a build script, which is not run and may set any `cfg`.
    may_lack_cfg: bool = False


class Build(NamedTuple):
    """What the user chose. What is left out comes from the file's directives."""

    edition: str | int | None = None
    revision: str | None = None
    cfg: tuple[str, ...] = ()
    #: Of a pasted report, from 1.
    block: int | None = None
    cargo: FromCargo | None = None

    @classmethod
    def of(cls, edition: str | int | None, revision: str | None, cfg: Iterable[str]) -> "Build":
        return cls(edition, revision, (cfg,) if isinstance(cfg, str) else tuple(cfg))


class Configuration(NamedTuple):
    edition: int = int(DEFAULT_EDITION)
    revision: str | None = None
    #: Each is `name` or `name=value`.
    cfg: frozenset[str] = frozenset()
    #: Those of `cfg` that the user or the file named.
    named_cfg: tuple[str, ...] = ()
    #: What `-Zcrate-attr` and `-Zmin-recursion-limit` give.
    attributes: tuple[str, ...] = ()
    least_recursion_limit: int = 0
    #: The flags that are not modelled, each with its line.
    unknown_flags: tuple[tuple[str, int], ...] = ()
    cargo: FromCargo | None = None


def revisions_of(source: Source) -> list[str]:
    named = (value.split() for name, value, _ in _directives(source, None) if name == "revisions")
    return list(dict.fromkeys(name for names in named for name in names))


def configuration_of(
    source: Source, build: Build, usual_edition: str | None = None
) -> Configuration:
    """Without a chosen revision, that of the file's first."""
    revisions = revisions_of(source)
    if build.revision is not None and build.revision not in revisions:
        if not revisions:
            raise UsageError("this file has no revisions", Place(source.name))
        raise unknown_name("revision", build.revision, revisions, Place(source.name))
    revision = build.revision or next(iter(revisions), None)
    edition, cfg = usual_edition or DEFAULT_EDITION, list[str]()
    # compiletest spells a revision as a name that `cfg` can have.
    cfg += [revision.lower().replace("-", "_")] if revision else []
    lines = [build.cargo.flags] if build.cargo else []
    unknown = [(each, 1) for line in lines for each in flags_in(line).unknown]
    for name, value, place in _directives(source, revision):
        editions = [value.partition("..")[0].strip()] if name == "edition" else []
        if name == "compile-flags":
            lines.append(value)
            editions = (own := flags_in(value)).editions
            unknown += ((each, place.line) for each in own.unknown)
        for edition in editions if build.edition is None else ():
            if edition not in EDITIONS:
                raise ParseError(
                    f"`{edition}` is no edition; choose from {', '.join(EDITIONS)}", place
                )
    edition = edition if build.edition is None else str(build.edition)
    if edition not in EDITIONS:
        raise unknown_name("edition", edition, EDITIONS)
    flags = flags_in(" ".join(lines))
    named = tuple(_plain((*cfg, *flags.cfg, *build.cfg)))
    holding = frozenset((*_TARGET.difference(flags.unset), *named))
    limit, attributes = flags.least_recursion_limit, tuple(flags.attributes)
    return Configuration(
        int(edition), revision, holding, named, attributes, limit, tuple(unknown), build.cargo
    )


def may_come_from_a_script(cfg: str) -> bool:
    return not _SET_BY_TOOLS.fullmatch(cfg)


def _plain(cfg: Iterable[str]) -> Iterator[str]:
    return (re.sub(r"""["'\\\s]""", "", each) for each in cfg)


def _directives(source: Source, revision: str | None) -> Iterator[tuple[str, str, Place]]:
    if "//@" not in source.text:
        return
    for number, line in enumerate(source.lines, 1):
        if match := _DIRECTIVE.match(line):
            only_in, name, value = match.groups()
            if only_in is None or revision in only_in.replace(",", " ").split():
                yield name, value.partition("//")[0], source.place(number)
