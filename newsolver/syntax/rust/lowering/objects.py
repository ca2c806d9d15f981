"""`dyn Trait` to a term."""

from functools import partial

from newsolver.logic.rust_items.traits import SELF, Trait, bind, self_type
from newsolver.logic.rust_rules.elaboration import elaborated
from newsolver.logic.rust_rules.objects import dynamic, identity
from newsolver.logic.types.binders import body_of, mentions, under_binder
from newsolver.logic.types.terms import (
    ERROR,
    STATIC,
    Kind,
    Term,
    all_of,
    parameter,
    substitute,
    well_formed,
)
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
        slips = len(context.scope.unit.slips)
        stated = [each.term for each in self.predicates(_ERASED, written.bounds, context)]
        if context.scope.unit.goes_past_slips and context.scope.unit.slips[slips:]:
            return ERROR
        if unknown := next((each for each in stated if each.kind is Kind.GAP), None):
            return unknown
        traits = [each for each in stated if body_of(each).kind is Kind.IMPLEMENTED]
        autos = [each for each in traits if self._is_auto(body_of(each).name)]
        principals = [each for each in traits if each not in autos]
        if principals[1:] or not traits or any(self_type(each) is not _ERASED for each in stated):
            return context.gap(written.span, "a trait object has one trait, beside auto traits")
        implied = elaborated(principals, self.outline_of, only_self=True)
        values = self._object_values(principals, stated)
        named = {body_of(each).args[0].name for each in values}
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
        return dynamic(region, next(iter(principals), None), [*values, *dict.fromkeys(autos)])

    def _object_values(self, principals: list[Term], stated: list[Term]) -> list[Term]:
        """Two that supertraits give stay two even if they become equal, so that all objects of a
        trait have the same form. A written value wins over those."""
        given: list[Term] = []
        for principal in principals:
            trait = self.outline_of(body_of(principal).name)
            for each in elaborated([identity(trait)], self.outline_of, only_self=True):
                if body_of(each).kind is Kind.PROJECTS_TO:
                    given.append(under_binder(principal, partial(_applied, each, trait)))
        written = {_subject(e): e for e in stated if body_of(e).kind is Kind.PROJECTS_TO}
        values = (*(each for each in given if _subject(each) not in written), *written.values())
        return [each for each in values if not _names_the_object(body_of(each))]

    def _is_auto(self, trait: str) -> bool:
        item = self.trait_definitions[trait].syntax
        return isinstance(item, tree.Trait) and item.auto

    def outline_of(self, name: str) -> Trait:
        """The trait with its supertraits alone. Its other parts may mention this very object."""
        if name not in self._outlines:
            definition = self.trait_definitions[name]
            names, context = parameter_names(definition), self.context_of(definition)
            self._outlines[name] = Trait(name, names)
            clauses = definition.syntax.generics.clauses_on(SELF.name)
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


def _applied(predicate: Term, trait: Trait, trait_ref: Term) -> Term:
    return substitute(predicate, bind(trait.parameters, trait_ref.args))


def _subject(value: Term) -> Term:
    return under_binder(value, lambda body: well_formed(body.args[0]))


def _names_the_object(predicate: Term) -> bool:
    """Elsewhere than as its self type."""
    others = predicate.args[1:]
    if predicate.kind is Kind.PROJECTS_TO:
        others += predicate.args[0].args[1:]
    return mentions(all_of(*others), (_ERASED,))
