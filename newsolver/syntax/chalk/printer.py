"""Terms in chalk's words: goals as they are written, and types as its answers print them."""

from collections.abc import Sequence

from newsolver.logic.rust_items.chalk_programs import ERASED
from newsolver.logic.rust_items.traits import NEVER, STD, TraitProgram
from newsolver.logic.types.inference import FLOAT_SIGN, INTEGER_SIGN, universe_of
from newsolver.logic.types.terms import ALL_VARIABLES, Kind, Term, all_of, leaves, listed, render
from newsolver.syntax.rust.printer import applied, rust_parts, shortened

#: An answer may be exponentially large; past this many nodes, the rest is shown as sizes.
_LARGEST_ANSWER = 5_000
_CONSTRAINT = "InEnvironment {{ environment: Env([]), goal: {}: {} }}"
_SORTS = {INTEGER_SIGN: "int ", FLOAT_SIGN: "float "}
_SCALAR_FAMILIES = {"u": "Uint", "i": "Int", "f": "Float"}


def goal_text(goal: Term, program: TraitProgram | None = None) -> str:
    return shortened(goal, lambda each: _goal_parts(each, program))


def _goal_parts(term: Term, program: TraitProgram | None) -> list[str | Term]:
    name, args = term.name, term.args
    match term.kind:
        case Kind.IMPLEMENTED if not args:
            return [name]
        case Kind.PARAMETER:
            return [_plain(name)]
        case Kind.RIGID:
            return applied(f"({name[0].removeprefix(STD)}::{name[1]})", args)
        case Kind.PROJECTS_TO | Kind.EQUAL:
            return [args[0], " = ", args[1]]
        case Kind.NORMALIZES_TO:
            return ["Normalize(", args[0], " -> ", args[1], ")"]
        case Kind.FROM_ENV | Kind.WELL_FORMED | Kind.LOCALITY:
            word = name or ("FromEnv" if term.kind is Kind.FROM_ENV else "WellFormed")
            return [f"{word}(", args[0], ")"]
        case Kind.DYN_COMPATIBLE:
            return [f"ObjectSafe({name.removeprefix(STD)})"]
        case Kind.INTEGER_VARIABLE | Kind.FLOAT_VARIABLE:
            return [f"?{name[0]}{'i' if term.kind is Kind.INTEGER_VARIABLE else 'f'}"]
        case Kind.STATIC if term is ERASED:
            return ["'erased"]
        case Kind.NOT:
            return ["not { ", args[0], " }"]
        case Kind.EXISTS | Kind.FORALL:
            names = ", ".join(_SORTS.get(each[0], "") + _plain(each) for each in name)
            return [f"{term.kind.name.lower()}<{names}> {{ ", args[0], " }"]
        case Kind.ASSUMING:
            return [*listed("if (", args[0].args, ") { ", between="; "), args[1], " }"]
        case Kind.CLAUSE:
            return [args[0], *listed(" :- ", args[1:], "")] if args[1:] else [args[0]]
    return rust_parts(term, program)


def _plain(name: str) -> str:
    return name.lstrip(INTEGER_SIGN + FLOAT_SIGN).replace("$", "")


def substitution_text(
    values: Sequence[Term], word: str, universes: Sequence[int], constraints: Sequence[Term] = ()
) -> str:
    """As in `for<?U0> { substitution [?0 := S<^0.0>] }`, if `word` is "substitution "."""
    pairs = (f"?{number} := {_answer_text(each)}" for number, each in enumerate(values))
    parts = [f"{word}[{', '.join(pairs)}]"] * bool(values or not constraints)
    if constraints:
        parts.append(f"lifetime constraints [{', '.join(map(constraint_text, constraints))}]")
    open_variables = leaves(all_of(*values, *constraints), ALL_VARIABLES)
    universes = universes or [universe_of(e) for e in sorted(open_variables, key=lambda e: e.name)]
    binders = ",".join(f"?U{universe}" for universe in universes)
    return f"for<{binders}> {{ {', '.join(parts)} }}" if binders else ", ".join(parts)


def constraint_text(constraint: Term) -> str:
    return _CONSTRAINT.format(*map(_answer_text, constraint.args))


def _answer_text(term: Term) -> str:
    return render(term, _type_parts, _LARGEST_ANSWER)


def _type_parts(term: Term) -> list[str | Term]:
    name, args = term.name, term.args
    match term.kind:
        case Kind.VARIABLE | Kind.INTEGER_VARIABLE | Kind.FLOAT_VARIABLE:
            return [f"^0.{name[0]}"]
        case Kind.REGION_VARIABLE:
            return [f"'^0.{name[0]}"]
        case Kind.TUPLE:
            return applied(str(len(args)), args)
        case Kind.POINTER if args[1:]:
            return ["(&", args[1], " mut " if name == "&mut" else " ", args[0], ")"]
        case Kind.POINTER:
            return [f"({name} ", args[0], ")"]
        case Kind.SCALAR if name[0] in _SCALAR_FAMILIES and name != "false":
            return [f"{_SCALAR_FAMILIES[name[0]]}({name.capitalize()})"]
        case Kind.SCALAR:
            return ["Never" if term is NEVER else name.capitalize()]
        case Kind.STATIC if term is ERASED:
            return ["'<erased>"]
    return _goal_parts(term, None)
