"""chalk's predicates and goals as terms."""

from collections.abc import Iterator

from newsolver.logic.types.terms import Kind, Term, all_of, outlives
from newsolver.syntax.chalk.types import Names, Types
from newsolver.syntax.grammars import Parsed

_ABOUT_EITHER = {"FromEnv": Kind.FROM_ENV, "WellFormed": Kind.WELL_FORMED}
_UNMODELLED = {"Subtype": "`Subtype` and variance", "DownstreamType": "chalk's `compatible` mode"}


class Terms(Types):
    def bounds(self, subject: Term, node: Parsed, names: Names) -> Iterator[Term]:
        for binder, bound in (each.children for each in node.children):
            own = self._bound_by(binder, names)
            predicates = self.predicates(subject, bound, (*names, *own))
            yield from (_for_all(own, each) for each in predicates)

    def where(self, node: Parsed, names: Names) -> tuple[Term, ...]:
        found: list[Term] = []
        for binder, clause in (each.children for each in node.children):
            own = self._bound_by(binder, names)
            found += (_for_all(own, each) for each in self.leaves(clause, (*names, *own)))
        return tuple(found)

    def _bound_by(self, binder: Parsed, names: Names) -> Names:
        return self.declare(binder.children[1].children, names) if binder else ()

    def leaves(self, node: Parsed, names: Names) -> list[Term]:
        first, *rest = node.children
        match node.data:
            case "spelled_out":
                return self.leaves(rest[0], names)
            case "implemented":
                return self.predicates(self.type(first, names), rest[0], names)
            case "outlives":
                return [outlives(self.argument(first, names), self.argument(rest[0], names))]
            case "normalize":
                sides = self.type(first, names), self.type(rest[0], names)
                return [Term(Kind.NORMALIZES_TO, None, sides)]
        return [self._predicate(first, rest, names)]

    def _predicate(self, word: Parsed, written: list[Parsed], names: Names) -> Term:
        if word in _UNMODELLED:
            raise self.unsupported(word, _UNMODELLED[word])
        inner, is_a_bound = written[0], written[0].data == "implemented"
        if word == "ObjectSafe" and len(written) == 1 and inner.data == "named":
            return Term(Kind.DYN_COMPATIBLE, self.trait_named(inner.children[0]).name)
        known = self.leaves(inner, names) if is_a_bound else [self.type(inner, names)]
        if len(known) > 1:
            raise self.error(inner, f"`{word}` takes a bound without a binding")
        if word in _ABOUT_EITHER and len(written) == 1:
            return Term(_ABOUT_EITHER[word], None, tuple(known))
        if len(written) > 1 or word == "ObjectSafe" or is_a_bound != (word == "LocalImplAllowed"):
            raise self.error(inner, f"`{word}` cannot be said of this")
        return Term(Kind.LOCALITY, word.value, tuple(known))

    def whole_goal(self, node: Parsed) -> Term:
        """Each `?X` in it is to be inferred."""
        unknowns = (each for each in node.iter_subtrees_topdown() if each.data == "unknown")
        names = tuple(dict.fromkeys(each.children[0].value for each in unknowns))
        goal = self.goal(node, names)
        return Term(Kind.EXISTS, names, (goal,)) if names else goal

    def goal(self, node: Parsed, names: Names) -> Term:
        match node.data:
            case "conjunction":
                goals = [self.goal(each, names) for each in node.children]
            case "equal":
                left, right = (self.argument(each, names) for each in node.children)
                if left.is_region != right.is_region:
                    raise self.error(node, "a lifetime cannot equal a type")
                return Term(Kind.EQUAL, None, (left, right))
            case "negation":
                return Term(Kind.NOT, None, (self.goal(node.children[0], names),))
            case "compatible":
                raise self.unsupported(node, _UNMODELLED["DownstreamType"])
            case "exists" | "forall":
                own = self.declare(node.children[-2].children, names)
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

    def _hypotheses(self, node: Parsed, names: Names) -> Iterator[Term]:
        if node.data == "mode":
            raise self.unsupported(node, f"chalk's `{node.children[0].lower()}` mode")
        own: Names = ()
        if node.data == "quantified_hypothesis":
            own, node = self.declare(node.children[1].children, names), node.children[2]
        head, *written = node.children
        conditions = [self.goal(each, (*names, *own)) for each in written]
        for leaf in self.leaves(head, (*names, *own)):
            yield _for_all(own, Term(Kind.CLAUSE, None, (leaf, *conditions)) if written else leaf)


def _for_all(names: Names, body: Term) -> Term:
    return Term(Kind.FORALL, names, (body,)) if names else body
