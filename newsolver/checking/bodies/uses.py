"""How a body uses its locals: what closures capture, and what lives across an `await`."""

from dataclasses import dataclass, field
from enum import IntEnum

from newsolver.logic.rust_items.bodies import Binding, Expression
from newsolver.logic.types.terms import Term


class Mode(IntEnum):
    """Each needs more of a place than the one before."""

    MENTION = 0
    READ = 1
    WRITE = 2
    #: A move, unless the type is `Copy`.
    CONSUME = 3


@dataclass(slots=True, eq=False)
class Use:
    """Of a local, or of a place inside it such as `local.field`."""

    local: Binding
    #: The type of the place, as far in as a closure can capture it by reference, and by value.
    borrowed: Term
    owned: Term
    #: The type of the value that is used in the end.
    value: Term
    mode: Mode = Mode.CONSUME
    #: The place goes on through a pointer, so using it cannot move the local.
    is_behind_a_pointer: bool = False
    #: Nothing further in can be captured by itself.
    is_final: bool = False
    #: Writing to the place needs no write access to the local.
    is_shared: bool = False


@dataclass(slots=True)
class Life:
    #: How many locals were declared before it.
    number: int
    #: From where to where in the list of `await`s it is in scope.
    first_await: int
    last_await: int | None = None


@dataclass(slots=True)
class Await:
    #: How many uses came before it.
    time: int
    future: Term
    temporaries: list[Term]


@dataclass(slots=True)
class Uses:
    all: list[Use] = field(default_factory=list)
    of_place: dict[Expression, Use] = field(default_factory=dict)
    lives: dict[Binding, Life] = field(default_factory=dict)
    in_scope: list[Binding] = field(default_factory=list)
    awaits: list[Await] = field(default_factory=list)
    #: The values in the statements that have not ended, less those that have been moved.
    temporaries: dict[Expression, Term] = field(default_factory=dict)

    def keep_temporaries(self, count: int) -> None:
        while len(self.temporaries) > count:
            self.temporaries.popitem()

    def declare(self, local: Binding) -> None:
        self.lives[local] = Life(len(self.lives), len(self.awaits))
        self.in_scope.append(local)

    def end_scope(self, count: int) -> None:
        """Of all locals but the first `count`."""
        while len(self.in_scope) > count:
            self.lives[self.in_scope.pop()].last_await = len(self.awaits)

    def awaits_during(self, local: Binding) -> list[Await]:
        life = self.lives[local]
        return self.awaits[life.first_await : life.last_await]

    def mention(self, node: Expression, local: Binding, of: Term) -> None:
        self.all.append(Use(local, of, of, of))
        self.of_place[node] = self.all[-1]

    def use_as(self, node: Expression, mode: Mode) -> None:
        """Say how a place is used. Without that, it is consumed."""
        if use := self.of_place.get(node):
            use.mode = mode

    def step(self, base: Expression, node: Expression, of: Term, through: str = "field") -> None:
        """`node` is a place of the type `of` in `base`, `through` a field, a pointer or a call."""
        if use := self.of_place.get(base):
            self.of_place[node], use.value = use, of
            use.is_behind_a_pointer |= through != "field"
            use.is_shared |= through in ("&", "*const", "*mut")
            use.is_final |= through not in ("field", "&", "&mut", "box")
            if not use.is_final:
                use.borrowed = of
                use.owned = use.owned if use.is_behind_a_pointer else of
            use.is_final |= through == "&"
