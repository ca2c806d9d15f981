"""Random Rust files for `check`: their items may fail, overlap and need lifetimes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from newsolver.fuzz.generators.dice import Dice


class CrateShape(NamedTuple):
    """Chances are in percent."""

    lifetimes: int = 0
    associated: int = 0
    #: The chances that a trait allows overlap, is coinductive, and has a supertrait.
    marker: int = 50
    coinductive: int = 25
    supertraits: int = 25
    #: The chance that a type is larger than a name.
    growth: int = 35
    #: The chance that a type is one that requires something of its argument.
    bounded: int = 10
    holes: int = 10


CRATE_SHAPES = (
    CrateShape(),
    CrateShape(marker=0, supertraits=10, bounded=0),
    CrateShape(lifetimes=45, marker=80, bounded=3),
    CrateShape(associated=35, marker=70),
    CrateShape(lifetimes=30, associated=25, coinductive=60, holes=25),
    CrateShape(marker=100, coinductive=50, supertraits=0, bounded=2, growth=15),
)

_PREAMBLE = """\
#![feature(rustc_attrs, marker_trait_attr)]
#![recursion_limit = "{limit}"]
struct X;
struct Y;
struct W<T>(*const T);
struct P<T, U>(*const T, *const U);
struct R<'r, T>(&'r T);
struct N<T: A>(*const T);"""
_CONSTRUCTORS = ("W<{}>", "P<{}, {}>", "({}, {})", "Box<{}>", "Vec<{}>", "fn({}) -> {}")
_WITH_LIFETIMES = ("&{region} {{}}", "R<{region}, {{}}>", "fn(&{{}})")
_FOREIGN_TRAITS = ("Copy", "Send", "Clone")
_PARAMETER = re.compile(r"'[ab]\b|\b[TU]\b")


def rust_crate(dice: Dice, shape: CrateShape) -> str:
    return _Writer(dice, shape).crate()


class _Scope(NamedTuple):
    types: Sequence[str] = ()
    regions: Sequence[str] = ()

    @classmethod
    def of(cls, header: str) -> "_Scope":
        """The parameters that `header` mentions."""
        names = sorted(set(_PARAMETER.findall(header)))
        return cls([n for n in names if n[0] != "'"], [n for n in names if n[0] == "'"])

    def __str__(self) -> str:
        return f"<{', '.join((*self.regions, *self.types))}>" if self.types or self.regions else ""


_ALL = _Scope(("T", "T", "U"), ("'a", "'b"))


class _Writer:
    def __init__(self, dice: Dice, shape: CrateShape) -> None:
        self.dice = dice
        self.shape = shape
        self.traits = ["A", "B", "C", *["L"] * bool(shape.lifetimes)]

    def crate(self) -> str:
        dice = self.dice
        lines = [_PREAMBLE.format(limit=dice.pick((8, 6, 10)))]
        lines += map(self.trait, self.traits)
        if self.shape.associated:
            lines.append(f"trait Step {{ type Out{dice.pick(('', ': A', ': B', ': Copy'))}; }}")
        lines += (
            f"impl {fact} {{}}" for fact in ("A for X", "B for X", "B for Y") if dice.chance(70)
        )
        lines += dice.several(self.impl, least=2, most=7, more=75)
        structs = dice.several(self.struct, least=0, most=2, more=45)
        lines += (f"struct S{number}{each}" for number, each in enumerate(structs))
        functions = dice.several(self.function, least=1, most=3, more=60)
        for number, (callee, caller) in enumerate(functions):
            lines.append(f"fn needs{number}{callee}")
            lines.append(f"fn calls{number}{caller.replace('needs', f'needs{number}')}")
        return "\n".join(lines) + "\n"

    def trait(self, name: str) -> str:
        dice, shape = self.dice, self.shape
        attributes = "#[marker] " * dice.chance(shape.marker)
        attributes += "#[rustc_coinductive] " * dice.chance(shape.coinductive)
        above = {"B": ("A", "'static"), "C": ("A", "B"), "L": ("A", "'l")}.get(name)
        supertrait = f": {dice.pick(above)}" if above and dice.chance(shape.supertraits) else ""
        parameters = {"C": "<V>", "L": "<'l>"}.get(name, "")
        return f"{attributes}trait {name}{parameters}{supertrait} {{}}"

    def region(self, scope: _Scope) -> str:
        return self.dice.pick((*scope.regions, *scope.regions, "'static"))

    def type(self, scope: _Scope, compound: int | None = None) -> str:
        dice, shape = self.dice, self.shape
        compound = shape.growth if compound is None else compound
        if not dice.chance(compound):
            return dice.pick((*scope.types, *scope.types, "X", "Y"))
        constructor = "N<{}>" if dice.chance(shape.bounded * 2) else dice.pick(_CONSTRUCTORS)
        if dice.chance(shape.lifetimes):
            constructor = dice.pick(_WITH_LIFETIMES).format(region=self.region(scope))
        count = constructor.count("{}")
        return constructor.format(*(self.type(scope, compound // 3) for _ in range(count)))

    def trait_ref(self, scope: _Scope, names: Sequence[str]) -> str:
        name = self.dice.pick(names)
        if name == "C":
            return f"C<{self.type(scope)}>"
        return f"L<{self.region(scope)}>" if name == "L" else name

    def clause(self, scope: _Scope) -> str:
        dice, shape = self.dice, self.shape
        subject = self.type(scope)
        if "fn(" in subject:
            subject = f"({subject})"
        if dice.chance(shape.lifetimes):
            under = scope._replace(regions=(*scope.regions, "'h", "'h"))
            choices = [
                f"{subject}: {self.region(scope)}",
                f"for<'h> {subject}: {self.trait_ref(under, 'LC')}",
            ]
            choices += (f"{region}: {self.region(scope)}" for region in scope.regions[:1])
            return dice.pick(choices)
        bound = self.trait_ref(scope, (*self.traits, *self.traits, dice.pick(_FOREIGN_TRAITS)))
        if not dice.chance(shape.associated):
            return f"{subject}: {bound}"
        if dice.chance(50):
            return f"{subject}: Step<Out = {self.type(scope)}>"
        return f"{subject}: Step, " * dice.chance(85) + f"<{subject} as Step>::Out: {bound}"

    def where(self, scope: _Scope, least: int = 0) -> str:
        most = 3 if scope.types or self.dice.chance(20) else least
        clauses = self.dice.several(lambda: self.clause(scope), least, most, more=50)
        return f" where {', '.join(clauses)}" if clauses else ""

    def impl(self) -> str:
        dice = self.dice
        projects = dice.chance(self.shape.associated)
        trait = "Step" if projects else self.trait_ref(_ALL, self.traits)
        header = f"{trait} for {self.type(_ALL, 80)}"
        scope, members = _Scope.of(header), ""
        if projects:
            value = self.type(scope)
            members = f" type Out = {f'<{value} as Step>::Out' if dice.chance(25) else value}; "
        return f"impl{scope} {header}{self.where(scope)} {{{members}}}"

    def struct(self) -> str:
        fields = ", ".join(self.dice.several(lambda: self.type(_ALL, 70), 1, 2, more=50))
        scope = _Scope.of(fields)
        return f"{scope}({fields}){self.where(scope)};"

    def function(self) -> tuple[str, str]:
        """A function with bounds, and one that calls it."""
        dice, shape = self.dice, self.shape
        wanted = _Scope(("T", "U")[: 1 + dice.chance(30)], ["'a"] * dice.chance(shape.lifetimes))
        own = _Scope(["T"] * dice.chance(60), ["'a", "'b"] * dice.chance(shape.lifetimes * 2))
        # A lifetime can be given only if a where-clause mentions it.
        bounds = self.where(wanted, least=1) + "".join(
            f", {each}: {each}" for each in wanted.regions
        )
        arguments = [self.region(own) for _ in wanted.regions]
        arguments += ("_" if dice.chance(shape.holes) else self.type(own, 60) for _ in wanted.types)
        parameter = f"_: {self.type(own, 80)}" if dice.chance(40) else ""
        return (
            f"{wanted}(){bounds} {{}}",
            f"{own}({parameter}){self.where(own)} {{ needs::<{', '.join(arguments)}>(); }}",
        )
