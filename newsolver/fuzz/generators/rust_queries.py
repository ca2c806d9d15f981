"""Random Rust files that rustc accepts, apart from their queries."""

from collections.abc import Sequence
from typing import NamedTuple

from newsolver.fuzz.generators.dice import Dice


class RustShape(NamedTuple):
    """Chances are in percent."""

    coinductive: int = 40
    #: The chances that a query's type is `_`, and that its function has where-clauses.
    holes: int = 15
    env: int = 0
    #: The chance that a condition is about the associated type.
    associated: int = 0
    #: The chance that a condition's type is larger than a bare parameter.
    growth: int = 30
    recursion_limits: tuple[int, ...] = (12,)
    #: Without calls, all the work is that of the items.
    calls: bool = True


RUST_SHAPES = (
    RustShape(),
    RustShape(env=60),
    RustShape(associated=30, env=30),
    RustShape(coinductive=85, holes=35, growth=15),
    RustShape(growth=50, recursion_limits=(4, 6, 9, 12)),
)

_PREAMBLE = """\
#![feature(rustc_attrs, marker_trait_attr, auto_traits, negative_impls)]
#![recursion_limit = "{limit}"]
struct X;
struct Y;
struct W<T>(*const T);
struct V<T>(*const T, *const {field});
struct P<T, U>(*const T, *const U);
auto trait Auto {{}}
impl !Auto for Y {{}}
trait Step {{ type Out; }}
fn is_a<T: A>() {{}}
fn is_b<T: B>() {{}}
fn is_c<T: C<R>, R>() {{}}
fn is_auto<T: Auto>() {{}}
fn steps<T: Step<Out = R>, R>() {{}}
"""
_FACTS = ("A for X", "B for X", "B for Y", "C<X> for X", "C<Y> for X", "C<X> for Y")
_FUNCTIONS = ("is_a", "is_b", "is_c", "is_c", "is_auto")
_CONSTRUCTORS = ("W<{}>", "V<{}>", "P<{}, {}>", "({}, {})")
#: Self types with their parameters. The first six do not overlap, so `Step` can have them all.
_HEADERS = (
    *(("X", ""), ("Y", ""), ("W<T>", "T"), ("V<T>", "T"), ("P<T, U>", "TU"), ("(T, U)", "TU")),
    *(("T", "T"), ("T", "T"), ("T", "T"), ("P<T, T>", "T"), ("W<V<T>>", "T")),
)


def rust_program(dice: Dice, shape: RustShape) -> str:
    return _Writer(dice, shape).program()


class _Writer:
    def __init__(self, dice: Dice, shape: RustShape) -> None:
        self.dice = dice
        self.shape = shape

    def program(self) -> str:
        dice, shape = self.dice, self.shape
        field = dice.pick(("X", "V<T>", "W<V<T>>", "P<T, X>"))
        lines = [_PREAMBLE.format(limit=dice.pick(shape.recursion_limits), field=field).rstrip()]
        for trait in ("A", "B", "C<R>"):
            coinductive = "#[rustc_coinductive] " * dice.chance(shape.coinductive)
            lines.append(f"#[marker] {coinductive}trait {trait} {{}}")
        # Without impls that simply hold, nearly every query would fail at its first leaf.
        lines += (f"impl {fact} {{}}" for fact in _FACTS if dice.chance(60))
        lines += dice.several(self.impl, least=5, most=14, more=90)
        if shape.associated:
            lines += (self.step_impl(*header) for header in _HEADERS[:6] if dice.chance(75))
        queries = dice.several(self.query, least=1, most=8, more=92)
        lines += (f"fn q{number}{query}" for number, query in enumerate(queries))
        return "\n".join(lines) + "\n"

    def type(self, leaves: Sequence[str], compound: int) -> str:
        if not self.dice.chance(compound):
            return self.dice.pick(leaves)
        constructor = self.dice.pick(_CONSTRUCTORS)
        return constructor.format(
            *(self.type(leaves, compound // 3) for _ in range(constructor.count("{}")))
        )

    def bound(self, subject: str, leaves: Sequence[str]) -> str:
        trait = self.dice.pick(("A", "B", "C", "C", "A", "B", "Auto"))
        arguments = f"<{self.type(leaves, self.shape.growth)}>" if trait == "C" else ""
        return f"{subject}: {trait}{arguments}"

    def condition(self, parameters: Sequence[str]) -> str:
        """It mentions a parameter: rustc checks a condition that has none where it is written."""
        dice, leaves = self.dice, (*parameters, *parameters, "X", "Y")
        subject = self.type(parameters, self.shape.growth)
        if not dice.chance(self.shape.associated):
            return self.bound(subject, leaves)
        if dice.chance(50):
            return f"{subject}: Step<Out = {self.type(leaves, 40)}>"
        return f"{subject}: Step, {self.bound(f'<{subject} as Step>::Out', leaves)}"

    def where(self, parameters: Sequence[str], *known: str, least: int = 0) -> str:
        conditions = list(known)
        if parameters:
            conditions += self.dice.several(lambda: self.condition(parameters), least, 3, more=55)
        return f" where {', '.join(conditions)}" if conditions else ""

    def impl(self) -> str:
        dice = self.dice
        header, parameters = dice.pick(_HEADERS)
        trait = dice.pick(("A", "B", "C"))
        if trait == "C":
            argument = self.type((*parameters, "X", "Y", "R"), 35)
            trait, parameters = f"C<{argument}>", parameters + "R" * ("R" in argument)
        where = self.where(parameters, least=header == "T")
        return f"impl{_declared(parameters)} {trait} for {header}{where} {{}}"

    def step_impl(self, header: str, parameters: str) -> str:
        projects = bool(parameters) and self.dice.chance(40)
        value = self.type(("<T as Step>::Out",) if projects else (*parameters, "X", "Y"), 40)
        where = self.where(parameters, *["T: Step"] * projects)
        return f"impl{_declared(parameters)} Step for {header}{where} {{ type Out = {value}; }}"

    def query(self) -> str:
        dice, shape = self.dice, self.shape
        parameters = "G" * dice.chance(shape.env)
        where = self.where(parameters, least=1)
        function = dice.pick(_FUNCTIONS + ("steps", "steps") * bool(shape.associated))
        leaves = ["X", "X", "Y", *parameters * 3, *["_"] * dice.chance(shape.holes)]
        arguments = [self.type(leaves, 70)]
        if function in ("is_c", "steps"):
            arguments.append("_" if dice.chance(shape.holes * 2) else self.type(leaves, 35))
        call = f" {function}::<{', '.join(arguments)}>(); " * shape.calls
        return f"{_declared(parameters)}(){where} {{{call}}}"


def _declared(parameters: str) -> str:
    return f"<{', '.join(parameters)}>" if parameters else ""
