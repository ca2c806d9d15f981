"""chalk's types and bounds as terms."""

from collections.abc import Iterable, Sequence

from lark import Token

from newsolver.errors import ParseError, Place, UnsupportedError, suggestion
from newsolver.logic.rust_items.chalk_programs import ERASED, ChalkProgram
from newsolver.logic.rust_items.traits import NEVER, SCALARS, AssociatedType, Trait
from newsolver.logic.rust_rules.objects import object_bound
from newsolver.logic.types.binders import bound_in_order
from newsolver.logic.types.inference import FLOAT_SIGN, INTEGER_SIGN
from newsolver.logic.types.terms import STATIC, UNIT, Kind, Term, implemented, parameter, scalar
from newsolver.syntax.grammars import Parsed
from newsolver.syntax.source import Source

#: The parameters in scope. One that ranges over numbers has a sign before its name.
Names = tuple[str, ...]

_SIGNS = {"const": "", "int": INTEGER_SIGN, "float": FLOAT_SIGN}
_LIFETIMES = {"'static": STATIC, "'erased": ERASED}
_BUILT_IN = (*SCALARS, "str")
_PLAIN = {"tuple": Kind.TUPLE, "slice": Kind.SLICE, "array": Kind.ARRAY}


class Types:
    def __init__(self, source: Source, program: ChalkProgram) -> None:
        self.source = source
        self.program = program

    def place(self, node: Parsed) -> Place:
        position = node if isinstance(node, Token) else node.meta
        return self.source.place(position.line, position.column)

    def error(self, node: Parsed, message: str) -> ParseError:
        return ParseError(message, self.place(node))

    def unsupported(self, node: Parsed, construct: str) -> UnsupportedError:
        return UnsupportedError(f"newsolver does not model {construct}", self.place(node))

    def declare(self, parameters: Iterable[Parsed], outer: Names) -> Names:
        names: list[str] = []
        for *sort, name in (each.children for each in parameters):
            if sort and sort[0] not in _SIGNS:
                raise self.error(sort[0], "expected `const`, `int` or `float` before a parameter")
            if _in_scope(name, (*outer, *names)):
                raise self.error(name, f"the parameter `{name}` shadows another")
            names.append((_SIGNS[sort[0]] if sort else "") + name.value)
        return tuple(names)

    def check_arguments(self, name: Token, declared: Names, given: Sequence[Term]) -> None:
        if len(declared) != len(given):
            raise self.error(name, f"`{name}` takes {len(declared)} arguments, not {len(given)}")
        for number, (wanted, each) in enumerate(zip(declared, given, strict=True), 1):
            if (wanted[0] == "'") != each.is_region:
                sort = "a lifetime" if wanted[0] == "'" else "a type"
                raise self.error(name, f"argument {number} of `{name}` must be {sort}")

    def _unknown(self, what: str, name: Token, known: Iterable[str]) -> ParseError:
        return self.error(name, f"there is no {what} `{name}`{suggestion(name, list(known))}")

    def trait_named(self, name: Token) -> Trait:
        program = self.program
        if trait := program.traits.get(program.lang_items.get(name, name)):
            return trait
        raise self._unknown("trait", name, (*program.lang_items, *program.traits))

    def associated_type(self, trait: str, name: Token) -> AssociatedType:
        declared = {each.name: each for each in self.program.traits[trait].associated_types}
        if name not in declared:
            raise self._unknown(f"associated type in `{trait}` named", name, declared)
        return declared[name]

    def type(self, node: Parsed, names: Names) -> Term:
        if node.data == "lifetime":
            raise self.error(node, "expected a type, but found a lifetime")
        return self.argument(node, names)

    def argument(self, node: Parsed, names: Names) -> Term:
        """A type, a lifetime or a constant."""
        parts = node.children
        match node.data:
            case "named":
                return self._named(parts[0], self._arguments(parts[1].children, names), names)
            case "unknown" | "lifetime" if parts[0] in names or parts[0] in _LIFETIMES:
                return _LIFETIMES.get(parts[0]) or parameter(parts[0].value)
            case "unknown":
                raise self.error(node, "only a goal can have an unknown such as `?X`")
            case "lifetime":
                raise self._unknown("lifetime", parts[0], names)
            case "constant":
                return scalar(parts[0].lstrip("0") or "0")
            case "never":
                return NEVER
            case "parenthesized":
                return self.type(parts[0], names)
            case "tuple" | "slice" | "array":
                return Term(_PLAIN[node.data], None, self._types(parts, names))
            case "reference":
                arguments = self.type(parts[2], names), self.argument(parts[0], names)
                return Term(Kind.POINTER, "&mut" if parts[1] else "&", arguments)
            case "pointer":
                return Term(Kind.POINTER, f"*{parts[0]}", self._types(parts[1:], names))
            case "function":
                return self._function(node, names)
            case "dynamic":
                return self._dynamic(node, names)
            case "projection":
                subject, trait, written, name, own = parts
                of = self._trait_ref(self.type(subject, names), trait, written.children, names)
                return self._projection(of, name, own, names)
        raise self.error(node, "a binding such as `Out = T` comes last, and only one")

    def _named(self, name: Token, arguments: tuple[Term, ...], names: Names) -> Term:
        program = self.program
        if own := _in_scope(name, names):
            self.check_arguments(name, (), arguments)
            return parameter(own)
        if item := program.adts.get(name) or program.signatures.get(name):
            self.check_arguments(name, item.parameters, arguments)
            return Term(
                Kind.ADT if name in program.adts else Kind.FUNCTION_ITEM, name.value, arguments
            )
        if name in program.unmodelled_types:
            return Term(Kind.GAP, program.unmodelled_types[name])
        if name not in _BUILT_IN:
            raise self._unknown("type", name, (*names, *program.adts, *_BUILT_IN))
        self.check_arguments(name, (), arguments)
        return scalar(name.value)

    def _types(self, nodes: list[Parsed], names: Names) -> tuple[Term, ...]:
        return tuple([self.type(node, names) for node in nodes])

    def _arguments(self, nodes: list[Parsed], names: Names) -> tuple[Term, ...]:
        return tuple([self.argument(node, names) for node in nodes])

    def _function(self, node: Parsed, names: Names) -> Term:
        binder, unsafe, abi, inputs, output = node.children
        own = self._lifetimes_of(binder, names)
        pointer = self.signature(unsafe, abi, inputs.children, output, (*names, *own))
        return bound_in_order(own, pointer)

    def signature(
        self,
        unsafe: str | None,
        abi: str | None,
        inputs: list[Parsed],
        output: Parsed,
        names: Names,
    ) -> Term:
        """The type of a pointer to the function."""
        language = abi.split('"')[1] if abi else "Rust"
        words = "unsafe " * bool(unsafe) + f'extern "{language}" ' * (language != "Rust")
        if inputs[-1:] == ["..."]:
            words, inputs = f"{words}variadic ", inputs[:-1]
        if dots := next((each for each in inputs if each == "..."), None):
            raise self.error(dots, "`...` comes last")
        types = (*self._types(inputs, names), *(self._types(output.children, names) or (UNIT,)))
        return Term(Kind.FUNCTION, words, types)

    def _lifetimes_of(self, binder: Parsed, names: Names) -> Names:
        own = self.declare(binder.children[-1].children, names) if binder else ()
        if any(name[0] != "'" for name in own):
            raise self.unsupported(binder, "a type that binds type parameters")
        return own

    def _dynamic(self, node: Parsed, names: Names) -> Term:
        """Unlike rustc, chalk keeps the bounds as they are written."""
        *written, lifetime = node.children
        bounds: list[Term] = []
        for binder, bound in (each.children for each in written):
            own = self._lifetimes_of(binder, names)
            predicates = reversed(self.predicates(UNIT, bound, (*names, *own)))
            bounds += (bound_in_order(own, object_bound(each)) for each in predicates)
        principal = self.trait_named(written[0].children[1].children[0]).name
        return Term(Kind.DYNAMIC, principal, (self.argument(lifetime, names), *bounds))

    def _trait_ref(self, subject: Term, name: Token, written: list[Parsed], names: Names) -> Term:
        trait, arguments = self.trait_named(name), self._arguments(written, names)
        self.check_arguments(name, trait.parameters[1:], arguments)
        return implemented(trait.name, subject, *arguments)

    def _projection(self, trait_ref: Term, name: Token, arguments: Parsed, names: Names) -> Term:
        own = self._arguments(arguments.children, names)
        self.check_arguments(name, self.associated_type(trait_ref.name, name).parameters, own)
        return Term(Kind.PROJECTION, (trait_ref.name, name.value), (*trait_ref.args, *own))

    def predicates(self, subject: Term, bound: Parsed, names: Names) -> list[Term]:
        """`A: Tr<Out = B>` is the projection equality, then `A: Tr`."""
        name, *arguments = bound.children
        if not arguments or arguments[-1].data != "binding":
            return [self._trait_ref(subject, name, arguments, names)]
        trait_ref = self._trait_ref(subject, name, arguments[:-1], names)
        bound_name, value = arguments[-1].children
        projection = self._projection(
            trait_ref, bound_name.children[0], bound_name.children[1], names
        )
        return [Term(Kind.PROJECTS_TO, None, (projection, self.type(value, names))), trait_ref]


def _in_scope(name: str, names: Names) -> str | None:
    return next((sign + name for sign in _SIGNS.values() if sign + name in names), None)
