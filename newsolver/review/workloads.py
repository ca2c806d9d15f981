"""The programs on which the work of a change is measured."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from newsolver.logic.programs import Program
from newsolver.review import families
from newsolver.syntax import load, parse

_TRACED = Path(__file__).with_name("traced")
_WRITTEN = Path(__file__).with_name("written")


class Workload(NamedTuple):
    name: str
    program: Program
    #: It has only what a trace recorded.
    is_traced: bool = False


class Family(NamedTuple):
    name: str
    #: Its clauses in a line, with i for the number of a goal.
    pattern: str
    program: Callable[[int], Program]
    #: Each is twice the one before, unless the unchanged rules are exponential.
    sizes: tuple[int, ...] = (6, 12, 24, 48)


def _family(
    name: str, pattern: str, text: Callable[[int], str], *sizes: int, syntax: str = "goals"
) -> Family:
    family = Family(name, pattern, lambda size: parse(text(size), syntax))
    return family._replace(sizes=sizes or family.sizes)


def _shape(name: str, pattern: str, shape: str, letter: str = "G", ending: str = "") -> Family:
    return _family(name, pattern, partial(families.shaped, shape, letter=letter, ending=ending))


_STRUCT = "struct S(i)(Option<Box<S(i)>>, Box<S(i+1)>)"
_GROWING = "impl<T> A for T where Vec<T>: A, Box<T>: A; the size is the recursion limit"

FAMILIES = (
    _family("diamonds", "G(i) :- G(i+1), G(i+1)", families.global_cache),
    _family("ring of diamonds", "G(i) :- G(i+1), G(i+1). G(n) :- G1", families.provisional_cache),
    _family("braid", "G(i) :- G(i+1), G(i+2), G(i-1)", families.rebase),
    _family("ambiguous ladder", "G(i) :- G(i+1), G(i-1), maybe", families.bail_on_ambiguity),
    _family(
        "overflowing ladder", "G(i) :- G(i+1), G(i+1), G(i-1), at depth n-1", families.divide_depth
    ),
    _family(
        "where-clauses",
        "P(i) :- G(i), no. env G(i). env G(i) :- P(i+1). env G(i) :- P(i), P(i-1)",
        families.discard_candidates,
    ),
    _family(
        "bailing heads",
        "G(i) :- H(i). G(i) :- G(i+1). G(i). H(i) :- G(i+1), G(i), maybe. G(n) :- H(i)",
        families.dropped_entries,
    ),
    _shape("ambiguous clique", "G(i) :- every G, maybe", "clique", ending="maybe"),
    _shape("ambiguous web", "G(i) :- G(i+1), G(7i+3), G(13i+5), maybe", "web", ending="maybe"),
    _shape("inductive clique", "g(i) :- every g", "clique", letter="g"),
    _shape("inductive web", "g(i) :- g(i+1), g(7i+3), g(13i+5)", "web", letter="g"),
    _family("nested heads", "g(i). g(i) :- g(i+1), g(i-1)", families.nested_heads, 4, 6, 8, 10),
    _family(
        "failing heads",
        "G(i) :- G(i+1), no. G(i) :- G(i-1), no",
        families.failing_heads,
        4,
        6,
        8,
        10,
    ),
    _family(
        "failing pairs", "R :- X(i). X(i) :- Y(i), Y(i-1). Y(i) :- R, X(i)", families.failing_pairs
    ),
    _family("structs", _STRUCT, families.self_pointing_structs, 12, 25, 50, 100, syntax="rust"),
    _family(
        "growing goals", _GROWING, partial(families.growing_goals, 2), 6, 12, 24, 48, syntax="rust"
    ),
)


def shipped_workloads() -> Iterator[Workload]:
    for shape, size in ("ring", 2_000), ("ladder", 500), ("clique", 60), ("web", 300):
        yield Workload(f"{shape} of {size:,}", parse(families.shaped(shape, size)))
    yield from (Workload(each.stem, load(each)) for each in sorted(_WRITTEN.iterdir()))
    for each in sorted(_TRACED.iterdir()):
        yield Workload(f"trace {each.stem}", load(each), is_traced=True)
