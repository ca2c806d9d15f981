"""Terms as Rust: `Vec<?0>: A`. A huge type is shortened to its outside and the size of the rest.

As in Rust, a lifetime that says nothing is left out: one that is unknown or has no name, and that
occurs only once.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence

from newsolver.logic.rust_items.traits import FN_TRAITS, SIZED, STD, Impl, TraitProgram, bind
from newsolver.logic.rust_rules.objects import is_projection_bound
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    FREE_REGIONS,
    PARAMETERS,
    STATIC,
    UNIT,
    VARIABLES,
    Kind,
    Term,
    all_of,
    leaves,
    listed,
    render,
    rewrite,
    substitute,
    variable,
)

Parts = list[str | Term]

_LARGEST_IN_FULL = 48
_MOST_CLAUSES = 8
_SHOWN_OF_LARGER = 16
#: Stands for a lifetime that is left out.
_ELIDED = Term(Kind.STATIC, "elided")
_WORDS = {Kind.PROJECTS_TO: "==", Kind.NORMALIZES_TO: "normalizes-to", Kind.EQUAL: "alias-relate"}


def rust_text(term: Term, program: TraitProgram | None = None) -> str:
    """With `program`, a generic associated type's own arguments are told from its trait's."""
    if term.flags & (FREE_REGIONS | PARAMETERS) and body_of(term).kind is not Kind.OUTLIVES:
        term = _eliding(term, [each for each in _lone_regions(term) if _is_nameless(each)])
    return shortened(term, lambda each: rust_parts(each, program))


def shortened(term: Term, parts: Callable[[Term], Parts]) -> str:
    return render(
        term, parts, _LARGEST_IN_FULL if term.size <= _LARGEST_IN_FULL else _SHOWN_OF_LARGER
    )


def _is_nameless(region: Term) -> bool:
    name = region.name[2] if region.kind is Kind.REGION_PLACEHOLDER else region.name
    return region.kind is Kind.REGION_VARIABLE or str(name).startswith("'_")


def _lone_regions(term: Term) -> list[Term]:
    """Those that occur once. Of a huge type, which is shortened anyway, all."""
    if term.size > 8 * _LARGEST_IN_FULL:
        return [each for each in leaves(term, FREE_REGIONS | PARAMETERS) if each.is_region]
    pending, counts = [term], Counter[Term]()
    while pending:
        regions = [each for each in pending[-1].args if each.is_region]
        # Of several side by side, none can be left out.
        counts.update(regions * len(regions))
        pending += pending.pop().args
    return [region for region, count in counts.items() if count == 1 and region is not STATIC]


def _eliding(term: Term, regions: Collection[Term]) -> Term:
    elided = dict.fromkeys(regions, _ELIDED)
    return substitute(term, elided, FREE_REGIONS | PARAMETERS) if regions else term


def impl_text(impl: Impl, program: TraitProgram) -> str:
    shown = [each for each in impl.where[:_MOST_CLAUSES] if each.name != SIZED]
    whole = all_of(impl.header, *shown)
    lone = _lone_regions(whole)
    header, *clauses = _eliding(whole, lone).args
    trait = shortened(
        header, lambda e: _trait(e.name, e.args[1:]) if e is header else rust_parts(e, program)
    )
    hidden = {each.name for each in lone}
    names = [name for name in impl.parameters if not name.startswith("'_") and name not in hidden]
    parameters = f"<{', '.join(names)}>" if names else ""
    where = ", ".join(rust_text(each, program) for each in clauses)
    where += ", .." * (len(impl.where) > _MOST_CLAUSES)
    text = f"impl{parameters} {trait} for {rust_text(header.args[0], program)}"
    return f"{text} where {where}" if where else text


def query_text(
    bounds: Sequence[Term], hypotheses: Sequence[Term], holes: Sequence[str], program: TraitProgram
) -> str:
    """The bounds that a call asks for, and under what; `Sized` is shown only if it is alone."""
    holes = [name for name in holes if name[0] != "'"]
    variables = bind(holes, [variable(number) for number in range(len(holes))])
    asked = [each for each in bounds if each.name != SIZED] or bounds
    text = ", ".join(rust_text(substitute(each, variables), program) for each in asked)
    assumed = ", ".join(rust_text(each, program) for each in hypotheses if each.name != SIZED)
    return f"{text} where {assumed}" if text and assumed else text


def bindings(values: Sequence[Term], text_of: Callable[[Term], str]) -> tuple[tuple[str, str], ...]:
    """What `values` say of the type variables `?0`, `?1` and so on, lifetimes aside.

    A variable that stays open keeps its name; new ones are numbered after the goal's own.
    """
    values = [
        rewrite(each, FREE_REGIONS, lambda part: None if part.args else _ELIDED)
        for each in values
        if not each.is_region
    ]
    names: dict[Term, Term] = {}
    for number, value in enumerate(values):
        if value.flags & VARIABLES and not value.args:
            names.setdefault(value, variable(number))
    others = [each for each in leaves(all_of(*values), VARIABLES) if each not in names]
    names |= {each: variable(number) for number, each in enumerate(others, len(values))}
    texts = (text_of(substitute(value, names, VARIABLES)) for value in values)
    return tuple((f"?{n}", text) for n, text in enumerate(texts) if text != f"?{n}")


def regions_as_asked(values: Sequence[Term]) -> tuple[dict[Term, Term], list[str]]:
    """For the regions of a response: the names that its goal has for them, and which are equal."""
    regions = [each for each in values if each.is_region]
    names: dict[Term, Term] = {}
    equalities = []
    for number, value in enumerate(regions):
        own = variable(number, 0, Kind.REGION_VARIABLE)
        if value.kind is Kind.REGION_VARIABLE and value not in names:
            names[value] = own
        else:
            equalities.append(f"{rust_text(own)} == {rust_text(names.get(value, value))}")
    return names, equalities


def applied(name: str, arguments: Sequence[Term]) -> Parts:
    name = name.removeprefix(STD)
    arguments = [each for each in arguments if each is not _ELIDED]
    return listed(f"{name}<", arguments, ">") if arguments else [name]


def _trait(name: str, arguments: Sequence[Term]) -> Parts:
    if name in FN_TRAITS and arguments[0].kind is Kind.TUPLE:
        return listed(f"{name.removeprefix(STD)}(", arguments[0].args, ")")
    return applied(name, arguments)


def _object(term: Term) -> Parts:
    """The values of associated types go among the principal trait's arguments."""
    region, *bounds = term.args
    values = [body_of(each) for each in bounds if is_projection_bound(each)]
    others = [each for each in bounds[bool(term.name) :] if not is_projection_bound(each)]
    others += [region] * (region not in (STATIC, _ELIDED))
    if not term.name:
        return listed("dyn ", others, "", between=" + ")
    principal = body_of(bounds[0])
    parts: Parts = ["dyn ", _binder_text(bounds[0])]
    if principal.name in FN_TRAITS and values and principal.args[0].kind is Kind.TUPLE:
        output = values[0].args[-1]
        parts += [principal] if output is UNIT else [principal, " -> ", output]
    else:
        parts += applied(principal.name, (*principal.args, *values))
    return [*parts, *(part for each in others for part in (" + ", each))]


def _binder_text(term: Term) -> str:
    if term.kind is not Kind.BINDER:
        return ""
    return f"for<{', '.join(_bound_name(term.name[0], n) for n in range(term.name[1]))}> "


def _bound_name(level: int, index: int) -> str:
    return "'" + "xyzuvw"[index % 6] + "".join(str(n) for n in (index // 6, level - 1) if n)


def rust_parts(term: Term, program: TraitProgram | None) -> Parts:
    name, args = term.name, term.args
    match term.kind:
        case Kind.ADT | Kind.FREE_ALIAS | Kind.OPAQUE:
            return applied(name, args)
        case Kind.TUPLE:
            return listed("(", args, ",)" if len(args) == 1 else ")")
        case Kind.POINTER if args[1:] and args[1] is not _ELIDED:
            return ["&", args[1], " mut " if name == "&mut" else " ", args[0]]
        case Kind.POINTER:
            return [name if name == "&" else f"{name} ", args[0]]
        case Kind.ARRAY | Kind.SLICE:
            return listed("[", args, "]", between="; ")
        case Kind.PROJECTION | Kind.RIGID:
            count = len(program.traits[name[0]].parameters) if program else len(args)
            trait, own = _trait(name[0], args[1:count]), applied(name[1], args[count:])
            return ["<", args[0], " as ", *trait, ">::", *own]
        case Kind.PLACEHOLDER:
            return [name[2]]
        case Kind.VARIABLE:
            return [f"?{name[0]}"]
        case Kind.GAP | Kind.CONSTANT:
            return [name.text]
        case Kind.IMPLEMENTED:
            return [args[0], ": ", *_trait(name, args[1:])]
        case Kind.PROJECTS_TO | Kind.NORMALIZES_TO | Kind.EQUAL:
            return [args[0], f" {_WORDS[term.kind]} ", args[1]]
        case Kind.ALL:
            return listed("", args, "")
    return _rarer_parts(term)


def _rarer_parts(term: Term) -> Parts:
    name, args = term.name, term.args
    match term.kind:
        case Kind.FUNCTION:
            output: Parts = [] if args[-1] is UNIT else [" -> ", args[-1]]
            return [*listed(f"{name}fn(", args[:-1], ")"), *output]
        case Kind.FUNCTION_ITEM:
            return ["{fn ", *applied(name if isinstance(name, str) else name[1], args), "}"]
        case Kind.CLOSURE | Kind.COROUTINE:
            return [name]
        case Kind.DYNAMIC:
            return _object(term)
        case Kind.OBJECT_BOUND if is_projection_bound(term):
            return [f"{name[1]} = ", args[-1]]
        case Kind.OBJECT_BOUND:
            return _trait(name, args)
        case Kind.INTEGER_VARIABLE | Kind.FLOAT_VARIABLE:
            return ["{integer}" if term.kind is Kind.INTEGER_VARIABLE else "{float}"]
        case Kind.ERROR:
            return ["{error}"]
        case Kind.STATIC:
            return ["'static" if term is STATIC else "'_"]
        case Kind.REGION_PLACEHOLDER:
            return [name[2] or f"'!{abs(name[0])}_{name[1]}"]
        case Kind.REGION_VARIABLE:
            return [f"'{name[0]}"]
        case Kind.BOUND_REGION:
            return [_bound_name(*name)]
        case Kind.BINDER:
            return [_binder_text(term), args[0]]
        case Kind.OUTLIVES:
            return [args[0], ": ", args[1]]
        case Kind.WELL_FORMED:
            return [args[0], " well-formed"]
        case Kind.DYN_COMPATIBLE:
            return [f"{name.removeprefix(STD)} dyn-compatible"]
        case Kind.DEFINES:
            return [args[0], " := ", args[1]]
        case Kind.COHERENCE:
            return ["any other crates"]
    return list(args[-1:]) or [str(name)]
