"""Which method or associated item a name means for a type."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from newsolver.checking.bodies.state import Inference
from newsolver.checking.session import Cause
from newsolver.logic.rust_items.bodies import Associated, Name
from newsolver.logic.rust_items.items import ConstantItem, FunctionItem, ImplItem
from newsolver.logic.rust_items.traits import (
    STD,
    bind,
    instantiated,
    is_local,
    outer_shape,
    self_type,
)
from newsolver.logic.rust_rules.elaboration import supertraits
from newsolver.logic.rust_rules.locality import is_local_type
from newsolver.logic.rust_rules.objects import bounds_of, identity
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    NUMBER_VARIABLE_KINDS,
    VARIABLE_KINDS,
    Kind,
    Term,
    gap,
    reference,
    substitute,
    well_formed,
)

_INTO_ITERATOR = f"{STD}IntoIterator"


class Candidate(NamedTuple):
    member: FunctionItem | ConstantItem
    #: An inherent impl; a bound that a where-clause or a trait object gives; or a trait's name.
    source: ImplItem | Term | str

    @property
    def trait(self) -> str | None:
        if isinstance(self.source, ImplItem):
            return None
        return self.source if isinstance(self.source, str) else str(body_of(self.source).name)


class Pick(NamedTuple):
    candidate: Candidate
    #: How many dereferences lead to it, and the type of the receiver after those and any `&`.
    derefs: int
    receiver: Term


class Instance(NamedTuple):
    """A candidate's impl or trait, with variables for its parameters."""

    values: dict[Term, Term]
    self_type: Term
    conditions: list[Term]


def instance_of(body: Inference, source: ImplItem | Term | str) -> Instance:
    table = body.table
    if isinstance(source, ImplItem):
        values = table.fresh_for(source.generics.names)
        of = substitute(source.self_type.term, values)
        return Instance(values, of, instantiated(source.generics.where, values))
    trait = body.crate.traits[source if isinstance(source, str) else body_of(source).name]
    if isinstance(source, Term):
        arguments = table.for_some(source).args
        return Instance(bind(trait.parameters, arguments), arguments[0], [])
    values = table.fresh_for(trait.parameters)
    trait_ref = substitute(identity(trait), values)
    return Instance(values, trait_ref.args[0], [trait_ref])


def _plainly_refuses(method: FunctionItem | ConstantItem, receiver: Term) -> bool:
    """As `&self` refuses what is no reference. Nothing need be inferred to see that."""
    if isinstance(method, ConstantItem) or receiver.kind in VARIABLE_KINDS:
        return False
    given, wanted = outer_shape(receiver), outer_shape(method.inputs[0].term)
    return bool(given and wanted and given != wanted)


@lru_cache(maxsize=1_000)
def _bounds_that_may_be_about(of: Term, env: Term) -> list[Term]:
    stated = (each for each in env.args if body_of(each).kind is Kind.IMPLEMENTED)
    return [e for e in stated if self_type(e) is of or self_type(e).kind is Kind.PROJECTION]


class Lookup:
    """`steps` are the types to look at: for a method, the receiver's and what it derefs to."""

    def __init__(self, body: Inference, name: Name, steps: Sequence[Term], is_method: bool) -> None:
        assert isinstance(name.meaning, Associated)
        self._body, self._node, self._name = body, name, name.meaning.name
        self._steps, self._is_method = steps, is_method
        self._cause = Cause("the lookup of", name.span)
        #: The last condition that ruled out a candidate of the right type.
        self._unmet: Term | None = None

    def pick(self) -> Pick | None:
        """`None` once an error has been reported."""
        body = self._body
        inherent = [each for of in self._steps for each in self._inherent(of)]
        of_traits = list(self._of_traits_in_scope())
        visible = [each for each in inherent if body.sees(each.member.private_to)]
        # Using a private member is an error of privacy, which is not looked for.
        for groups in ((visible, of_traits), (inherent if visible != inherent else [],)):
            for derefs, of in enumerate(self._steps):
                for receiver in self._receivers(of):
                    for candidates in groups:
                        if applying := [e for e in candidates if self._applies(e, receiver)]:
                            return self._picked(applying, derefs, receiver)
        self._refuse_if_left_out(self._steps)
        if (feature := body.crate.doubts.library) and not all(map(_is_own, self._steps)):
            raise self._unknown(f"{feature} may give")
        if self._node.traits.incomplete:
            raise self._unknown("an unknown import may give")
        self._report_none()
        return None

    def _picked(self, applying: list[Candidate], derefs: int, receiver: Term) -> Pick | None:
        body, is_inherent = self._body, applying[0].trait is None
        self._refuse_if_left_out(self._steps[:derefs] if is_inherent else self._steps)
        if self._node.traits.incomplete and receiver is not self._steps[0] and not is_inherent:
            # A method of an unknown trait could have been picked at an earlier step.
            problem = f"`{self._name}`, which an unknown import may give"
            body.goals.unknown_assumption = gap(
                self._name, problem, body.session.place(self._node.span)
            )
        chosen = self._only(applying)
        return chosen and Pick(chosen, derefs, receiver)

    def _receivers(self, of: Term) -> Iterator[Term]:
        yield of
        if self._is_method:
            region = self._body.table.fresh_region()
            yield from (reference(of, region), reference(of, region, mutable=True))
            if of.kind is Kind.POINTER and of.name == "*mut":
                yield Term(of.kind, "*const", of.args)

    def _member(self, owner: ImplItem | str) -> FunctionItem | ConstantItem | None:
        item = owner if isinstance(owner, ImplItem) else self._body.crate.trait_item(owner)
        member = item.members.value(self._name)
        if member is None and not item.members.is_complete:
            raise self._unknown("a macro may define")
        has_self = isinstance(member, FunctionItem) and member.has_self
        return member if has_self or not self._is_method else None

    def _inherent(self, of: Term) -> Iterator[Candidate]:
        body = self._body
        if is_local_type(of):
            own: Sequence[ImplItem] = body.members.inherent.get(of.name, ())
        else:
            own = body.crate.library.inherent_impls(of)
        yield from (Candidate(member, impl) for impl in own if (member := self._member(impl)))
        bounds: Sequence[Term] = ()
        if of.kind is Kind.DYNAMIC and of.name:
            bounds = supertraits(
                bounds_of(body.table.resolve(of))[0], body.session.lookup.declared_trait
            )
        elif of.kind is Kind.PLACEHOLDER:
            stated = _bounds_that_may_be_about(of, body.goals.env)
            bounds = [each for each in stated if self._is_about(each, of)]
        for bound in bounds:
            if member := self._member(body_of(bound).name):
                yield Candidate(member, bound)
            elif body.crate.library.may_lack(body_of(bound).name, self._name):
                raise self._left_out()

    def _is_about(self, bound: Term, of: Term) -> bool:
        subject = self_type(bound)
        if subject.kind is not Kind.PROJECTION or bound.kind is Kind.BINDER:
            return subject is of
        with self._body.goals.probe():
            return self._body.goals.normal_form(subject, self._cause) is of

    def _of_traits_in_scope(self) -> Iterator[Candidate]:
        body = self._body
        for trait in (
            *body.members.traits.get(self._name, ()),
            *body.crate.library.traits_with(self._name),
        ):
            if trait in self._node.traits.names and (member := self._member(trait)):
                yield Candidate(member, trait)

    def _applies(self, candidate: Candidate, receiver: Term) -> bool:
        body, member = self._body, candidate.member
        if self._is_method:
            is_hidden = candidate.source == _INTO_ITERATOR and _hides_into_iter(body, receiver)
            if is_hidden or _plainly_refuses(member, receiver):
                return False
        with body.goals.probe():
            values, wanted, conditions = instance_of(body, candidate.source)
            if self._is_method and isinstance(member, FunctionItem):
                values |= body.table.fresh_for((*member.generics.own_names, *member.late))
                wanted = body.written_with(member.inputs[0].term, values)
                if candidate.trait is None and member.output.term.kind is Kind.PROJECTION:
                    conditions.append(well_formed(body.written_with(member.output.term, values)))
            if not body.relate(receiver, wanted, self._node.span, at_once=True):
                return False
            if body.goals.settle(conditions, self._cause) is not None:
                return True
            unmet = (each for each in conditions if not body.goals.may_hold(each, None))
            self._unmet = self._unmet or next(map(body.table.resolve, unmet), None)
            return False

    def _only(self, applying: list[Candidate]) -> Candidate | None:
        """Several bounds of one trait leave the choice to the solver."""
        if len({(each.member, each.source) for each in applying}) == 1:
            return applying[0]
        traits = {each.trait for each in applying}
        if len(traits) == 1 and (trait := traits.pop()):
            return Candidate(applying[0].member, trait)
        self._body.error(self._node.span, "E0034", f"several items named `{self._name}` apply")
        return None

    def _refuse_if_left_out(self, steps: Sequence[Term]) -> None:
        """The real library may have a member of this name that would be picked."""
        body, library = self._body, self._body.crate.library
        if not library.may_lack_anywhere(self._name):
            return
        traits = [each for each in self._node.traits.names if library.may_lack(each, self._name)]
        for of in steps:
            if library.may_lack(of, self._name):
                raise self._left_out()
            for trait in traits:
                with body.goals.probe():
                    _, subject, conditions = instance_of(body, trait)
                    fits = body.table.unify(subject, of)
                    if fits and body.goals.settle(conditions, None) is not None:
                        raise self._left_out()

    def _unknown(self, why: str) -> Exception:
        return self._body.session.unsupported(self._node.span, f"`{self._name}`, which {why}")

    def _left_out(self) -> Exception:
        construct = f"the standard library's `{self._name}` for `{self._body.text(self._steps[0])}`"
        return self._body.session.unsupported(self._node.span, construct)

    def _report_none(self) -> None:
        body, of = self._body, self._steps[0]
        if body.has_error(*self._steps):
            return
        if of.kind in NUMBER_VARIABLE_KINDS and self._is_method:
            default = Term(Kind.SCALAR, "i32" if of.kind is Kind.INTEGER_VARIABLE else "f32")
            if body.crate.library.may_lack(default, self._name) or list(self._inherent(default)):
                message = f"cannot call `{self._name}` on a number of unknown type"
                body.error(self._node.span, "E0689", message)
                return
        what = "method" if self._is_method else "associated item"
        why = "there is one, but only for types that meet this goal" if self._unmet else None
        others = (each.source for step in self._steps for each in self._inherent(step))
        if not why and (other := next((e for e in others if isinstance(e, ImplItem)), None)):
            why = f"there is one only for `{body.text(other.self_type.term)}`"
        message = f"no {what} named `{self._name}` found for `{body.text(of)}`"
        body.error(self._node.span, "E0599", message, self._unmet, why, self._steps)


def _is_own(of: Term) -> bool:
    is_own_adt = of.kind is Kind.ADT and is_local(of.name)
    return is_own_adt or of.kind is Kind.PLACEHOLDER or of.name in ("&", "&mut")


def _hides_into_iter(body: Inference, receiver: Term) -> bool:
    """Older editions keep `.into_iter()` by reference for arrays and boxed slices."""
    if receiver.name == f"{STD}Box" and body.table.shallow(receiver.args[0]).kind is Kind.SLICE:
        return body.crate.edition < 2024
    return receiver.kind is Kind.ARRAY and body.crate.edition < 2021
