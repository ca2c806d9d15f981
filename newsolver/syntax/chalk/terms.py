"""chalk's types, predicates and goals as terms."""

from collections.abc import Iterator, Sized
from typing import Any

from lark import Token

from newsolver.errors import ParseError, Place, suggestion
from newsolver.logic.terms import Kind, Term, all_of, implemented, parameter
from newsolver.logic.traits import SCALARS, AssociatedType, Trait, TraitProgram
from newsolver.syntax.source import Source

#: The parameters in scope.
Names = tuple[str, ...]


class Terms:
    def __init__(self, source: Source, program: TraitProgram) -> None:
        self.source = source
        self.program = program

    def place(self, node: Any) -> Place:
        position = node if isinstance(node, Token) else node.meta
        return self.source.place(position.line, position.column)

    def error(self, node: Any, message: str) -> ParseError:
        return ParseError(message, self.place(node))

    def declare(self, parameters: Any, outer: Names) -> Names:
        names: list[str] = []
        for name in parameters.children:
            if name in outer or name in names:
                raise self.error(name, f"the parameter `{name}` shadows another")
            names.append(name.value)
        return tuple(names)

    def check_count(self, name: Token, declared: Sized, given: Sized) -> None:
        if len(declared) != len(given):
            raise self.error(name, f"`{name}` takes {len(declared)} arguments, not {len(given)}")

    def _unknown(self, what: str, name: Token, known: list[str]) -> ParseError:
        return self.error(name, f"there is no {what} `{name}`{suggestion(name, known)}")

    def _trait(self, name: Token) -> Trait:
        if name not in self.program.traits:
            raise self._unknown("trait", name, list(self.program.traits))
        return self.program.traits[name]

    def associated_type(self, trait: str, name: Token) -> AssociatedType:
        declared = {each.name: each for each in self.program.traits[trait].associated_types}
        if name not in declared:
            raise self._unknown(f"associated type in `{trait}` named", name, list(declared))
        return declared[name]

    def type(self, node: Any, names: Names) -> Term:
        if node.data == "parenthesized":
            return self.type(node.children[0], names)
        if node.data == "unknown":
            if node.children[0] not in names:
                raise self.error(node, "only a goal can have an unknown such as `?X`")
            return parameter(node.children[0].value)
        if node.data == "tuple":
            return Term(Kind.TUPLE, None, self._types(node.children, names))
        if node.data == "projection":
            subject, trait, arguments, name, own = node.children
            trait_ref = self._trait_ref(self.type(subject, names), trait, arguments.children, names)
            return self._projection(trait_ref, name, own, names)
        if node.data != "named":
            raise self.error(node, "a binding such as `Out = T` comes last, and only one")
        name, written = node.children
        arguments = self._types(written.children, names)
        if name in names or name in SCALARS:
            self.check_count(name, (), arguments)
            return parameter(name.value) if name in names else Term(Kind.SCALAR, name.value)
        if name not in self.program.adts:
            raise self._unknown("type", name, [*names, *self.program.adts, *SCALARS])
        self.check_count(name, self.program.adts[name].parameters, arguments)
        return Term(Kind.ADT, name.value, arguments)

    def _types(self, nodes: list[Any], names: Names) -> tuple[Term, ...]:
        return tuple([self.type(node, names) for node in nodes])

    def _trait_ref(self, subject: Term, name: Token, arguments: list[Any], names: Names) -> Term:
        types = self._types(arguments, names)
        self.check_count(name, self._trait(name).parameters[1:], types)
        return implemented(name.value, subject, *types)

    def _projection(self, trait_ref: Term, name: Token, arguments: Any, names: Names) -> Term:
        own = self._types(arguments.children, names)
        self.check_count(name, self.associated_type(trait_ref.name, name).parameters, own)
        return Term(Kind.PROJECTION, (trait_ref.name, name.value), (*trait_ref.args, *own))

    def predicates(self, subject: Term, bound: Any, names: Names) -> list[Term]:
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

    def quantified(self, binder: Any, subject: Any, bound: Any, names: Names) -> list[Term]:
        own = self.declare(binder.children[1], names) if binder else ()
        names = (*names, *own)
        subject = subject if isinstance(subject, Term) else self.type(subject, names)
        return [_for_all(own, each) for each in self.predicates(subject, bound, names)]

    def where(self, node: Any, names: Names) -> tuple[Term, ...]:
        return tuple(
            predicate
            for binder, clause in (each.children for each in node.children)
            for predicate in self.quantified(binder, clause.children[0], clause.children[1], names)
        )

    def leaves(self, node: Any, names: Names) -> list[Term]:
        if node.data == "spelled_out":
            return self.leaves(node.children[1], names)
        if node.data == "implemented":
            return self.predicates(self.type(node.children[0], names), node.children[1], names)
        if node.data == "normalize":
            return [Term(Kind.NORMALIZES_TO, None, self._types(node.children, names))]
        (inner,) = node.children
        known = (
            self.leaves(inner, names) if inner.data == "implemented" else [self.type(inner, names)]
        )
        if len(known) > 1:
            raise self.error(inner, "`FromEnv` takes a bound without a binding")
        return [Term(Kind.FROM_ENV, None, tuple(known))]

    def whole_goal(self, node: Any) -> Term:
        """Each `?X` in it is to be inferred."""
        unknowns = (each for each in node.iter_subtrees_topdown() if each.data == "unknown")
        names = tuple(dict.fromkeys(each.children[0].value for each in unknowns))
        goal = self.goal(node, names)
        return Term(Kind.EXISTS, names, (goal,)) if names else goal

    def goal(self, node: Any, names: Names) -> Term:
        match node.data:
            case "conjunction":
                goals = [self.goal(each, names) for each in node.children]
            case "equal":
                return Term(Kind.EQUAL, None, self._types(node.children, names))
            case "negation":
                return Term(Kind.NOT, None, (self.goal(node.children[0], names),))
            case "exists" | "forall":
                own = self.declare(node.children[-2], names)
                body = self.goal(node.children[-1], (*names, *own))
                kind = Kind.EXISTS if node.data == "exists" else Kind.FORALL
                return Term(kind, own, (body,)) if own else body
            case "assuming":
                written, body = node.children
                hypotheses = (h for each in written.children for h in self._hypotheses(each, names))
                return Term(Kind.ASSUMING, None, (all_of(*hypotheses), self.goal(body, names)))
            case _:
                goals = self.leaves(node, names)
        return goals[0] if len(goals) == 1 else all_of(*goals)

    def _hypotheses(self, node: Any, names: Names) -> Iterator[Term]:
        own: Names = ()
        if node.data == "quantified_hypothesis":
            own, node = self.declare(node.children[1], names), node.children[2]
        head, *written = node.children
        conditions = [self.goal(each, (*names, *own)) for each in written]
        for leaf in self.leaves(head, (*names, *own)):
            yield _for_all(own, Term(Kind.CLAUSE, None, (leaf, *conditions)) if written else leaf)


def _for_all(names: Names, body: Term) -> Term:
    return Term(Kind.FORALL, names, (body,)) if names else body
