"""Rust files, whose work is the time that `check` expects rustc to take."""

import re
from collections.abc import Callable
from functools import partial

from newsolver.checking.work import SLOW_SECONDS
from newsolver.engines.setup import Setup
from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.hunting.hunt import TAMED
from newsolver.shrinking.rust_files import Reports, reduce_rust
from newsolver.syntax import parse

#: A rough estimate is enough to climb by.
_EFFORT = 400
_MOST_IMPLS, _MOST_CONDITIONS = 5, 3
_HEADERS = ("T", "T", "T", "W<T>", "P<T, T>")
_SUBJECTS = ("T", "W<T>", "P<T, T>", "P<T, u8>", "P<W<T>, T>", "[T; 1]", "Option<T>")
_PREAMBLE = """\
#![feature(rustc_attrs, marker_trait_attr)]
#![recursion_limit = "4"]
struct W<T>(*const T);
struct P<T, U>(*const T, *const U);
"""
_LIMIT = re.compile(r'(?<=recursion_limit = ")\d+')
_read = partial(parse, syntax="rust")


class Crates:
    syntax, unit, dimension = "rust", "seconds in rustc, by estimate", "Recursion limit"
    #: Shrinking finds the files that the estimate overrates, so it must leave a wide margin.
    too_much = 10.0 * SLOW_SECONDS
    tamed = TAMED
    patience = 40

    def generate(self, dice: Dice) -> str:
        """Every file takes the same rolls, so that changing one changes one thing."""

        def impl() -> str:
            needs = [f"{dice.pick(_SUBJECTS)}: {dice.pick('AB')}" for _ in range(_MOST_CONDITIONS)]
            where = ", ".join(needs[: 1 + dice.roll(_MOST_CONDITIONS)])
            return f"impl<T> {dice.pick('AB')} for {dice.pick(_HEADERS)} where {where} {{}}\n"

        traits = [
            f"#[marker] {'#[rustc_coinductive] ' * dice.chance(30)}trait {name} {{}}\n"
            for name in "AB"
        ]
        impls = [impl() for _ in range(_MOST_IMPLS)]
        return "".join((_PREAMBLE, *traits, *impls[: 2 + dice.roll(_MOST_IMPLS - 1)]))

    def size(self, program: str) -> int:
        return len(program)

    def work(self, program: str, setup: Setup) -> float:
        return setup.report(_read(program), _EFFORT).rustc_seconds

    def keeps_growing(self, program: str, setup: Setup, work: float, times: int) -> bool:
        """So much work for so small a file is a hang, however it grows."""
        return True

    def shrunk(self, program: str, setup: Setup, keeps: Callable[[str], bool]) -> str:
        return reduce_rust(_read(program), lambda e: keeps(e.text), _read, Reports(setup)).text

    def growth(self, program: str) -> list[tuple[int, str]]:
        limited = program if _LIMIT.search(program) else f'#![recursion_limit = "0"]\n{program}'
        return [(depth, _LIMIT.sub(str(depth), limited)) for depth in (1, 2, 3, 4, 6, 8, 12)]

    def scenario(self, program: str, setup: Setup) -> str:
        return program
