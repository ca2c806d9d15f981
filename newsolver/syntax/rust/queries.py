"""Calls such as `is_a::<Vec<_>>()` as queries."""

from collections.abc import Iterator, Sequence

from newsolver.errors import Place, suggestion
from newsolver.limits import PAST_A_LIMIT
from newsolver.logic.programs import Extent, Query
from newsolver.logic.rust_items.bodies import Meaning, Name, Unknown, Unsupported, Value
from newsolver.logic.rust_items.items import ConstantItem, Crate, FunctionItem
from newsolver.logic.rust_items.traits import bind, instantiated
from newsolver.logic.rust_rules.well_formed import own_requirements
from newsolver.logic.types.binders import body_of, has_loose_regions, mentions
from newsolver.logic.types.queries import quantified
from newsolver.logic.types.terms import (
    PARAMETERS,
    Kind,
    Term,
    all_of,
    gap,
    leaves,
    parameter,
    subterms,
)
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.types import wrong_count
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.printer import query_text

Owner = FunctionItem | ConstantItem


def queries_of(
    bodies: Sequence[tuple[Owner, tree.BodySyntax, Context]], crate: Crate, notices: list[str]
) -> tuple[Query, ...]:
    """One for each function of the crate that is named with type arguments, in source order."""
    values = (body.body.value for _, body, _ in bodies)
    lost = [
        *crate.unmodelled,
        *((e.construct, e.span) for e in values if isinstance(e, Unsupported)),
    ]
    for problem, span in lost:
        if PAST_A_LIMIT in problem:
            # `check` goes on without that item. But it may hold queries, which must not vanish.
            place = crate.sources.place(span.start)
            return (Query(quantified((), (), [], [gap("", problem, place)]), "", place=place),)
    queries = []
    for owner, body, context in bodies:
        for mention in body.mentions:
            node, path = mention.node, mention.syntax
            if not isinstance(node, Name) or not isinstance(path, tree.Path):
                continue
            if not path.segments[-1].arguments:
                continue
            if callee := _callee(node.meaning, crate):
                queries.append(_query(mention, callee, owner, body, crate, notices))
            elif isinstance(node.meaning, Unknown) and len(path.segments) == 1:
                name = path.segments[0].name
                if hint := suggestion(name, context.scope.known_names("values")):
                    message = f"there is no function `{name}`, so this is no query{hint}"
                    notices.append(crate.sources.place(path.span.start).annotate(message))
    return tuple(sorted(queries, key=lambda query: query.place[:3] if query.place else ()))


def call_goal(meaning: Meaning, holes: list[str], crate: Crate) -> Term | None:
    if not (callee := _callee(meaning, crate)):
        return None
    assert isinstance(meaning, Value)
    _, required, holes = _asked(meaning, callee, holes, crate, None)
    return quantified((), (), holes, required)


def _callee(meaning: Meaning, crate: Crate) -> FunctionItem | None:
    callee = crate.values.get(meaning.name) if isinstance(meaning, Value) else None
    return callee if isinstance(callee, FunctionItem) else None


def _query(
    mention: tree.Mention,
    callee: FunctionItem,
    owner: Owner,
    body: tree.BodySyntax,
    crate: Crate,
    notices: list[str],
) -> Query:
    assert isinstance(mention.node, Name) and isinstance(mention.node.meaning, Value)
    sources, span = crate.sources, mention.call or mention.node.span
    start, end = sources.place(span.start), sources.place(span.end)
    bounds, required, holes = _asked(mention.node.meaning, callee, body.body.holes, crate, start)
    hypotheses = []
    for clause in owner.generics.where:
        if clause.kind is Kind.GAP:
            notice = f"`{clause.name.text}` is not modelled, so little follows from it"
            notices.append(clause.name.place.annotate(notice))
        elif body_of(clause).kind is not Kind.WELL_FORMED:
            hypotheses.append(clause)
    names = (*owner.generics.names, *(owner.late if isinstance(owner, FunctionItem) else ()))
    goal = quantified(names, hypotheses, holes, required)
    text = query_text(bounds, hypotheses, holes, crate) or sources.excerpt(mention.node.span)
    if start.file != crate.file:
        return Query(goal, text, place=start)
    first, last = sources.place(owner.span.start), sources.place(body.body.value.span.end)
    lines = range(first.line, last.line + 1)
    extent = Extent((start.line, start.column), (end.line, end.column), lines)
    return Query(goal, text, place=start, last_line=end.line, extent=extent)


def _asked(
    call: Value, callee: FunctionItem, body_holes: list[str], crate: Crate, place: Place | None
) -> tuple[list[Term], list[Term], list[str]]:
    """The callee's bounds, all that the call requires, and the holes in that."""
    names = callee.generics.names
    wanted = sum(name[0] != "'" for name in names) - callee.anonymous
    types = [each.type for each in call.arguments.types]
    if types and len(types) != wanted:
        wrong = gap(callee.name, wrong_count(callee.name, "type", wanted, len(types)), place)
        return [wrong], [wrong], []
    written_lifetimes, written_types = iter(call.arguments.lifetimes), iter(types)
    arguments = [
        next(written_lifetimes, parameter(f"'_#{name}"))
        if name[0] == "'"
        else next(written_types, parameter(f"_#{name}"))
        for name in names
    ]
    own = {parameter(name) for name in body_holes}
    holes = [e.name for e in leaves(all_of(*arguments), PARAMETERS) if e in own or "_#" in e.name]
    bounds = instantiated(callee.generics.where, bind(names, arguments))
    signature = all_of(*(each.term for each in (*callee.inputs, callee.output)))
    own_types = [parameter(name) for name in names if name[0] != "'"]
    if any(name[0] != "'" for name in holes) and mentions(signature, own_types):
        problem = "this call's values decide its types, so it is no query; ask with --obligations"
        bounds.insert(0, gap(crate.sources.excerpt(callee.span), problem, place))
    return bounds, list(dict.fromkeys((*bounds, *_well_formed(arguments, crate)))), holes


def _well_formed(arguments: Sequence[Term], crate: Crate) -> Iterator[Term]:
    """What the type arguments themselves require, which rustc reports on the same line."""
    for each in subterms(all_of(*arguments)):
        if has_loose_regions(each):
            continue
        if each.kind in (Kind.ADT, Kind.TUPLE, Kind.ARRAY, Kind.SLICE):
            yield from own_requirements(each, crate)
        elif each.kind is Kind.PROJECTION:
            yield crate.trait_ref_of(each)
            declared, values = crate.declaration_of(each)
            yield from instantiated(declared.where, values)
