"""Calls such as `is_a::<Vec<_>>()`, and goals given as text, as queries."""

import re
from collections.abc import Iterator, Sequence

from newsolver.errors import suggestion
from newsolver.logic.programs import Extent, Query
from newsolver.logic.terms import Kind, Term, all_of, implemented, subterms
from newsolver.logic.traits import SIZED, TraitProgram, bind, instantiated
from newsolver.syntax.rust.cst import child
from newsolver.syntax.rust.generics import Generics
from newsolver.syntax.rust.names import Item, segments
from newsolver.syntax.rust.outline import Call
from newsolver.syntax.rust.printer import query_text
from newsolver.syntax.rust.types import Types, generics_of


def call_query(call: Call, types: Types, program: TraitProgram) -> Query | None:
    """The query that `call` makes, if it names a function of this file."""
    file, function = call.scope.file, child(call.node, "function")
    path = segments(file, function)
    callee = call.scope.find(path, function=True) if path else None
    if callee is None:
        if path and len(path) == 1 and (hint := suggestion(path[0], call.scope.function_names())):
            file.warn(function, f"there is no function `{path[0]}`, so this is no query{hint}")
        return None

    generics, hypotheses = _context(call, types)
    holes: list[str] = []
    types.holes = holes
    try:
        arguments = types.arguments(callee, child(call.node, "type_arguments"), function, generics)
    finally:
        types.holes = None
    declared = generics_of(callee)
    bounds = instantiated(types.where_clauses(declared), bind(declared.names, arguments))
    bounds[:0] = filter(None, (call.gap, types.gaps.get(callee)))
    bounds[:0] = _gaps_in_signature(call, callee, bool(holes))
    required = dict.fromkeys((*bounds, *_well_formed(arguments, program)))
    goal = quantified(generics.names, hypotheses, holes, list(required))
    text = query_text(bounds, hypotheses, holes, program) or file.excerpt(call.node)
    parent = call.node.parent
    whole = parent if parent and parent.type == "call_expression" else call.node
    start, end = file.place(whole), file.place(whole, at_end=True)
    owner = call.owners[-1].node if call.owners else whole
    lines = range(owner.start_point[0] + 1, owner.end_point[0] + 2)
    extent = Extent((start.line, start.column), (end.line, end.column), lines)
    return Query(goal, text, place=start, last_line=end.line, extent=extent)


def quantified(
    parameters: Sequence[str], hypotheses: Sequence[Term], holes: Sequence[str], bounds: list[Term]
) -> Term:
    """For all `parameters`, given `hypotheses`, there are `holes` for which `bounds` hold."""
    goal = Term(Kind.EXISTS, tuple(holes), (all_of(*bounds),))
    goal = Term(Kind.ASSUMING, None, (all_of(*hypotheses), goal))
    return Term(Kind.FORALL, tuple(parameters), (goal,))


def _context(call: Call, types: Types) -> tuple[Generics, list[Term]]:
    """The parameters in scope at `call`, and what is assumed of them."""
    generics: Generics | None = None
    hypotheses: list[Term] = []
    for owner in call.owners:
        generics = Generics(owner.scope, owner.node, generics) if generics else generics_of(owner)
        if owner.node.type == "trait_item" and generics.self_trait:
            hypotheses.append(generics.self_trait)
        hypotheses += types.where_clauses(generics)
    for gap in (each.name for each in hypotheses if each.kind is Kind.OPAQUE):
        if gap.place:
            call.scope.file.warn_at(
                gap.place, f"`{gap.text}` is not modelled, so little follows from it"
            )
    known = [each for each in hypotheses if each.kind is not Kind.OPAQUE]
    return Generics(call.scope, None, generics), known


def _gaps_in_signature(call: Call, callee: Item, has_holes: bool) -> Iterator[Term]:
    file, node = callee.scope.file, callee.node
    written = (node.child_by_field_name(name) for name in ("parameters", "return_type"))
    inputs, output = (
        set(re.findall(r"\w+", file.text(each))) if each else set() for each in written
    )
    if "impl" in inputs:
        yield call.scope.file.unmodelled(call.node, "the bounds of `impl Trait` arguments")
    if has_holes and (inputs | output) & set(generics_of(callee).names):
        yield call.scope.file.unmodelled(call.node, "inferring `_` from a call's values")


def _well_formed(arguments: Sequence[Term], program: TraitProgram) -> Iterator[Term]:
    """What the type arguments themselves require, which rustc reports on the same line."""
    for each in subterms(all_of(*arguments)):
        if each.kind is Kind.ADT:
            adt = program.adts[each.name]
            yield from instantiated(adt.where, bind(adt.parameters, each.args))
        elif each.kind is Kind.PROJECTION:
            yield program.trait_ref_of(each)
            declared, values = program.declaration_of(each)
            yield from instantiated(declared.where, values)
        elif each.kind is Kind.TUPLE:
            yield from (implemented(SIZED, element) for element in each.args[:-1])
        elif each.kind in (Kind.ARRAY, Kind.SLICE):
            yield implemented(SIZED, each.args[0])
