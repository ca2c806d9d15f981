"""A Rust file to a trait program."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import ParseError
from newsolver.logic.programs import Program, Settings
from newsolver.logic.terms import Term, refuse_gaps
from newsolver.logic.traits import SCALARS, STD, TraitProgram
from newsolver.syntax.directives import comment_directives, whole_number
from newsolver.syntax.rust.attributes import Attributes
from newsolver.syntax.rust.cst import RustFile, parts
from newsolver.syntax.rust.generics import Generics
from newsolver.syntax.rust.items import Items
from newsolver.syntax.rust.names import Item, Scope
from newsolver.syntax.rust.outline import Outline
from newsolver.syntax.rust.queries import call_query, quantified
from newsolver.syntax.rust.types import Types
from newsolver.syntax.source import Source

QUERY_HELP = (
    "a query is a call with explicit type arguments: write `fn is_a<T: A>() {}` and "
    "`fn main() { is_a::<u32>(); }`, or give a goal such as 'u32: A'"
)


class _Names(NamedTuple):
    root: Scope
    traits: dict[str, Item]
    gaps: dict[Item, Term]


@cache
def _prelude() -> tuple[_Names, Items]:
    text = Path(__file__).with_name("prelude.rs").read_text("utf-8")
    text += "".join(f"impl Clone for {s} {{}} impl Copy for {s} {{}}\n" for s in (*SCALARS, "!"))
    file = RustFile(Source(text, "<prelude>"))
    root = Scope(file, STD)
    root.library = root
    outline = Outline(file, root)
    traits = {item.name: item for item in outline.traits}
    items = Items(outline, Types(traits, {}))
    items.impls = [replace(impl, place=None) for impl in items.impls]
    return _Names(root, traits, {}), items


def read_program(source: Source) -> TraitProgram:
    library, prelude = _prelude()
    file = RustFile(source)
    root = Scope(file, library=library.root)
    outline = Outline(file, root)
    attributes = _crate_attributes(file)
    trait_items = library.traits | {item.name: item for item in outline.traits}
    types = Types(trait_items, outline.gaps, "rustc_no_implicit_bounds" not in attributes)
    items = Items(outline, types)
    traits = prelude.traits | items.traits
    for word, macro in outline.macros_that_may_implement().items():
        for name in (name for name in traits if name.rpartition("::")[2] == word):
            gap = file.unmodelled(macro, f"macros, and this one may implement `{word}`")
            traits[name] = replace(traits[name], gap=gap.name)
    program = TraitProgram(
        syntax="rust",
        file=source.name,
        text=source.text,
        settings=_settings(file, attributes),
        adts=prelude.adts | items.adts,
        traits=traits,
        impls=(*prelude.impls, *items.impls),
        names=_Names(root, trait_items, outline.gaps),
    )
    queries = tuple(filter(None, (call_query(call, types, program) for call in outline.calls)))
    return replace(program, queries=queries, notices=(*source.notices, *file.notices))


def _crate_attributes(file: RustFile) -> Attributes:
    inner = (node for node in parts(file.root) if node.type == "inner_attribute_item")
    attributes = Attributes(file, [each for node in inner for each in parts(node)])
    if gap := attributes.gap():
        refuse_gaps(gap)
    if found := attributes.matching(r"feature\(.*(lazy_type_alias|specialization).*"):
        file.warn(found[1], f"the feature `{found[0][1]}` is not modelled, and has no effect here")
    return attributes


def _settings(file: RustFile, attributes: Attributes) -> Settings:
    settings = comment_directives(file.source)
    if settings.depth is None and (found := attributes.matching(r'recursion_limit="(.*)"')):
        depth = whole_number(found[0][1], "the recursion limit", file.place(found[1]))
        settings = settings._replace(depth=depth)
    return settings


def read_goal(source: Source, program: Program) -> Term:
    """Bounds as in a where-clause, with `_` or `?0` for what is to be inferred; or a call."""
    assert isinstance(program, TraitProgram)
    names: _Names = program.names
    types = Types(names.traits, names.gaps)
    source = Source(re.sub(r"\?(?=\d)", "_", source.text), source.name)
    is_call = re.fullmatch(r"\s*[\w:]+::<.*>\(\)\s*;?\s*", source.text, re.DOTALL)
    wrapping = ("fn goal() {\n", "\n;}") if is_call else ("fn goal() where\n", "\n{}")
    file = RustFile(source, *wrapping)
    scope = replace(names.root.within("", is_block=True), file=file)
    goal = None
    if is_call:
        queries = [call_query(call, types, program) for call in Outline(file, scope).calls]
        goal = queries[0].goal if queries and queries[0] else None
    elif len(parts(file.root)) == 1:
        holes: list[str] = []
        types.holes = holes
        bounds = types.where_clauses(Generics(scope, parts(file.root)[0]))
        goal = quantified((), (), holes, bounds) if bounds else None
    if not isinstance(goal, Term):
        raise ParseError("expected a goal such as `Vec<_>: Clone`", source.place(1, 1))
    refuse_gaps(goal)
    return goal
