"""What could not be read, and so which errors cannot be trusted."""

from collections.abc import Iterable, Iterator, Sequence

from newsolver.logic.rust_items.items import Doubts, ImplItem, Item, Unmodelled
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.types.terms import GAPS, Gap, leaves
from newsolver.syntax.rust.features import MODELLED, lenient_features
from newsolver.syntax.rust.lowering.impls import DERIVABLE, derives
from newsolver.syntax.rust.lowering.names import ADT_SORTS, Unit
from newsolver.syntax.rust.lowering.outline import Outline
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.parsing.expansion import STANDARD_CRATES

#: Impls that could not be lowered, each with words for why.
Lost = Sequence[tuple[tree.Item, str]]


def doubts_about(outline: Outline, items: Sequence[Item], lost: Lost, unit: Unit) -> Doubts:
    """This also lists what was passed over."""
    unit.unmodelled += (Unmodelled(each.construct, each.span) for each in outline.unreadable)
    foreign = set(_foreign_names(outline, unit))
    named = {word: each.construct for each in outline.unreadable for word in each.may_implement}
    rewritten = dict(outline.rewritten)
    doubted: dict[str, str] = {}
    for definition in (each for each in outline.definitions if each.sort in ADT_SORTS):
        written = definition.syntax
        derived = (f"`derive({name})`" for name, _ in derives(written) if name not in DERIVABLE)
        if construct := next(derived, None) or rewritten.get(written) or named.get(written.name):
            doubted[definition.name] = construct
    for impl in (each.impl for each in items if isinstance(each, ImplItem) and each.impl):
        # A type of another crate may be an alias of any that is known here.
        for unknown in (each.name for each in leaves(impl.header, GAPS)):
            first, *rest = unknown.text.partition("<")[0].removeprefix("::").split("::")
            if first in foreign or (rest and first not in STANDARD_CRATES):
                doubted[impl.header.name] = f"the impl for `{unknown.text}`"
    hidden = (each.construct for each in outline.unreadable if each.is_hidden_code)
    inherent = (why for each, why in lost if isinstance(each, tree.Impl) and not each.trait)
    features = (f"the feature `{each}`" for each in sorted(unit.features - MODELLED))
    return Doubts(
        next(hidden, None) or next(inherent, None),
        doubted,
        [(Span(item.span.start, item.end), construct) for item, construct in outline.rewritten],
        {code: f"the feature `{each}`" for code, each in lenient_features(unit.features).items()},
        next(features, None),
    )


def _foreign_names(outline: Outline, unit: Unit) -> Iterator[str]:
    """Those that are imported from other crates than the standard ones."""
    crates: set[str] = set()
    for scope, written in outline.imports:
        root = written.path[written.path[:1] == ["::"]] if written.path[1:] else "std"
        if root not in STANDARD_CRATES and not (written.may_be_a_macro or scope.imported(written)):
            path = "::".join(each for each in written.path if each != "::")
            is_own = root in ("crate", "self", "super") or root in scope.types
            if is_own or root not in crates:
                what = f"the import `{path}`" + f", and any other from `{root}`" * (not is_own)
                unit.unmodelled.append(Unmodelled(what, written.span))
            crates.add(root)
            yield written.name


def traits_with_unknown_impls(
    outline: Outline, lost: Lost, traits: Iterable[str], unit: Unit
) -> Iterator[tuple[str, Gap]]:
    doubts = [(word, e.construct, e.span) for e in outline.unreadable for word in e.may_implement]
    for definition in outline.definitions:
        unknown = (each for each in derives(definition.syntax) if each[0] not in DERIVABLE)
        doubts += ((name, f"`derive({name})`", span) for name, span in unknown)
    for impl, construct in lost:
        if isinstance(impl, tree.Impl) and impl.trait:
            doubts.append((impl.trait.segments[-1].name, construct, impl.span))
    by_word: dict[str, list[str]] = {}
    for name in traits if doubts else ():
        by_word.setdefault(name.rpartition("::")[2].partition("#")[0], []).append(name)
    for word, construct, span in doubts:
        problem = f"newsolver does not model {construct}, which may implement `{word}`"
        for name in by_word.get(word, ()):
            yield name, Gap(word, problem, unit.sources.place(span.start))
