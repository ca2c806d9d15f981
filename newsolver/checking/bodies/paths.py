"""The types of paths, and the goals that naming a function or a constant brings."""

from typing import NamedTuple

from newsolver.checking.bodies.lookup import Lookup, instance_of
from newsolver.checking.bodies.state import Expected, Inference, type_of
from newsolver.checking.goals import Obligation
from newsolver.checking.session import Use
from newsolver.logic.rust_items.bodies import (
    Annotation,
    Arguments,
    Associated,
    Binding,
    ConstParameter,
    Constructor,
    Name,
    Unknown,
    Value,
)
from newsolver.logic.rust_items.items import ConstantItem, FunctionItem, Generics, Written
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import PHANTOM_DATA, STD, Variant, bind
from newsolver.logic.rust_rules.built_in import unsized_tail
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    ERROR,
    ERRORS,
    GAPS,
    PARAMETERS,
    UNIT,
    Kind,
    Term,
    leaves,
    parameter,
    refuse_gaps,
    substitute,
    well_formed,
)
from newsolver.syntax.rust.lowering.types import wrong_count


class Instantiated(NamedTuple):
    """A function or a constant, with its bounds required."""

    type: Term
    #: Each bound, with the parameter that it is about if no turbofish gives that.
    bounds: list[tuple[Obligation, Term | None]] = []  # noqa: RUF012


@type_of.register
def _name(node: Name, body: Inference, expected: Expected) -> Term:
    return path_value(body, node, node.span).type


def path_value(body: Inference, node: Name, whole: Span) -> Instantiated:
    """`whole` is the call, if the path is called."""
    meaning = node.meaning
    match meaning:
        case Binding():
            body.uses.mention(node, meaning, body.locals[meaning])
            return Instantiated(body.locals[meaning])
        case ConstParameter():
            return Instantiated(body.written(meaning.type))
        case Value():
            item = body.crate.values.get(meaning.name) or body.crate.library.value(meaning.name)
            return instantiate(body, item, {}, meaning.arguments, node.span, whole)
        case Associated() if not _is_variant(body, meaning, node.span):
            return _associated(body, node, meaning, whole)
    of, variant = variant_of(body, node)
    if variant and variant.bracket == "{":
        raise body.session.unsupported(
            node.span, f"`{variant.name}`, which has named fields, as a value"
        )
    if variant and variant.bracket == "(":
        if whole is node.span:
            require_sized_later(body, "a parameter of", [(e, whole) for e in variant.fields])
        return Instantiated(Term(Kind.FUNCTION_ITEM, (of.name, variant.name), of.args))
    return Instantiated(of)


def require_sized_later(body: Inference, what: str, types: list[tuple[Term, Span]]) -> None:
    """For the values of a call, or the parameters of a function that is named and not called."""

    def require() -> None:
        for each, span in types:
            if unsized_tail(body.table.resolve(each), body.session.lookup.adt):
                body.require_sized(each, what, span)

    body.after_fallback += [require] * bool(types)


def _is_variant(body: Inference, meaning: Associated, span: Span) -> bool:
    if meaning.trait_ref:
        return False
    of = body.known(body.written(meaning.type), span)
    adt = body.crate.adts[of.name] if of.kind is Kind.ADT else None
    return bool(
        adt and not adt.is_struct and any(each.name == meaning.name for each in adt.variants)
    )


def variant_of(body: Inference, node: Name) -> tuple[Term, Variant | None]:
    """The type that a constructor makes, and its variant with the types that its fields have."""
    meaning = node.meaning
    if isinstance(meaning, Unknown) and meaning.is_an_error:
        body.is_tainted = True
        return ERROR, None
    if not isinstance(meaning, Constructor | Associated):
        problem = meaning.problem if isinstance(meaning, Unknown) else "this name as a constructor"
        raise body.session.unsupported(node.span, problem)
    written = body.written(meaning.type)
    body.require(well_formed(written), "the type", node.span).has_exact_regions = True
    of = body.known(written, node.span)
    if of is ERROR:
        return ERROR, None
    if of.name == PHANTOM_DATA:
        return of, Variant("PhantomData", (), (), "")
    name = meaning.name if isinstance(meaning, Associated) else meaning.variant
    adt = body.crate.adts[of.name] if of.kind is Kind.ADT else None
    variant = adt and next((each for each in adt.variants if name in (None, each.name)), None)
    if not adt or not variant or (name is None and len(adt.variants) > 1):
        if adt and not adt.is_struct and name and not body.crate.library.may_lack(of, name):
            message = f"no variant named `{name}` found for `{body.text(of)}`"
            return body.error(node.span, "E0599", message), None
        raise body.session.unsupported(
            node.span, f"this name as a constructor of `{body.text(of)}`"
        )
    fields = [body.written_with(each, bind(adt.parameters, of.args)) for each in variant.fields]
    return of, variant._replace(fields=tuple(fields))


def _associated(body: Inference, node: Name, meaning: Associated, whole: Span) -> Instantiated:
    of, code = body.written(meaning.type), None
    if meaning.trait_ref:
        if (trait_ref := body.written(meaning.trait_ref)) is ERROR:
            return Instantiated(ERROR)
        member = body.crate.trait_item(trait_ref.name).members.value(meaning.name)
        if member is None:
            raise body.session.unsupported(
                node.span, f"`{meaning.name}`, which the trait does not declare"
            )
        values = bind(body.crate.traits[trait_ref.name].parameters, trait_ref.args)
        code = "E0790" if of.kind is Kind.VARIABLE else None
    else:
        body.require(well_formed(of), "the type", node.span).has_exact_regions = True
        body.goals.select()
        known = body.known(of, node.span)
        pick = None if known is ERROR else Lookup(body, node, [known], is_method=False).pick()
        if pick is None:
            return Instantiated(ERROR)
        member, source = pick.candidate
        values, self_type, _ = instance_of(body, pick.candidate.trait or source)
        body.relate(known, self_type, node.span)
    return instantiate(body, member, values, meaning.arguments, node.span, whole, code)


def _is_declared_by(method: FunctionItem, other: FunctionItem | ConstantItem) -> bool:
    names = {each.name.rpartition("::")[2].partition("#")[0] for each in (method, other)}
    return len(names) == 1 and "Self" in other.generics.names


def _note_use(
    body: Inference,
    item: FunctionItem | ConstantItem,
    values: dict[Term, Term],
    written: dict[Term, Annotation],
) -> None:
    body.named.append(
        Use(item, next((each for each in values.values() if not each.is_region), UNIT))
    )
    if (own := body.session.function) and own.opaques:
        # An impl's method is called by the name of the trait's.
        body.uses_own_opaque |= item is own or _is_declared_by(own, item)
    constants = dict(zip(item.generics.constants, item.generics.constant_types, strict=True))
    for name, argument in written.items():
        of = constants.get(name.name)
        is_hole = argument.type.kind is Kind.PARAMETER and argument.type.name[0] == "_"
        if argument.type.flags & (GAPS | ERRORS) or is_hole:
            continue
        if (of is None) != (argument.constant_type is None):
            body.error(argument.span, "E0747", f"this must be a {'constant' if of else 'type'}")
        elif of and argument.value:
            declared = Written(of, argument.span)
            body.constants.append(
                ConstantItem("", argument.span, Generics(), declared, body=argument.value)
            )
        elif of and argument.constant_type:
            body.demand(argument.constant_type, of, argument.span)


def instantiate(
    body: Inference,
    item: FunctionItem | ConstantItem,
    outer: dict[Term, Term],
    arguments: Arguments,
    span: Span,
    whole: Span,
    code: str | None = None,
) -> Instantiated:
    """`outer` has the values for the parameters of the item's impl or trait."""
    own = body.table.fresh_for(item.generics.own_names)
    regions = [each for each in own if each.is_region]
    types = [each for each in own if not each.is_region]
    count = len(types) - (item.anonymous if isinstance(item, FunctionItem) else 0)
    if len(arguments.types) not in (0, count):
        called = item.name.rpartition("::")[2]
        body.error(span, "E0107", wrong_count(called, "type", count, len(arguments.types)))
        return Instantiated(ERROR)
    if arguments.lifetimes and len(arguments.lifetimes) != len(regions):
        raise body.session.unsupported(
            span, "lifetime arguments that are not those of the function"
        )
    own |= zip(regions, map(body.written, arguments.lifetimes), strict=False)
    written = dict(zip(types, arguments.types, strict=False))
    own |= {name: body.written(each.type) for name, each in written.items()}
    values, bounds = outer | own, []
    _note_use(body, item, values, written)
    what = "the path" if whole is span else "the call"
    for predicate in item.generics.where:
        is_own_trait = predicate in (item.generics.parent.given if item.generics.parent else ())
        obligation = body.require(
            body.written_with(predicate, values), what, whole, code if is_own_trait else None
        )
        obligation.has_exact_regions = whole is span or not outer or bool(arguments.types)
        about = [each for each in leaves(predicate, PARAMETERS) if not each.is_region]
        subject = next((each for each in about if each in own), next(iter(about), None))
        obligation.span = written[subject].span if subject in written else span
        bounds.append((obligation, None if subject in written else subject))
    for name, value in values.items():
        if not value.is_region and name.name not in item.generics.constants:
            obligation = body.require(well_formed(value), what, whole)
            obligation.span = written[name].span if name in written else span
            obligation.has_exact_regions = name in written
    if isinstance(item, ConstantItem):
        return Instantiated(body.written_with(item.type.term, values))
    refuse_gaps(pointer := item.signature.pointer)
    # A call sees to its own arguments, and to any result but an opaque type.
    if whole is span or substitute(body_of(pointer).args[-1], values).kind is Kind.OPAQUE:
        *inputs, output = body.table.for_some(substitute(pointer, values)).args
        if whole is span:
            require_sized_later(body, "a parameter of", [(each, span) for each in inputs])
        body.after_fallback.append(lambda: body.require_sized(output, "the result of", span))
    if item.needs_cpu_features and whole is span:
        raise body.session.unsupported(span, "a function with `target_feature` as a value")
    if item.generics.parent and any(e.name == f"{STD}Drop" for e in item.generics.parent.given):
        body.error(span, "E0040", "a destructor cannot be called")
    if item.variadic:
        raise body.session.unsupported(span, "variadic functions")
    in_order = tuple(values[parameter(name)] for name in item.generics.names)
    return Instantiated(Term(Kind.FUNCTION_ITEM, item.name, in_order), bounds)
