"""Rust files, whose work is the time that `check` expects rustc to take."""

import re
from collections.abc import Callable
from functools import partial

from newsolver.checking.work import SLOW_SECONDS
from newsolver.fuzz.dice import Dice
from newsolver.fuzz.rust_programs import RUST_SHAPES, rust_program
from newsolver.fuzz.rust_reduction import Reports, reduce_rust
from newsolver.scenarios.setup import Setup
from newsolver.syntax import parse

#: A rough estimate is enough to climb by.
_EFFORT = 400
_LIMIT = re.compile(r'(?<=recursion_limit = ")\d+')
_read = partial(parse, syntax="rust")


class Crates:
    syntax, unit, dimension = "rust", "seconds in rustc, by estimate", "Recursion limit"
    #: Shrinking finds the files that the estimate overrates, so it must leave a wide margin.
    too_much = 30.0 * SLOW_SECONDS
    patience = 40

    def generate(self, dice: Dice) -> str:
        return rust_program(dice, dice.pick(RUST_SHAPES))

    def size(self, program: str) -> int:
        return len(program)

    def work(self, program: str, setup: Setup) -> float:
        return setup.report(_read(program), _EFFORT).rustc_seconds

    def shrunk(self, program: str, setup: Setup, keeps: Callable[[str], bool]) -> str:
        return reduce_rust(_read(program), lambda e: keeps(e.text), _read, Reports(setup)).text

    def growth(self, program: str) -> list[tuple[int, str]]:
        limits = [int(each) for each in _LIMIT.findall(program)]
        depths = range(1, limits[0] + 1) if limits else (1, 2, 4, 8, 16, 32, 64, 128)
        limited = program if limits else f'#![recursion_limit = "0"]\n{program}'
        return [(depth, _LIMIT.sub(str(depth), limited)) for depth in depths]

    def scenario(self, program: str, setup: Setup) -> str:
        return program
