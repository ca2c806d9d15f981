"""The compiler flags of a test's `//@ compile-flags`."""

import re
import shlex
from typing import NamedTuple

#: These change what is printed, linked or optimized, and no goal.
_HARMLESS = re.compile(
    r"-[ADFWLl].*|-g|--(?:emit|crate-name|error-format|json|color|diagnostic-width"
    r"|cap-lints|check-cfg|force-warn|warn|deny|allow|forbid|remap-path-prefix|verbose|extern)\b.*"
    r"|-C(?!opt-level|debug-assertions|panic|target-feature|target-cpu).*"
    r"|-Z(?:next-solver|write-long-types|verbose|.*mir|polonius|deduplicate|macro-backtrace|ui-test"
    r"|unstable-options|no-implied-bounds-compat|threads|track-diag|incremental|print-|unpretty"
    r"|identify-regions|span-free|treat-err|terminal|teach|lint-|ub-checks|trim-diag|dump-).*"
)
_WITH_A_VALUE = re.compile(
    r"-[ZCADFWLl]|--(?:edition|cfg|emit|crate-type|crate-name|target|check-cfg|extern|cap-lints"
    r"|error-format|json|color|diagnostic-width|force-warn|warn|deny|allow|forbid)"
)


class Flags(NamedTuple):
    editions: list[str]
    cfg: list[str]
    #: Those of the default `cfg`s that do not hold.
    unset: list[str]
    #: Each is the inside of a `#![…]`.
    attributes: list[str]
    least_recursion_limit: int
    #: Those that could change the answer, and are not modelled.
    unknown: list[str]


def flags_in(line: str) -> Flags:
    flags = Flags([], [], [], [], 0, [])
    settings: dict[str, str] = {}
    for flag in _joined(line):
        name, _, value = flag.partition("=")
        name = name.replace("_", "-")
        if name in ("--edition", "--cfg", "-Zcrate-attr"):
            lists = {"--edition": flags.editions, "--cfg": flags.cfg}
            lists.get(name, flags.attributes).append(value)
        elif name == "--test":
            flags.cfg.append("test")
            flags.attributes.append("no_main")
        elif name == "--crate-type":
            flags.attributes.extend(f'crate_type="{each}"' for each in re.findall(r"\w+", value))
        elif name in ("-O", "-Copt-level", "-Cdebug-assertions", "-Cpanic"):
            settings[name] = value
        elif name == "-Zmin-recursion-limit" and value.isdigit():
            flags = flags._replace(least_recursion_limit=int(value[:9]))
        elif not _HARMLESS.fullmatch(name + flag[len(name) :]):
            flags.unknown.append(flag)
    is_optimized = "-O" in settings or settings.get("-Copt-level", "0") != "0"
    asserts = settings.get("-Cdebug-assertions", "no" if is_optimized else "yes")
    if asserts in ("n", "no", "off", "false"):
        flags.unset.append("debug_assertions")
    if settings.get("-Cpanic", "unwind") != "unwind":
        flags.unset.append("panic=unwind")
        flags.cfg.append(f"panic={settings['-Cpanic']}")
    return flags


def as_rustc_spells(cfg: str) -> str:
    name, has_value, value = cfg.replace('"', "").partition("=")
    return f'{name}="{value}"' if has_value else name


def _joined(line: str) -> list[str]:
    """Each flag as one word: `-Z a` is `-Za`, and `--cfg a` is `--cfg=a`."""
    # As in compiletest, only single quotes group words.
    lexer = shlex.shlex(line if line.count("'") % 2 == 0 else line.replace("'", ""), posix=True)
    lexer.whitespace_split, lexer.quotes, lexer.escape, lexer.commenters = True, "'", "", ""
    words, flags = iter(lexer), []
    for word in words:
        if _WITH_A_VALUE.fullmatch(word):
            word += "=" * word.startswith("--") + next(words, "")
        flags.append(word)
    return flags
