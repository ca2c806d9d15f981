"""A Rust file to a crate, and text to a goal about one."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from textwrap import shorten
from typing import NamedTuple

from newsolver.errors import ParseError, Place, UsageError
from newsolver.limits import DEFAULT_DEPTH
from newsolver.logic.programs import Program, Settings
from newsolver.logic.rust_items.items import Crate, ImplItem, Slip, Unmodelled
from newsolver.logic.rust_items.spans import SourceMap, Span
from newsolver.logic.types.queries import quantified
from newsolver.logic.types.terms import Term, parameter, refuse_gaps
from newsolver.syntax.directives import comment_directives, whole_number
from newsolver.syntax.reports import is_named_as_a_report
from newsolver.syntax.rust.configuration import (
    Build,
    Configuration,
    configuration_of,
    may_come_from_a_script,
)
from newsolver.syntax.rust.features import used_features
from newsolver.syntax.rust.library import library
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.crate import CrateLowering
from newsolver.syntax.rust.lowering.names import Scope
from newsolver.syntax.rust.lowering.outline import Outline
from newsolver.syntax.rust.markdown import Code, mended, rust_blocks, without_frontmatter
from newsolver.syntax.rust.module_files import ModuleFiles
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.parsing.modules import Parser
from newsolver.syntax.rust.parsing.tokens import Sort, string_value, tokenize
from newsolver.syntax.rust.queries import call_goal, queries_of
from newsolver.syntax.source import Source

QUERY_HELP = (
    "a query is a call with explicit type arguments: write `fn is_a<T: A>() {}` and "
    "`fn main() { is_a::<u32>(); }`, or give a goal such as 'u32: A'"
)

_SKIPPED = "code that stands in no block of Rust; put it between ```rust and ```"
_ITEM = re.compile(r"^(?:fn|trait|struct|enum|impl)\b", re.MULTILINE)


class _Names(NamedTuple):
    root: Scope
    lowering: CrateLowering
    configuration: Configuration


def read_program(
    source: Source,
    build: Build | None = None,
    modules: ModuleFiles | None = None,
    goes_past_slips: bool = False,
    imports: Sequence[str] = (),
) -> Crate:
    """`imports` are paths that a report has left out."""
    modules = modules or ModuleFiles()
    read_again = partial(read_program, source, build, modules, goes_past_slips=goes_past_slips)
    whole, notices = source, list(source.notices)
    build = build or Build()
    code, block = (
        (Code(source.text), None) if build.cargo else code_in(source, build.block, notices)
    )
    build = with_its_tests(build, code.text) if code.blocks else build
    configuration = configuration_of(source.edited(code.text), build, code.edition)
    text = code.text + "".join(f"use {each};" for each in imports)
    notices += (Place(source.name).annotate(f"`use {each};` was added") for each in imports)
    source, parser, attributes, items = _parsed(source, text, configuration, modules, notices)
    sources, cargo = parser.sources, configuration.cargo

    unit = library().new_unit(sources, configuration.edition)
    features = [
        t for each in attributes if each.name == "feature" for t in each.arguments if t.text != ","
    ]
    unit.features = frozenset(each.text for each in features)
    unit.implicitly_sized = not any(each.name == "rustc_no_implicit_bounds" for each in attributes)
    unit.goes_past_slips = goes_past_slips
    doubts = _doubts_about_the_build(configuration, parser.tested_cfg)
    unread = [(each, 1) for each in (cargo.unchecked if cargo else ())]
    unread += ((_SKIPPED, line) for line in code.skipped)
    for words, line in (*doubts, *unread):
        start = sum(len(each) + 1 for each in source.lines[: line - 1])
        unit.unmodelled.append(Unmodelled(words, Span(start, start + 1)))
    root = Scope(unit)
    outline = Outline(items, root)
    lowered = CrateLowering(outline, unit, library())
    if code.blocks and not imports and (paths := library().paths_to(unit.not_imported)):
        return read_program(whole, build, modules, goes_past_slips, paths)
    is_a_program = _is_a_program(source, attributes, configuration)
    if cargo and is_a_program and not (root.may_supply("main") or outline.rewritten):
        end = max(len(source.text.rstrip()), 1)
        unit.slips.append(Slip("E0601", "`main` function not found", Span(end - 1, end)))
    crate = Crate(
        syntax="rust",
        file=source.name,
        text=source.text,
        settings=_settings(source, attributes, sources, configuration, notices),
        adts=lowered.adts,
        traits=lowered.traits,
        impls=tuple(e.impl for e in lowered.items if isinstance(e, ImplItem) and e.impl),
        aliases=unit.aliases,
        names=_Names(_scope_of_goals(root, outline), lowered, configuration),
        library=library(),
        sources=sources,
        read_again=read_again,
        items=tuple(lowered.items),
        values=lowered.values,
        signatures=unit.signatures,
        unmodelled=tuple(dict.fromkeys(unit.unmodelled)),
        features=unit.features,
        unknown_features=tuple(used_features(features, sources.texts().values())),
        slips=tuple(dict.fromkeys((*parser.slips, *unit.slips))),
        doubts=lowered.doubts._replace(of_the_build=next((words for words, _ in doubts), None)),
        edition=configuration.edition,
        revision=configuration.revision,
        cfg=configuration.named_cfg,
        block=block,
        is_a_program=is_a_program,
    )
    queries = () if goes_past_slips else queries_of(lowered.bodies, crate, notices)
    return replace(crate, queries=queries, notices=tuple(dict.fromkeys(notices))[:20])


def with_its_tests(build: Build, text: str) -> Build:
    """Whoever reports a `#[test]` has compiled it."""
    has_tests = re.search(r"#\[(?:test|cfg\(test\))\]", text) and "test" not in build.cfg
    return build._replace(cfg=(*build.cfg, "test")) if has_tests else build


def _doubts_about_the_build(
    configuration: Configuration, tested: set[str]
) -> list[tuple[str, int]]:
    """Each with its line."""
    doubts = [(f"the flag `{flag}`", line) for flag, line in configuration.unknown_flags]
    if cargo := configuration.cargo:
        doubts += ((each, 1) for each in cargo.doubts)
        unset = sorted(filter(may_come_from_a_script, tested - configuration.cfg))
        for name in unset[: cargo.may_lack_cfg]:
            doubts.append((f"`cfg({name})`, which the build script may set (give --cfg)", 1))
    return doubts


def _is_a_program(
    source: Source, attributes: list[tree.Attribute], configuration: Configuration
) -> bool:
    """rustc takes a crate for one unless it is told otherwise, as Cargo does for `lib.rs`."""
    types = [e.arguments[-1] for e in attributes if e.name == "crate_type" and e.arguments]
    if any(each.name == "no_main" for each in attributes):
        return False
    if configuration.cargo:
        return configuration.cargo.is_a_program
    return "bin" in map(string_value, types) if types else Path(source.name).name != "lib.rs"


def _scope_of_goals(root: Scope, outline: Outline) -> Scope:
    """A goal sees the items in `fn main` too, where a book puts them, if they shadow none."""
    main = root.values.get("main")
    if main and isinstance(main.syntax, tree.Function) and main.syntax.body:
        for block in main.syntax.body.blocks:
            inner = outline.block_scopes[block]
            if inner.outer is root and inner.types.keys().isdisjoint(root.types):
                return inner
    return root


def code_in(source: Source, block: int | None, notices: list[str]) -> tuple[Code, int | None]:
    """The file's Rust, and which block of a report that is, if it has several."""
    blocks, place = rust_blocks(source), Place(source.name)
    if not blocks and is_named_as_a_report(source.name) and not _ITEM.search(source.text):
        raise ParseError("this report has no block of Rust", place)
    blocks = blocks or [Code(source.text)]
    if block is not None and not 1 <= block <= len(blocks):
        raise UsageError(f"there is no block {block} of Rust: it has {len(blocks)}", place)
    code, are_several = blocks[(block or 1) - 1], any(each is not blocks[0] for each in blocks)
    if code.blocks[1:]:
        listed = shorten(", ".join(map(str, code.blocks[:-1])), 40)
        notices.append(place.annotate(f"blocks {listed} and {code.blocks[-1]} are read as one"))
    if block is None and are_several:
        message = f"of its {len(blocks)} blocks of Rust, the first is read; --block N picks another"
        notices.append(place.annotate(message))
    return without_frontmatter(code), (block or 1) if are_several else None


def _parsed(
    source: Source,
    text: str,
    configuration: Configuration,
    modules: ModuleFiles,
    notices: list[str],
) -> tuple[Source, Parser, list[tree.Attribute], list[tree.Item]]:
    def parse(text: str) -> tuple[Source, Parser, list[tree.Attribute], list[tree.Item]]:
        sources = SourceMap()
        tokens = tokenize(text, sources.add(source.name, text), sources, configuration.edition)
        parser = Parser(sources, configuration, library().macro)
        parser.folders = (Path(source.name).parent,) * 2 if source.is_file else None
        parser.read_module = modules.read
        for each in configuration.attributes:
            tokens[:0] = tokenize(f"#![{each}]", sources.add("<flags>", f"#![{each}]"), sources)
        return source.edited(text), parser, *parser.crate(tokens, len(text))

    try:
        return parse(text)
    except ParseError as error:
        is_in_a_module = error.place is not None and error.place.file != source.name
        for other, change in () if is_in_a_module or configuration.cargo else mended(text):
            with suppress(ParseError):
                parsed = parse(other)
                # In a report, that is how code is written.
                notices += [Place(source.name).annotate(change)] * (text == source.text)
                return parsed
        raise


def _settings(
    source: Source,
    attributes: list[tree.Attribute],
    sources: SourceMap,
    configuration: Configuration,
    notices: list[str],
) -> Settings:
    settings = comment_directives(source, notices)
    for name, arguments, span in attributes:
        if name == "recursion_limit" and settings.depth is None:
            text = "".join(string_value(each) or each.text for each in arguments)
            depth = whole_number(text, "the recursion limit", sources.place(span.start))
            settings = settings._replace(depth=depth)
    if configuration.least_recursion_limit > (
        DEFAULT_DEPTH if settings.depth is None else settings.depth
    ):
        return settings._replace(depth=configuration.least_recursion_limit)
    return settings


def _without_wrappers(text: str) -> str:
    """chalk's book writes `Solve(Implemented(u32: A))`. Columns stay as they are."""
    while match := re.fullmatch(r"(\s*(?:Solve|Implemented)\()(.*)\)\s*", text, re.DOTALL):
        text = " " * len(match[1]) + match[2]
    return text


def read_goal(source: Source, program: Program) -> Term:
    """Bounds as in a where-clause, with `_`, `?0` or `?X` for what is to be inferred; or a call."""
    assert isinstance(program, Crate)
    root, lowering, configuration = program.names
    text = re.sub(r"\?(?=(?!Sized\b)\w)", "_", _without_wrappers(source.text))
    sources = program.sources
    tokens = tokenize(text, sources.add(source.name, source.text), sources)
    parser = Parser(sources, configuration, library().macro)
    parser.start_on(tokens, sources.size - 1)
    holes = list(dict.fromkeys(re.findall(r"\b_(?:\d+|[A-Z]\w*)\b", text)))
    context = Context(root, {name: parameter(name) for name in holes}).inferring(holes)
    try:
        if re.fullmatch(r"\s*[\w:]+::<.*>\(\)\s*;?\s*", text, re.DOTALL):
            goal = call_goal(
                lowering.meaning(parser.path(in_expression=True), "value", context), holes, program
            )
        else:
            clauses = parser.listed("", parser.clause)
            bounds = [each.term for clause in clauses for each in lowering.clause(clause, context)]
            goal = (
                quantified((), (), holes, bounds)
                if bounds and parser.token.sort is Sort.END
                else None
            )
    except ParseError as error:
        error.message += "; a goal is written like `Vec<_>: Clone`"
        raise
    if goal is None:
        raise ParseError("expected a goal such as `Vec<_>: Clone`", source.place(1, 1))
    refuse_gaps(goal)
    return goal
