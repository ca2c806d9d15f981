"""How a struct's subtyping follows from that of its arguments."""

from collections.abc import Mapping
from enum import IntFlag

from newsolver.logic.rust_items.traits import STD, Adt
from newsolver.logic.types.terms import PARAMETERS, Kind, Term, subterms


class Variance(IntFlag):
    UNUSED = 0
    COVARIANT = 1
    CONTRAVARIANT = 2
    INVARIANT = 3

    def then(self, inner: "Variance") -> "Variance":
        """That of a place with the variance `inner` in a place with this one."""
        if self is Variance.INVARIANT:
            return self
        if not self or not inner:
            return Variance.UNUSED
        if inner is Variance.INVARIANT:
            return inner
        return Variance.COVARIANT if self is inner else Variance.CONTRAVARIANT


_CO, _CONTRA, _IN = Variance.COVARIANT, Variance.CONTRAVARIANT, Variance.INVARIANT


class Variances:
    def __init__(self, adts: Mapping[str, Adt]) -> None:
        self._adts = adts
        self._known: dict[str, list[Variance]] = {f"{STD}UnsafeCell": [_IN]}

    def of_arguments(self, of: Term) -> list[Variance]:
        """A lifetime is covariant where a longer one makes a subtype."""
        count = len(of.args)
        match of.kind:
            case Kind.ADT:
                return self._known.get(of.name) or self._infer(of.name)
            case Kind.POINTER:
                return [_IN if "mut" in of.name else _CO, _CO][:count]
            case Kind.TUPLE | Kind.SLICE | Kind.ARRAY | Kind.BINDER | Kind.DYNAMIC:
                return [_CO] * count
            case Kind.FUNCTION:
                return [*[_CONTRA] * (count - 1), _CO]
        return [_IN] * count

    def _infer(self, name: str) -> list[Variance]:
        """The least fixpoint, over this type and the new ones that its fields mention."""
        users: dict[str, list[str]] = {name: []}
        found = [name]
        for each in found:
            adt = self._adts[each]
            self._known[each] = [Variance.UNUSED] * len(adt.parameters)
            for part in (part for field in adt.fields for part in subterms(field, PARAMETERS)):
                if part.kind is not Kind.ADT:
                    continue
                if part.name in users:
                    users[part.name].append(each)
                elif part.name not in self._known:
                    users[part.name] = [each]
                    found.append(part.name)
        while found:
            each = found.pop()
            if (variances := self._from_fields(self._adts[each])) != self._known[each]:
                self._known[each] = variances
                found += users[each]
        return self._known[name]

    def _from_fields(self, adt: Adt) -> list[Variance]:
        variances = dict.fromkeys(adt.parameters, Variance.UNUSED)
        pending, seen = [(field, _CO) for field in adt.fields], set()
        while pending:
            of, variance = entry = pending.pop()
            if of.kind is Kind.PARAMETER and of.name in variances:
                variances[of.name] |= variance
            elif of.flags & PARAMETERS and variance and entry not in seen:
                seen.add(entry)
                pending += zip(of.args, map(variance.then, self.of_arguments(of)), strict=True)
        return list(variances.values())
