"""`dyn Trait` to a term."""

from newsolver.logic.binders import body_of, mentions, under_binder
from newsolver.logic.elaboration import elaborated
from newsolver.logic.objects import dynamic
from newsolver.logic.terms import STATIC, Kind, Term, all_of, parameter, well_formed
from newsolver.logic.traits import SELF, Trait, self_type
from newsolver.syntax.rust.lowering.bounds import BoundLowering
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.types import parameter_names
from newsolver.syntax.rust.parsing import tree

#: Stands for the type behind the object while its bounds are read.
_ERASED = parameter("dyn")


class ObjectLowering(BoundLowering):
    def __init__(self) -> None:
        super().__init__()
        self._outlines: dict[str, Trait] = {}

    def object_type(self, written: tree.BoundedType, context: Context, region: Term | None) -> Term:
        if not written.keyword and context.scope.unit.edition >= 2021:
            return context.gap(written.span, "a trait is no type without `dyn`")
        stated = [each.term for each in self.predicates(_ERASED, written.bounds, context)]
        if unknown := next((each for each in stated if each.kind is Kind.GAP), None):
            return unknown
        traits = [each for each in stated if body_of(each).kind is Kind.IMPLEMENTED]
        autos = [each for each in traits if self._is_auto(body_of(each).name)]
        principals = [each for each in traits if each not in autos]
        if principals[1:] or not traits or any(self_type(each) is not _ERASED for each in stated):
            return context.gap(written.span, "a trait object has one trait, beside auto traits")
        implied = elaborated(principals, self._outline, only_self=True)
        # A written value wins over one that a supertrait gives.
        values = {
            under_binder(each, lambda body: well_formed(body.args[0])): each
            for each in (*implied, *stated)
            if body_of(each).kind is Kind.PROJECTS_TO and not _names_the_object(body_of(each))
        }
        named = {body_of(each).args[0].name for each in values.values()}
        if missing := [name for name in self._associated_types(implied) if name not in named]:
            return context.gap(written.span, f"this trait object leaves out `{missing[0][1]}`")
        if principals and _names_the_object(body_of(principals[0])):
            return context.gap(
                written.span, "a type argument of this trait object defaults to `Self`"
            )
        regions = [each.args[1] for each in (*stated, *implied) if each.kind is Kind.OUTLIVES]
        if STATIC in regions and not any(each.kind is Kind.OUTLIVES for each in stated):
            regions = [STATIC]
        otherwise = STATIC if context.holes is None else None
        region = next(iter(regions), None) or region or otherwise or context.hole("'_")
        return dynamic(region, next(iter(principals), None), [*values.values(), *autos])

    def _is_auto(self, trait: str) -> bool:
        item = self.trait_definitions[trait].syntax
        return isinstance(item, tree.Trait) and item.auto

    def _outline(self, name: str) -> Trait:
        """The trait with its supertraits alone. Its other parts may mention this very object."""
        if name not in self._outlines:
            definition = self.trait_definitions[name]
            names, context = parameter_names(definition), self.context_of(definition)
            self._outlines[name] = Trait(name, names)
            clauses = (
                clause
                for clause in definition.syntax.generics.clauses
                if isinstance(clause.subject, tree.Path) and clause.subject.lone_name == SELF.name
            )
            where = tuple(each.term for clause in clauses for each in self.clause(clause, context))
            self._outlines[name] = Trait(name, names, where)
        return self._outlines[name]

    def _associated_types(self, implied: list[Term]) -> list[tuple[str, str]]:
        """Those that an object with these supertraits has to give."""
        found = []
        for trait_ref in map(body_of, implied):
            if trait_ref.kind is Kind.IMPLEMENTED:
                definition = self.trait_definitions[trait_ref.name]
                assert isinstance(definition.syntax, tree.Trait)
                found += [
                    (trait_ref.name, member.name)
                    for member in definition.syntax.members
                    if isinstance(member, tree.TypeAlias)
                    and not member.generics.parameters
                    and not self.needs_sized_self(member, self.context_of(definition))
                ]
        return found


def _names_the_object(predicate: Term) -> bool:
    """Elsewhere than as its self type."""
    others = predicate.args[1:]
    if predicate.kind is Kind.PROJECTS_TO:
        others += predicate.args[0].args[1:]
    return mentions(all_of(*others), (_ERASED,))
