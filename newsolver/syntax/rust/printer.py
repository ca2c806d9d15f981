"""Terms as Rust: `Vec<?0>: A`. A huge type is shortened to its outside and the size of the rest."""

from collections.abc import Callable, Sequence

from newsolver.logic.terms import (
    VARIABLES,
    Kind,
    Term,
    all_of,
    leaves,
    listed,
    render,
    substitute,
    variable,
)
from newsolver.logic.traits import SIZED, STD, Impl, TraitProgram, bind

_LARGEST_IN_FULL = 48
_MOST_CLAUSES = 8
_SHOWN_OF_LARGER = 16


def rust_text(term: Term, program: TraitProgram | None = None) -> str:
    """With `program`, a generic associated type's own arguments are told from its trait's."""
    return shortened(term, lambda each: rust_parts(each, program))


def shortened(term: Term, parts: Callable[[Term], list[str | Term]]) -> str:
    return render(
        term, parts, _LARGEST_IN_FULL if term.size <= _LARGEST_IN_FULL else _SHOWN_OF_LARGER
    )


def impl_text(impl: Impl, program: TraitProgram) -> str:
    header = impl.header
    trait = rust_text(Term(Kind.ADT, header.name, header.args[1:]), program)
    parameters = f"<{', '.join(impl.parameters)}>" if impl.parameters else ""
    where = ", ".join(
        rust_text(each, program) for each in impl.where[:_MOST_CLAUSES] if each.name != SIZED
    )
    where += ", .." * (len(impl.where) > _MOST_CLAUSES)
    text = f"impl{parameters} {trait} for {rust_text(header.args[0], program)}"
    return f"{text} where {where}" if where else text


def query_text(
    bounds: Sequence[Term], hypotheses: Sequence[Term], holes: Sequence[str], program: TraitProgram
) -> str:
    """The bounds that a call asks for, and under what; `Sized` is shown only if it is alone."""
    variables = bind(holes, [variable(number) for number in range(len(holes))])
    asked = [each for each in bounds if each.name != SIZED] or bounds
    text = ", ".join(rust_text(substitute(each, variables), program) for each in asked)
    assumed = ", ".join(rust_text(each, program) for each in hypotheses if each.name != SIZED)
    return f"{text} where {assumed}" if text and assumed else text


def bindings(values: Sequence[Term], text_of: Callable[[Term], str]) -> tuple[tuple[str, str], ...]:
    """What `values` say of the variables `?0`, `?1` and so on.

    A variable that stays open keeps its name; new ones are numbered after the goal's own.
    """
    names: dict[Term, Term] = {}
    for number, value in enumerate(values):
        if value.kind is Kind.VARIABLE:
            names.setdefault(value, variable(number))
    others = [each for each in leaves(all_of(*values), VARIABLES) if each not in names]
    names |= {each: variable(number) for number, each in enumerate(others, len(values))}
    texts = (text_of(substitute(value, names, VARIABLES)) for value in values)
    return tuple((f"?{n}", text) for n, text in enumerate(texts) if text != f"?{n}")


def applied(name: str, arguments: Sequence[Term]) -> list[str | Term]:
    name = name.removeprefix(STD)
    return listed(f"{name}<", arguments, ">") if arguments else [name]


def rust_parts(term: Term, program: TraitProgram | None) -> list[str | Term]:
    name, args = term.name, term.args
    match term.kind:
        case Kind.ADT:
            return applied(name, args)
        case Kind.TUPLE:
            return listed("(", args, ",)" if len(args) == 1 else ")")
        case Kind.POINTER:
            return [name if name == "&" else f"{name} ", *args]
        case Kind.ARRAY | Kind.SLICE:
            return listed("[", args, "]", between="; ")
        case Kind.PROJECTION | Kind.RIGID:
            count = len(program.traits[name[0]].parameters) if program else len(args)
            trait, own = applied(name[0], args[1:count]), applied(name[1], args[count:])
            return ["<", args[0], " as ", *trait, ">::", *own]
        case Kind.PLACEHOLDER:
            return [name[2]]
        case Kind.VARIABLE:
            return [f"?{name[0]}"]
        case Kind.OPAQUE:
            return [name.text]
        case Kind.IMPLEMENTED:
            return [args[0], ": ", *applied(name, args[1:])]
        case Kind.PROJECTS_TO:
            return [args[0], " == ", args[1]]
        case Kind.NORMALIZES_TO:
            return [args[0], " normalizes-to ", args[1]]
        case Kind.EQUAL:
            return [args[0], " alias-relate ", args[1]]
        case Kind.ALL:
            return listed("", args, "")
    return list(args[-1:]) or [str(name)]
