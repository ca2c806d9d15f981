"""Terms in chalk's words: goals as they are written, and types as its answers print them."""

from collections.abc import Sequence

from newsolver.logic.inference import universe_of
from newsolver.logic.terms import VARIABLES, Kind, Term, all_of, leaves, listed, render
from newsolver.logic.traits import TraitProgram
from newsolver.syntax.rust.printer import applied, rust_parts, shortened

#: An answer may be exponentially large; past this many nodes, the rest is shown as sizes.
_LARGEST_ANSWER = 5_000
_SCALAR_FAMILIES = {"u": "Uint", "i": "Int", "f": "Float"}


def goal_text(goal: Term, program: TraitProgram | None = None) -> str:
    return shortened(goal, lambda each: _goal_parts(each, program))


def _goal_parts(term: Term, program: TraitProgram | None) -> list[str | Term]:
    name, args = term.name, term.args
    match term.kind:
        case Kind.IMPLEMENTED if not args:
            return [name]
        case Kind.PARAMETER:
            return [name.removeprefix("$")]
        case Kind.RIGID:
            return applied(f"({name[0]}::{name[1]})", args)
        case Kind.PROJECTS_TO | Kind.EQUAL:
            return [args[0], " = ", args[1]]
        case Kind.NORMALIZES_TO:
            return ["Normalize(", args[0], " -> ", args[1], ")"]
        case Kind.FROM_ENV:
            return ["FromEnv(", args[0], ")"]
        case Kind.NOT:
            return ["not { ", args[0], " }"]
        case Kind.EXISTS | Kind.FORALL:
            names = ", ".join(each.removeprefix("$") for each in name)
            return [f"{term.kind.name.lower()}<{names}> {{ ", args[0], " }"]
        case Kind.ASSUMING:
            return [*listed("if (", args[0].args, ") { ", between="; "), args[1], " }"]
        case Kind.CLAUSE:
            return [args[0], *listed(" :- ", args[1:], "")] if args[1:] else [args[0]]
    return rust_parts(term, program)


def substitution_text(values: Sequence[Term], word: str, universes: Sequence[int]) -> str:
    """As in `for<?U0> { substitution [?0 := S<^0.0>] }`, if `word` is "substitution "."""
    pairs = (
        f"?{n} := {render(each, _type_parts, _LARGEST_ANSWER)}" for n, each in enumerate(values)
    )
    text = f"{word}[{', '.join(pairs)}]"
    universes = universes or list(map(universe_of, leaves(all_of(*values), VARIABLES)))
    binders = ",".join(f"?U{universe}" for universe in universes)
    return f"for<{binders}> {{ {text} }}" if binders else text


def _type_parts(term: Term) -> list[str | Term]:
    name = term.name
    match term.kind:
        case Kind.VARIABLE:
            return [f"^0.{name[0]}"]
        case Kind.TUPLE:
            return applied(str(len(term.args)), term.args)
        case Kind.SCALAR if name[0] in _SCALAR_FAMILIES and name != "false":
            return [f"{_SCALAR_FAMILIES[name[0]]}({name.capitalize()})"]
        case Kind.SCALAR:
            return [name.capitalize()]
    return _goal_parts(term, None)
