"""Rust programs as chalk's engines see them: without lifetimes."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from newsolver.logic.rust_items.traits import STD, UNSIZE, Adt, Impl, Signature, Trait, TraitProgram
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    GAPS,
    STATIC,
    Gap,
    Kind,
    Term,
    gap,
    subterms,
)

T = TypeVar("T")

_UNKNOWN_TO_CHALK = {
    Kind.CLOSURE: "closures",
    Kind.COROUTINE: "`async`",
    Kind.OPAQUE: "`impl Trait`",
    Kind.FREE_ALIAS: "lazy type aliases",
    Kind.DYN_COMPATIBLE: "rustc's rules of dyn compatibility",
    Kind.DEFINES: "`impl Trait`",
    Kind.COHERENCE: "coherence",
}
_WITH_NAMES = (Kind.EXISTS, Kind.FORALL)


def erased(term: Term) -> Term:
    """`term` without regions and outlives predicates, and with a gap for what chalk lacks."""
    done: dict[Term, Term] = {}
    pending = [term]
    while pending:
        each = pending[-1]
        kept = [arg for arg in each.args if _is_kept(arg)]
        if waiting := [arg for arg in kept if arg not in done]:
            pending += waiting
            continue
        pending.pop()
        if what := _UNKNOWN_TO_CHALK.get(each.kind):
            done[each] = gap(what, _problem(what), None, distinct=False)
        elif each.kind is Kind.BINDER:
            done[each] = done[kept[0]]
        elif each.kind is Kind.DYNAMIC:
            done[each] = each.with_args((STATIC, *(done[arg] for arg in kept)))
        else:
            name = _types(each.name) if each.kind in _WITH_NAMES else each.name
            done[each] = Term(each.kind, name, tuple(done[arg] for arg in kept))
    return done[term]


def is_for_chalk(root: Hashable) -> bool:
    """Whether an obligation has only constructs that chalk's engines have too."""
    if not isinstance(root, Term) or erased(root).flags & GAPS:
        return False
    return all(each.name not in (UNSIZE, f"{STD}CoerceUnsized") for each in subterms(root))


def _problem(construct: str) -> str:
    return f"newsolver's chalk engines do not model {construct}"


def _is_kept(term: Term) -> bool:
    return not term.is_region and body_of(term).kind is not Kind.OUTLIVES


def _types(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name[0] != "'")


def _all(terms: Iterable[Term]) -> tuple[Term, ...]:
    return tuple(map(erased, filter(_is_kept, terms)))


def _adt(adt: Adt) -> Adt:
    return Adt(adt.name, _types(adt.parameters), _all(adt.where), _all(adt.fields), adt.is_struct)


def _trait(trait: Trait) -> Trait:
    types = tuple(
        replace(
            each,
            parameters=_types(each.parameters),
            bounds=_all(each.bounds),
            where=_all(each.where),
        )
        for each in trait.associated_types
    )
    if trait.name == UNSIZE:
        trait = replace(trait, gap=Gap(UNSIZE, _problem("unsizing"), None))
    parameters = _types(trait.parameters)
    return replace(trait, parameters=parameters, where=_all(trait.where), associated_types=types)


def _impl(impl: Impl) -> Impl:
    return replace(
        impl,
        parameters=_types(impl.parameters),
        header=erased(impl.header),
        where=_all(impl.where),
        values=tuple(
            replace(each, parameters=_types(each.parameters), value=erased(each.value))
            for each in impl.values
        ),
    )


class _Erasing(Mapping[str, T]):
    def __init__(self, items: Mapping[str, T], erase: Callable[[T], T]) -> None:
        self._items = items
        self._erase = erase
        self._done: dict[str, T] = {}

    def __getitem__(self, name: str) -> T:
        if name not in self._done:
            self._done[name] = self._erase(self._items[name])
        return self._done[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)


@dataclass(frozen=True, kw_only=True)
class ErasedProgram(TraitProgram):
    original: TraitProgram

    @classmethod
    def of(cls, program: TraitProgram) -> "ErasedProgram":
        adts, traits = _Erasing(program.adts, _adt), _Erasing(program.traits, _trait)
        return cls(syntax=program.syntax, adts=adts, traits=traits, original=program)

    def signature_of(self, function: str | tuple[str, str]) -> Signature:
        names, where, pointer = self.original.signature_of(function)
        return Signature(_types(names), _all(where), erased(pointer))

    def impls_of(self, trait: str) -> Sequence[Impl]:
        return [_impl(each) for each in self.original.impls_of(trait) if not each.reserved]
