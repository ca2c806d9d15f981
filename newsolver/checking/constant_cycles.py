"""Constants that need their own value, which is E0391."""

from collections.abc import Iterator

from newsolver.checking.session import Session, Use
from newsolver.checking.structure import cycles_in, held_inline
from newsolver.logic.rust_items.items import ConstantItem, FunctionItem, ImplItem, Item, TraitItem
from newsolver.logic.rust_items.traits import STD, is_local, outer_shape
from newsolver.logic.types.terms import Kind, Term

_NEED_A_LAYOUT = (f"{STD}size_of", f"{STD}align_of")


def check_constants_end(session: Session) -> None:
    """A function may never come to the constant that it names, so such a cycle is only doubtful."""
    items = session.crate.items
    constants = [each for each in items if isinstance(each, ConstantItem) and not each.is_static]
    if not constants and not any(isinstance(each, ConstantItem) for each in session.uses):
        return
    graph = _Graph(session, constants)
    edges = {
        owner: [e for use in uses for e in graph.needed_by(use)]
        for owner, uses in session.uses.items()
    }
    for cycle in cycles_in({each: edges.get(each, []) for each in (*constants, *edges)}):
        own = [each for each in cycle if isinstance(each, ConstantItem)]
        if own == cycle and not any(each.generics.names for each in own):
            names = " needs ".join(
                f"`{session.crate.sources.excerpt(e.span)}`" for e in (*own[:4], own[0])
            )
            session.error(own[0].span, "E0391", "this constant needs its own value", why=names)
        elif own:
            session.leave_unchecked(own[0].span, "whether this constant needs its own value")


class _Graph:
    def __init__(self, session: Session, constants: list[ConstantItem]) -> None:
        self._session = session
        self._parts: dict[str, list[ConstantItem]] = {}
        for each in constants:
            self._parts.setdefault(each.part_of or "", []).append(each)
        items = session.crate.items
        self._traits = {
            member: (item.name, name)
            for item in items
            if isinstance(item, TraitItem)
            for name, member in item.members.all()
        }
        self._impls = [each for each in items if isinstance(each, ImplItem) and each.impl]

    def needed_by(self, use: Use) -> Iterator[Item]:
        item, of = use
        if isinstance(item, str):
            yield from self._discriminants(of.name, item)
        elif item is None or item.name in _NEED_A_LAYOUT:
            yield from self._in_the_layout(of, set())
        elif item in self._traits and isinstance(item, ConstantItem):
            yield from self._of_the_impl(item, of)
        elif not item.is_static if isinstance(item, ConstantItem) else item.is_const:
            yield item

    def _discriminants(self, enum: str, variant: str) -> list[ConstantItem]:
        """A variant without one counts on from the last that has one."""
        variants = self._session.crate.adts[enum].variants
        earlier = variants[: [each.name for each in variants].index(variant) + 1]
        last = [each.name for each in earlier if each.has_discriminant][-1:]
        return [each for each in self._parts.get(enum, ()) if each.name in last]

    def _in_the_layout(self, of: Term, seen: set[str]) -> Iterator[Item]:
        adts = self._session.crate.adts
        for each in held_inline(of, adts):
            if each.kind is Kind.ADT and is_local(each.name) and each.name not in seen:
                seen.add(each.name)
                yield from self._parts.get(each.name, ())
                for field in adts[each.name].fields:
                    yield from self._in_the_layout(field, seen)

    def _of_the_impl(self, declared: ConstantItem, of: Term) -> list[FunctionItem | ConstantItem]:
        trait, name = self._traits[declared]
        fitting = [e for e in self._impls if e.impl and e.impl.key == (trait, outer_shape(of))]
        return [fitting[0].members.value(name) or declared] if len(fitting) == 1 else []
