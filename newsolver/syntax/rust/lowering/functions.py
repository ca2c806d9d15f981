"""Signatures: elided and late-bound lifetimes, `impl Trait` and `async`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from newsolver.logic.rust_items.items import ConstantItem, FunctionItem, Generics, Written
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import FUTURE, SIZED, Alias, AssociatedType, Signature
from newsolver.logic.rust_rules.implied_bounds import constrained_by
from newsolver.logic.types.binders import bound_over
from newsolver.logic.types.terms import (
    PARAMETERS,
    STATIC,
    Kind,
    Term,
    all_of,
    implemented,
    leaves,
    parameter,
    projects_to,
    substitute,
)
from newsolver.syntax.rust.lowering.anonymous import ConstantLowering
from newsolver.syntax.rust.lowering.context import Context, only_region
from newsolver.syntax.rust.lowering.types import anonymous_lifetime
from newsolver.syntax.rust.parsing import tree

#: Stands for an `impl Trait` while its bounds are read, as they decide what it captures.
_UNNAMED = parameter("impl")


@dataclass
class Owner:
    """The trait or the impl that a member stands in. A free item has an empty one."""

    context: Context
    generics: Generics | None = None
    #: For a trait, its name, and where the `impl Trait`s of its methods become associated types.
    trait: str | None = None
    associated_types: list[AssociatedType] = field(default_factory=list)
    #: The opaque type of each of those, where the method has a body.
    defaults: dict[str, Term] = field(default_factory=dict)


class FunctionLowering(ConstantLowering):
    def value_item(
        self, name: str, written: tree.Function | tree.Constant, owner: Owner
    ) -> FunctionItem | ConstantItem:
        if isinstance(written, tree.Function):
            return self.function_item(name, written, owner)
        return self.constant_item(name, written, owner)

    def constant_item(self, name: str, written: tree.Constant, owner: Owner) -> ConstantItem:
        context = replace(owner.context, elide=lambda: STATIC)
        of = Written(self.type(written.type, context), written.type.span)
        shared = written.keyword == "static" and not written.attribute("thread_local")
        item = ConstantItem(name, written.span, Generics(parent=owner.generics), of, shared)
        item.has_body, item.is_static = written.body is not None, written.keyword != "const"
        item.private_to = _private_to(written, owner)
        if written.body:
            self.bodies.append((item, written.body, context))
        return item

    def constants_in(self, written: tree.Generics, context: Context, generics: Generics) -> None:
        declared = [(each.name, each.const_type) for each in written.parameters if each.const_type]
        generics.constants = tuple(name for name, _ in declared)
        generics.constant_types = tuple(self.type(each, context) for _, each in declared)

    def function_item(self, name: str, written: tree.Function, owner: Owner) -> FunctionItem:
        context = owner.context.inside(written.generics)
        where = self.where_clauses(written.generics, context)
        lifetimes = [each.name for each in written.generics.parameters if each.is_lifetime]
        types = [each.name for each in written.generics.parameters if not each.is_lifetime]
        declared_types = len(types)
        inputs, output_region = self._inputs(written, owner, context, lifetimes, types, where)
        outer = owner.generics.names if owner.generics else ()
        opaques = _Opaques(self, name, written, owner, (*outer, *lifetimes, *types), where)
        output_context = replace(context, elide=lambda: output_region, impl_trait=opaques.of_bounds)
        awaited = Written(self.type(written.output, output_context), written.output.span)
        output = Written(opaques.future(awaited), awaited.span) if written.is_async else awaited

        late = _late_bound(lifetimes, where, inputs, output)
        generics = Generics(
            (*(n for n in lifetimes if n not in late), *types), tuple(where), owner.generics
        )
        self.constants_in(written.generics, context, generics)
        pointer = Term(
            Kind.FUNCTION, written.qualifiers, tuple(each.term for each in (*inputs, output))
        )
        signature = Signature(
            generics.names, generics.where, bound_over([*map(parameter, late)], pointer)
        )
        context.scope.unit.signatures[name] = signature
        item = FunctionItem(
            name, written.span, generics, late, inputs, output, signature, written.has_self
        )
        item.anonymous, item.variadic = len(types) - declared_types, written.variadic
        item.returns_opaque = written.is_async or written.returns_impl
        item.opaques, item.assumes = tuple(opaques.defined), tuple(opaques.assumed)
        item.needs_cpu_features = (
            bool(written.attribute("target_feature")) and not written.qualifiers
        )
        item.awaited = awaited if written.is_async else None
        item.is_const, item.private_to = written.is_const, _private_to(written, owner)
        item.has_body = written.body is not None
        if written.body:
            self.bodies.append((item, written.body, context))
        return item

    def _inputs(
        self,
        written: tree.Function,
        owner: Owner,
        context: Context,
        lifetimes: list[str],
        types: list[str],
        where: list[Written],
    ) -> tuple[tuple[Written, ...], Term | None]:
        """Also the lifetime for the output's elided ones. New parameters join the lists."""
        taken = len(owner.generics.names) if owner.generics else 0
        elide = partial(anonymous_lifetime, lifetimes, taken)

        def anonymous_type(bounded: tree.BoundedType, inside: Context) -> Term:
            name = inside.scope.unit.sources.excerpt(bounded.span)
            types.append(f"{name}#{len(types)}" if name in types else name)
            own = parameter(types[-1])
            aside = replace(inside, used_regions=None)
            where.extend(self.own_bounds(own, bounded.bounds, aside, bounded.span))
            return own

        inputs, used = [], []
        for each in written.inputs:
            used.append(list[Term]())
            inside = replace(context, elide=elide, used_regions=used[-1], impl_trait=anonymous_type)
            inputs.append(Written(self.type(each, inside), each.span))
        borrows_self = written.has_self and used[0] and _has_reference(written.inputs[0])
        return tuple(inputs), used[0][0] if borrows_self else only_region(used[written.has_self :])

    def own_bounds(
        self, subject: Term, bounds: list[tree.Bound], context: Context, span: Span
    ) -> Iterator[Written]:
        """Those of a type that is `Sized` unless they say otherwise."""
        if self.is_sized_by_default(bounds, context):
            yield Written(implemented(SIZED, subject), span)
        yield from self.predicates(subject, bounds, context)


def _private_to(member: tree.Item, owner: Owner) -> str:
    context = owner.context
    return "" if member.public or context.self_trait else context.scope.module(member.reach).prefix


def _has_reference(written: tree.Type) -> bool:
    if isinstance(written, tree.Path) and (arguments := written.segments[-1].arguments):
        return any(map(_has_reference, arguments.types))
    return isinstance(written, tree.Compound) and written.kind is Kind.POINTER


def _late_bound(
    lifetimes: list[str], where: list[Written], inputs: tuple[Written, ...], output: Written
) -> tuple[str, ...]:
    """The lifetimes that are chosen at each call, and so are no part of the function's type."""
    if not lifetimes:
        return ()
    early = set(leaves(all_of(*(each.term for each in where)), PARAMETERS))
    given = set(constrained_by(all_of(*(each.term for each in inputs))))
    early.update(each for each in leaves(output.term, PARAMETERS) if each not in given)
    return tuple(name for name in lifetimes if parameter(name) not in early)


class _Opaques:
    """The `impl Trait`s of one function's output."""

    def __init__(
        self,
        lowering: FunctionLowering,
        function: str,
        written: tree.Function,
        owner: Owner,
        in_scope: tuple[str, ...],
        where: list[Written],
    ) -> None:
        self._lowering, self._function, self._written = lowering, function, written
        self._owner, self._in_scope, self._where = owner, in_scope, where
        self._unit = owner.context.scope.unit
        self._count = 0
        self.defined: list[Term] = []
        self.assumed: list[Term] = []

    def of_bounds(self, written: tree.BoundedType, context: Context) -> Term:
        listed = [each for each in written.bounds if isinstance(each, tree.Captures)]
        regions = [
            self._lowering.region(each, context, each.span) for c in listed for each in c.lifetimes
        ]
        in_a_trait = self._owner.context.self_trait is not None
        captures_all = not listed and (self._unit.edition >= 2024 or in_a_trait)
        bounds = self._lowering.own_bounds(_UNNAMED, written.bounds, context, written.span)
        return self._new((each.term for each in bounds), None if captures_all else regions)

    def future(self, awaited: Written) -> Term:
        output = Term(Kind.PROJECTION, (FUTURE, "Output"), (_UNNAMED,))
        traits = implemented(SIZED, _UNNAMED), implemented(FUTURE, _UNNAMED)
        return self._new((*traits, projects_to(output, awaited.term)), None)

    def _where_about(self, captured: tuple[str, ...]) -> tuple[Term, ...]:
        outer = self._owner.generics.where if self._owner.generics else ()
        where = (*outer, *(each.term for each in self._where))
        return tuple(e for e in where if all(p.name in captured for p in leaves(e, PARAMETERS)))

    def _new(self, unread_bounds: Iterable[Term], regions: list[Term] | None) -> Term:
        """It captures all types, and `regions` with those that its bounds name; `None` is all."""
        suffix = f"::{{opaque#{self._count}}}"
        self._count += 1
        # An `impl Trait` inside the bounds is numbered after this one.
        bounds, owner = list(unread_bounds), self._owner
        named = {*leaves(all_of(*bounds), PARAMETERS), *(regions or ())}
        captured = tuple(
            name
            for name in self._in_scope
            if regions is None or name[0] != "'" or parameter(name) in named
        )
        opaque = Term(Kind.OPAQUE, self._function + suffix, tuple(map(parameter, captured)))
        if self._written.body:
            own = tuple(substitute(each, {_UNNAMED: opaque}) for each in bounds)
            self._unit.aliases[opaque.name] = Alias(
                opaque.name, captured, self._where_about(captured), own
            )
            self.defined.append(opaque)
        if not owner.trait or not owner.generics:
            if self._written.body:
                return opaque
            return owner.context.unmodelled(self._written.span, "`impl Trait` without a body")
        name = self._written.name + suffix
        projection = Term(
            Kind.PROJECTION, (owner.trait, name), tuple(map(parameter, self._in_scope))
        )
        own = tuple(substitute(each, {_UNNAMED: projection}) for each in bounds)
        own_names = self._in_scope[len(owner.generics.names) :]
        where = tuple(each.term for each in self._where)
        owner.associated_types.append(AssociatedType(name, own_names, own, where))
        if self._written.body:
            owner.defaults[name] = opaque
            self.assumed.append(projects_to(projection, opaque))
        return projection
