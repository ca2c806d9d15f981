"""Rust's rules for `Sized`, `Copy` and `Clone` that no impl states."""

from collections.abc import Callable, Sequence

from newsolver.logic.terms import Kind, Term, implemented, parameter, substitute
from newsolver.logic.traits import CLONE, COPY, SIZED, Adt, bind

#: Looks a struct or enum up by name.
Adts = Callable[[str], Adt]

_STR = Term(Kind.SCALAR, "str")
_SIZED_KINDS = (Kind.SCALAR, Kind.POINTER, Kind.ARRAY)
_COMPOUND_KINDS = (Kind.ADT, Kind.TUPLE)
#: A struct that contains itself never reaches a tail. rustc rejects it, and takes it as sized.
_MOST_TAILS = 1_000


def built_in_conditions(trait: str, of: Term, adts: Adts) -> Sequence[Term] | None:
    """The types that must have `trait` for the type `of` to have it, if there is such a rule."""
    if trait in (COPY, CLONE):
        return of.args if of.kind is Kind.TUPLE else None
    if trait != SIZED:
        return None
    if of.kind is Kind.TUPLE:
        return of.args[-1:]
    if of.kind is not Kind.ADT:
        return () if unsized_tail(of, adts) is None else None
    # rustc works a struct's tail out once, from its definition.
    names = adts(of.name).parameters
    tail = unsized_tail(of.with_args(tuple(map(parameter, names))), adts)
    return () if tail is None else (substitute(tail, bind(names, of.args)),)


def unsized_tail(of: Term, adts: Adts) -> Term | None:
    """The innermost part on which the type's being `Sized` depends; `None` if it plainly is."""
    for _ in range(_MOST_TAILS):
        if of.kind not in _COMPOUND_KINDS:
            return None if of.kind in _SIZED_KINDS and of is not _STR else of
        if of.kind is Kind.TUPLE:
            if not of.args:
                break
            of = of.args[-1]
            continue
        adt = adts(of.name)
        if not adt.is_struct or not adt.fields:
            break
        last = adt.fields[-1]
        while last.kind is Kind.TUPLE and last.args:
            last = last.args[-1]
        if adt.where and implemented(SIZED, last) in adt.where:
            break
        of = substitute(last, bind(adt.parameters, of.args))
    return None
