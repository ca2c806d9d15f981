"""Which traits can be trait objects."""

from newsolver.logic.rust_items.items import ConstantItem, Crate, FunctionItem
from newsolver.logic.rust_items.traits import SELF, SIZED, STD, Trait, self_type
from newsolver.logic.rust_rules.elaboration import elaborated, supertraits
from newsolver.logic.rust_rules.objects import identity, names_self
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import ALIASES, GAPS, Kind, Term, implemented


def dyn_obstacle(name: str, crate: Crate) -> str | None:
    """Why there can be no `dyn` of the trait, if there cannot."""
    above = supertraits(identity(crate.traits[name]), crate.traits.__getitem__)
    traits = [crate.traits[body_of(each).name] for each in above]
    for trait in traits:
        if trait.name == SIZED:
            asker = next((e.name for e in traits if implemented(SIZED, SELF) in e.where), name)
            who = "it" if asker == name else f"its supertrait `{asker.removeprefix(STD)}`"
            return f"{who} requires `Self: Sized`"
        if obstacle := _in_members(trait, crate) or _in_bounds(trait):
            return obstacle
    return None


def _in_bounds(trait: Trait) -> str | None:
    name = trait.name.removeprefix(STD)
    predicates = [each for each in trait.where if each.args]
    for declared in trait.associated_types:
        if declared.name not in trait.sized_only:
            if declared.parameters:
                return f"`{name}::{declared.name}` is generic"
            predicates += declared.bounds
    for predicate in map(body_of, predicates):
        trait_ref = predicate.args[0] if predicate.kind is Kind.PROJECTS_TO else predicate
        is_bound = predicate.kind in (Kind.IMPLEMENTED, Kind.PROJECTS_TO)
        if is_bound and any(map(names_self, trait_ref.args[1:])):
            return f"`{name}` uses `Self` as a type argument"
    return None


def _in_members(trait: Trait, crate: Crate) -> str | None:
    for name, member in crate.trait_item(trait.name).members.all():
        if isinstance(member, ConstantItem):
            return f"it has the constant `{name}`"
        if isinstance(member, FunctionItem) and (problem := _in_method(member, crate)):
            return f"its function `{name}` {problem}"
    return None


def needs_sized_self(method: FunctionItem, crate: Crate) -> bool:
    return implemented(SIZED, SELF) in elaborated(method.generics.where, crate.traits.__getitem__)


def _in_method(method: FunctionItem, crate: Crate) -> str | None:
    if needs_sized_self(method, crate):
        return None
    if not method.has_self:
        return "has no `self`"
    if not _is_dispatchable(method.inputs[0].term):
        return "takes `self` in a way that cannot find the object's methods"
    if any(name[0] != "'" for name in method.generics.own_names):
        return "is generic"
    if any(names_self(each.term) for each in (*method.inputs[1:], method.output)):
        return "names `Self` in its signature"
    if method.returns_opaque:
        return "returns `impl Trait`"
    if any(_restricts_self(each.term, crate) for each in method.generics.own_where):
        return "names `Self` in a where-clause"
    return None


def _is_dispatchable(receiver: Term) -> bool:
    while receiver.name == f"{STD}Pin":
        receiver = receiver.args[0]
    is_pointer = receiver.name in ("&", "&mut", f"{STD}Box", f"{STD}Rc", f"{STD}Arc")
    pointee = receiver.args[0] if is_pointer else receiver
    return pointee is SELF or bool(receiver.flags & (GAPS | ALIASES))


def _restricts_self(predicate: Term, crate: Crate) -> bool:
    body = body_of(predicate)
    is_auto = body.kind is Kind.IMPLEMENTED and crate.traits[body.name].auto
    if body.kind is Kind.OUTLIVES or (is_auto and self_type(body) is SELF):
        return False
    return names_self(body)
