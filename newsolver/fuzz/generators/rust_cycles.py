"""Random Rust files that are dense with cycles.

Each starts as a `.goals` program, whose shapes are known to reach the caches. A goal `A` becomes
`T: A<R>` and a clause a blanket impl. Then some of them get what only Rust has.
"""

from itertools import pairwise
from typing import NamedTuple

from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.generators.goals_programs import Shape, ground_program
from newsolver.fuzz.generators.goals_shapes import SHAPES, sayable
from newsolver.logic.ground import Clause, GroundProgram, Literal, is_coinductive
from newsolver.logic.results import NO
from newsolver.search_graph import RULE_SETS


class CycleShape(NamedTuple):
    """Chances are in percent."""

    skeleton: Shape
    #: The chance that a header or a condition has a type in place of `R`, and a query a `_`.
    inference: int = 0
    #: The chance that a condition goes through an associated type.
    projections: int = 0
    lifetimes: int = 0
    #: The chance that a query's function has where-clauses.
    env: int = 0
    #: Whether the goals are asked by the overlap check, in a file without calls.
    coherence: bool = False


_BAILING = sayable(SHAPES[1])._replace(depths=(24,))
_MIXED = sayable(SHAPES[2])._replace(depths=(24,))
_OVERFLOWING = sayable(SHAPES[4])._replace(depths=(2, 3, 4, 5, 6))
_VARIED = sayable(SHAPES[0])._replace(queries=5, depths=(2, 3, 4, 5, 6))

CYCLE_SHAPES = (
    CycleShape(_BAILING),
    CycleShape(_OVERFLOWING),
    CycleShape(_MIXED, projections=25),
    CycleShape(_VARIED, inference=35),
    CycleShape(_BAILING._replace(queries=3, depths=(10,)), inference=25, projections=10),
    CycleShape(_VARIED._replace(depths=(8,)), inference=20, lifetimes=35),
    CycleShape(_VARIED._replace(depths=(6, 8)), inference=20, projections=30, env=70),
    CycleShape(_OVERFLOWING, inference=10, projections=10, lifetimes=10, env=20),
    CycleShape(_VARIED, inference=20, projections=15, coherence=True),
)

_PREAMBLE = """\
#![feature(rustc_attrs, marker_trait_attr)]
#![recursion_limit = "{limit}"]
struct X;
struct Y;
struct W<T: ?Sized>(*const T);
struct L<'a>(&'a ());
trait Never {{}}
trait Doubt {{}}
impl<T: ?Sized + Doubt> Doubt for T {{}}"""


def rust_cycles(dice: Dice, shape: CycleShape) -> str:
    skeleton = ground_program(dice, shape.skeleton, RULE_SETS["rustc-1.85"])
    return _Writer(dice, shape, skeleton).program()


class _Writer:
    def __init__(self, dice: Dice, shape: CycleShape, skeleton: GroundProgram) -> None:
        self.dice = dice
        self.shape = shape
        self.skeleton = skeleton
        self.limit = max(query.depth or 0 for query in skeleton.queries)
        #: Items that are written only once something needs them.
        self.helpers: dict[str, None] = {}

    def program(self) -> str:
        lines = [_PREAMBLE.format(limit=self.limit)]
        for goal, clauses in self.skeleton.definitions.items():
            coinductive = "#[rustc_coinductive] " * is_coinductive(goal)
            lines.append(f"#[marker] {coinductive}trait {goal.upper()}<R: ?Sized> {{}}")
            lines += map(self.impl, clauses)
        ask = self.overlap if self.shape.coherence else self.query
        asked = [
            ask(number, self.deeper(query.text.upper(), self.limit - (query.depth or 0)))
            for number, query in enumerate(self.skeleton.queries)
        ]
        return "\n".join((*lines, *self.helpers, *asked, ""))

    def impl(self, clause: Clause) -> str:
        dice, shape = self.dice, self.shape
        argument = dice.pick(("X", "Y", "W<R>")) if dice.chance(shape.inference) else "R"
        if dice.chance(shape.lifetimes // 2):
            argument = "L<'static>"
        own = "R" if "R" in argument else argument
        conditions = [self.condition(each, own) for each in clause.body]
        conditions += ["T: 'static"] * dice.chance(shape.lifetimes)
        return _impl(clause.head.upper(), argument, conditions)

    def condition(self, literal: Literal, argument: str) -> str:
        if literal.goal is None:
            return "T: Never" if literal.constant is NO else "T: Doubt"
        if self.dice.chance(self.shape.inference):
            argument = self.dice.pick(("X", "Y", "X", "Y", f"W<{argument}>"))
        return self.bound("T", literal.goal.upper(), argument)

    def bound(self, subject: str, trait: str, argument: str) -> str:
        dice, shape = self.dice, self.shape
        if dice.chance(shape.lifetimes // 2):
            return f"for<'h> {subject}: {trait}<L<'h>>"
        if not dice.chance(shape.projections):
            return f"{subject}: {trait}<{argument}>"
        if dice.chance(50):
            return f"{subject}: {self.via(trait)}<{argument}, Out = {argument}>"
        via = f"{self.via(self.some_trait())}<{argument}>"
        return f"{subject}: {via}, {subject}: {trait}<<{subject} as {via}>::Out>"

    def some_trait(self) -> str:
        return self.dice.pick(list(self.skeleton.definitions)).upper()

    def via(self, trait: str) -> str:
        """A trait whose `Out` is its argument, if `trait` holds."""
        self.helpers[f"trait Via{trait}<R: ?Sized> {{ type Out: ?Sized; }}"] = None
        self.helpers[_impl(f"Via{trait}", "R", [f"T: {trait}<R>"], " type Out = R; ")] = None
        return f"Via{trait}"

    def deeper(self, trait: str, levels: int) -> str:
        """A file has one recursion limit, so a query with less depth goes through more impls."""
        names = [trait, *(f"{trait}{level}" for level in range(1, levels + 1))]
        for inner, outer in pairwise(names):
            self.helpers[f"trait {outer}<R: ?Sized> {{}}"] = None
            self.helpers[_impl(outer, "R", [f"T: {inner}<R>"])] = None
        return names[-1]

    def query(self, number: int, trait: str) -> str:
        dice, shape = self.dice, self.shape
        function = f"is_{trait.lower()}"
        self.helpers[f"fn {function}<T: ?Sized + {trait}<R>, R: ?Sized>() {{}}"] = None
        argument = "_" if dice.chance(shape.inference * 2) else "X"
        if not dice.chance(shape.env):
            subject = "L<'static>" if shape.lifetimes else "X"
            return f"fn q{number}() {{ {function}::<{subject}, {argument}>(); }}"
        where = dice.several(lambda: self.bound("P", self.some_trait(), dice.pick("XY")), 1, 3, 50)
        return f"fn q{number}<P>() where {', '.join(where)} {{ {function}::<P, {argument}>(); }}"

    def overlap(self, number: int, trait: str) -> str:
        """Two impls that are apart only if `X` does not have `trait`."""
        argument = "U" if self.dice.chance(self.shape.inference) else "X"
        return (
            f"trait Apart{number}<U> {{}}\n"
            f"impl<T: {trait}<{argument}>, U> Apart{number}<U> for W<T> {{}}\n"
            f"impl<U> Apart{number}<U> for W<X> {{}}"
        )


def _impl(trait: str, argument: str, conditions: list[str], members: str = "") -> str:
    parameters = "T: ?Sized, R: ?Sized" if "R" in argument else "T: ?Sized"
    where = f" where {', '.join(conditions)}" if conditions else ""
    return f"impl<{parameters}> {trait}<{argument}> for T{where} {{{members}}}"
