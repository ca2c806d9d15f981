"""Bounds and where-clauses to predicates, and the associated types that bounds let one name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from newsolver.logic.rust_items.items import Written
from newsolver.logic.rust_items.traits import SELF, SIZED, STD, bind
from newsolver.logic.types.binders import bound_as_written, bound_over, mentions
from newsolver.logic.types.terms import (
    ERROR,
    Kind,
    Term,
    implemented,
    outlives,
    parameter,
    projects_to,
    substitute,
    tuple_of,
    well_formed,
)
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.names import Definition
from newsolver.syntax.rust.lowering.types import TypeLowering, parameter_names
from newsolver.syntax.rust.parsing import tree

#: A trait reference, with its definition and the regions that are bound around it.
Opened = tuple[Definition, Term, list[Term]]


class BoundLowering(TypeLowering):
    def __init__(self) -> None:
        super().__init__()
        self.trait_definitions: dict[str, Definition] = {}
        self._closures: dict[Definition, list[Definition]] = {}
        self._naming: set[tuple[int, str]] = set()

    def trait_of(self, path: tree.Path, context: Context) -> Definition | None:
        found = None if path.base else self.resolve(path, context)
        if not found or found.definition.sort != "trait" or found.used < len(path.segments):
            return None
        self.trait_definitions[found.definition.name] = found.definition
        return found.definition

    def with_supertraits(self, trait: Definition) -> list[Definition]:
        """By name alone, so that it can be asked while their arguments are being read."""
        if trait not in self._closures:
            found = [trait]
            for each in found:
                inside = self.context_of(each)
                for bound, _ in inside.bounds_on("Self"):
                    if (above := self.trait_of(bound.path, inside)) and above not in found:
                        found.append(above)
            self._closures[trait] = found
        return self._closures[trait]

    def trait_ref(
        self, path: tree.Path, subject: Term, context: Context, infers: bool = False
    ) -> Term:
        """Without its constraints. It may be a gap."""
        return self._trait_ref(path, subject, context, [], infers)[0]

    def _trait_ref(
        self, path: tree.Path, subject: Term, context: Context, regions: list[Term], infers: bool
    ) -> tuple[Term, Context]:
        """Also the context for its constraints. What `Fn(&T)` binds is added to `regions`."""
        trait, segment = self.trait_of(path, context), path.segments[-1]
        if trait is None:
            found = None if path.base else self.resolve(path, context)
            return self.unknown("trait", path, context, found), context
        given = segment.arguments
        if given and given.parenthesized and len(parameter_names(trait)) == 2:
            written = given.types[0]
            assert isinstance(written, tree.Compound)
            inputs, of_output = self.inputs(written.parts, context, regions)
            if "impl_trait_in_fn_trait_return" in context.scope.unit.features:
                of_output.impl_trait = context.impl_trait
            return implemented(trait.name, subject, tuple_of(*inputs)), of_output
        arguments = self.arguments(trait, segment, context, [subject], infers)
        if isinstance(arguments, Term):
            return arguments, context
        return implemented(trait.name, *arguments), context

    def predicates(
        self,
        subject: Term,
        bounds: Iterable[tree.Bound],
        context: Context,
        outer: Sequence[Term] = (),
    ) -> Iterator[Written]:
        """What `subject: bounds` says, in rustc's order. `outer` are regions bound around it."""
        for bound in bounds:
            if isinstance(bound, tree.Lifetime):
                region = self.region(bound, context, bound.span)
                yield Written(bound_as_written(outer, outlives(subject, region)), bound.span)
            elif isinstance(bound, tree.TraitBound) and not bound.relaxed:
                inner, regions = context.binding(bound.binder)
                regions += outer
                trait_ref, inner = self._trait_ref(bound.path, subject, inner, regions, False)
                if trait_ref is ERROR:
                    # Under a where-clause with an error, no goal is reported.
                    yield Written(implemented(SIZED, ERROR), bound.path.span)
                    continue
                yield Written(bound_as_written(regions, trait_ref), bound.path.span)
                arguments = bound.path.segments[-1].arguments
                for each in arguments.constraints if arguments and trait_ref.args else ():
                    yield from self._constraint(trait_ref, each, inner, regions)

    def _constraint(
        self, trait_ref: Term, written: tree.Constraint, context: Context, regions: list[Term]
    ) -> Iterator[Written]:
        """That of `Trait<Name = Type>` or `Trait<Name: Bounds>`."""
        start: Opened = (self.trait_definitions[trait_ref.name], trait_ref, [])
        projection, own = self._project([start], written.segment, context)
        if projection.kind is Kind.GAP:
            yield Written(projection, written.segment.span)
        elif written.value:
            predicate = projects_to(projection, self.type(written.value, context))
            span = written.segment.span.to(written.value.span)
            yield Written(bound_as_written([*regions, *own], predicate), span)
        else:
            yield from self.predicates(projection, written.bounds, context, [*regions, *own])

    def clause(self, written: tree.Clause, context: Context) -> Iterator[Written]:
        context, regions = context.binding(written.binder)
        if isinstance(written.subject, tree.Lifetime):
            subject = self.region(written.subject, context, written.subject.span)
        else:
            subject = self.type(written.subject, context)
            if not written.bounds:
                yield Written(bound_over(regions, well_formed(subject)), written.subject.span)
        yield from self.predicates(subject, written.bounds, context, regions)

    def where_clauses(self, generics: tree.Generics, context: Context) -> list[Written]:
        """An item's own predicates: `Sized` for each parameter, then its bounds as written.

        A repeated bound stays. rustc asks it again, which shows once the depth has been divided.
        """
        written = [each for clause in generics.clauses for each in self.clause(clause, context)]
        stated = {each.term for each in written}
        sized = (
            Written(implemented(SIZED, parameter(each.name)), each.span)
            for each in generics.parameters
            if not (each.is_lifetime or each.const_type)
            and self.is_sized_by_default((b for b, _ in context.bounds_on(each.name)), context)
        )
        return [*(each for each in sized if each.term not in stated), *written]

    def is_sized_by_default(self, bounds: Iterable[tree.Bound], context: Context) -> bool:
        is_relaxed = any(isinstance(each, tree.TraitBound) and each.relaxed for each in bounds)
        return context.scope.unit.implicitly_sized and not is_relaxed

    def needs_sized_self(self, member: tree.Item, context: Context) -> bool:
        bounds = replace(context, generics=(member.generics,)).bounds_on("Self")
        traits = filter(None, (self.trait_of(bound.path, context) for bound, _ in bounds))
        return any(each.name == SIZED for trait in traits for each in self.with_supertraits(trait))

    # Associated types

    def projection(self, path: tree.Path, context: Context, infers: bool = False) -> Term:
        *before, segment = path.segments
        base = path._replace(segments=before) if before else path.base
        assert base
        if path.trait and not before:
            trait_ref = self.trait_ref(path.trait, self.type(base, context), context)
            if trait_ref is ERROR:
                return ERROR
            if trait_ref.kind is Kind.GAP:
                return Term(Kind.GAP, trait_ref.name._replace(distinct=False))
            starts = [(self.trait_definitions[trait_ref.name], trait_ref, list[Term]())]
        elif isinstance(base, tree.Path) and (name := base.lone_name):
            starts = self._bounds_naming(name, segment.name, context)
            if name == "Self" and (own := context.self_trait) and own.args:
                starts.insert(0, (self.trait_definitions[own.name], own, []))
        else:
            starts = []
        projection, regions = self._project(starts, segment, context, infers)
        if not mentions(projection, regions):
            return projection
        if context.holes is None:
            return context.gap(path.span, "this associated type needs its trait's lifetimes")
        return substitute(projection, {each: context.hole("'_") for each in regions})

    def _bounds_naming(self, subject_name: str, name: str, context: Context) -> list[Opened]:
        """The bounds of a parameter that lead to the type `name`. The others may mention it."""
        is_of_a_trait = subject_name == "Self" and context.self_type is SELF
        if not (subject := SELF if is_of_a_trait else context.parameters.get(subject_name)):
            return []
        bounds = context.bounds_on(subject_name)
        return [e for bound in bounds for e in self._leading_to(name, subject, *bound, context)]

    def _leading_to(
        self, name: str, subject: Term, bound: tree.TraitBound, binder: list[str], context: Context
    ) -> list[Opened]:
        trait, key = self.trait_of(bound.path, context), (id(bound), name)
        if not trait or not any(_declaration(each, name) for each in self.with_supertraits(trait)):
            return []
        if key in self._naming:
            message = f"cycle detected: finding `{name}` means reading this bound, which names it"
            context.slip(bound.path.span, "E0391", message)
            return []
        inner, regions = context.inside(tree.no_generics()).binding([*binder, *bound.binder])
        self._naming.add(key)
        try:
            trait_ref, inner = self._trait_ref(bound.path, subject, inner, regions, False)
            arguments = bound.path.segments[-1].arguments
            for each in arguments.constraints if arguments else ():
                if each.value and _may_name(each.value, name):
                    self.type(each.value, inner)
        finally:
            self._naming.discard(key)
        return [(trait, trait_ref, regions)] if trait_ref.args else []

    def _project(
        self, starts: list[Opened], segment: tree.Segment, context: Context, infers: bool = False
    ) -> tuple[Term, list[Term]]:
        """The projection, from whichever of `starts` and their supertraits declares it."""
        declaring: dict[Term, Opened] = {}
        pending = [(each, frozenset[Definition]()) for each in starts]
        while pending:
            (trait, trait_ref, regions), below = pending.pop()
            if _declaration(trait, segment.name):
                declaring[bound_over(regions, trait_ref)] = trait, trait_ref, regions
            elif trait not in below:
                inside = self.context_of(trait)
                values = bind(parameter_names(trait), trait_ref.args)
                for above, ref, own in self._bounds_naming("Self", segment.name, inside):
                    opened = above, substitute(ref, values), regions + own
                    pending.append((opened, below | {trait}))
        if len(declaring) != 1:
            problem = "several bounds here have" if declaring else "no bound here has"
            return context.gap(segment.span, f"{problem} an associated type `{segment.name}`"), []
        ((trait, trait_ref, regions),) = declaring.values()
        name = f"{trait.name.removeprefix(STD)}::{segment.name}"
        declared = Definition(name, "type", trait.scope, _declaration(trait, segment.name))
        own_arguments = self.arguments(declared, segment, context, infers=infers)
        if isinstance(own_arguments, Term):
            return own_arguments, []
        arguments = (*trait_ref.args, *own_arguments)
        return Term(Kind.PROJECTION, (trait.name, segment.name), arguments), regions


def _may_name(written: tree.Type, name: str) -> bool:
    if isinstance(written, tree.Compound):
        return any(_may_name(each, name) for each in written.parts)
    segments = written.segments if isinstance(written, tree.Path) else []
    inner = (each for segment in segments if segment.arguments for each in segment.arguments.types)
    return any(each.name == name for each in segments) or any(_may_name(e, name) for e in inner)


def _declaration(trait: Definition, name: str) -> tree.TypeAlias | None:
    item = trait.syntax
    assert isinstance(item, tree.Trait)
    return next((m for m in item.members if m.name == name and isinstance(m, tree.TypeAlias)), None)
