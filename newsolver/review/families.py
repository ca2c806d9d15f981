"""Programs of any size on which some rule of the caches decides the work.

The first six are named after the guard without which they blow up.
"""

from collections.abc import Callable, Iterable

#: For each large shape, the goals that goal i of n asks for.
NEEDS: dict[str, Callable[[int, int], Iterable[int]]] = {
    "chain": lambda i, n: [i + 1] if i + 1 < n else [],
    "ring": lambda i, n: [(i + 1) % n],
    "ladder": lambda i, n: [j for j in (i + 1, i - 1) if 0 <= j < n],
    "clique": lambda i, n: range(n),
    "web": lambda i, n: [(i + 1) % n, (7 * i + 3) % n, (13 * i + 5) % n],
}


def _lines(size: int, line: Callable[[int], str]) -> str:
    return "\n".join(line(i) for i in range(1, size)) + "\n"


def global_cache(size: int) -> str:
    return _lines(size, lambda i: f"G{i} :- G{i + 1}, G{i + 1}") + f"G{size}\n?- G1\n"


def provisional_cache(size: int) -> str:
    return _lines(size, lambda i: f"G{i} :- G{i + 1}, G{i + 1}") + f"G{size} :- G1\n?- G1\n"


def rebase(size: int) -> str:
    def line(i: int) -> str:
        return f"G{i} :- G{i + 1}, G{min(i + 2, size)}, G{max(i - 1, 1)}"

    return _lines(size, line) + f"G{size} :- G{size - 1}\n?- G1\n"


def bail_on_ambiguity(size: int) -> str:
    ladder = _lines(size, lambda i: f"G{i} :- G{i + 1}, G{max(i - 1, 1)}, maybe")
    return ladder + f"G{size} :- G{size - 1}\n?- G1\n"


def divide_depth(size: int) -> str:
    ladder = _lines(size, lambda i: f"G{i} :- G{i + 1}, G{i + 1}, G{max(i - 1, 1)}")
    return ladder + f"G{size} :- G{size}\n?- G1 @ {size - 1}\n"


def discard_candidates(size: int) -> str:
    def line(i: int) -> str:
        rivals = (f"env G{i} :- {need}" for need in ("yes", f"P{i + 1}", f"P{i}, P{max(i - 1, 1)}"))
        return "\n".join((f"P{i} :- G{i}, no", *rivals))

    return "%rules rustc-1.96\n" + _lines(size, line) + f"P{size}\n?- P1\n"


def dropped_entries(size: int) -> str:
    """For 1.100: each H bails, and so the next G, which is yes, is dropped and asked for again."""

    def line(i: int) -> str:
        return (
            f"G{i} :- H{i}. G{i} :- G{i + 1}. G{i}. H{i} :- G{i + 1}, G{i}, maybe. G{size} :- H{i}."
        )

    return _lines(size, line) + f"G{size}\n?- G1\n"


def nested_heads(size: int) -> str:
    """Each goal holds by a fact, and is the head of a cycle that was answered `maybe`."""
    rungs = (f"g{i}. g{i} :- g{min(i + 1, size)}, g{max(i - 1, 1)}" for i in range(1, size + 1))
    return "\n".join(rungs) + f"\n?- g1 @ {size + 128}\n"


def failing_heads(size: int) -> str:
    """Each goal fails, and is the head of a cycle that was answered `yes`."""
    rungs = (
        f"G{i} :- G{min(i + 1, size)}, no. G{i} :- G{max(i - 1, 1)}, no" for i in range(1, size + 1)
    )
    return "\n".join(rungs) + f"\n?- G1 @ {size + 128}\n"


def failing_pairs(size: int) -> str:
    """Each cycle of two goals fails only once the one before it has."""
    pairs = (f"R :- X{i}. X{i} :- Y{i}, Y{i - 1}. Y{i} :- R, X{i}" for i in range(1, size + 1))
    return "\n".join(pairs) + "\nY0 :- no\n?- R\n"


def self_pointing_structs(size: int) -> str:
    structs = (f"struct S{i}(Option<Box<S{i}>>, Box<S{i + 1}>);" for i in range(size))
    return (
        f'#![recursion_limit = "{8 * size}"]\n'
        + "\n".join(structs)
        + f"\nstruct S{size};\nfn is<T: Send>() {{}}\nfn main() {{ is::<S0>(); }}\n"
    )


def pairs_asked_again(size: int) -> str:
    """A chain of cycles, each then entered by its other goal, so that lookups have work to do."""
    pairs = _lines(size, lambda i: f"A{i} :- B{i}, A{i + 1}. B{i} :- A{i}")
    queries = (f"?- {goal} @ {size + 9}" for goal in ("A1", *(f"B{i}" for i in range(1, size))))
    return f"{pairs}\nA{size}. A{size + 1}.\n" + "\n".join(queries)


def growing_goals(branches: int, limit: int) -> str:
    larger = ("Vec<T>: A", "Box<T>: A", "Option<T>: A")[:branches]
    return (
        f'#![recursion_limit = "{limit}"]\ntrait A {{}}\n'
        f"impl<T> A for T where {', '.join(larger)} {{}}\n"
        "fn is<T: A>() {}\nfn main() { is::<u8>(); }\n"
    )


def shaped(shape: str, size: int, letter: str = "G", ending: str = "") -> str:
    """Each goal has one clause, which ends in `ending`."""
    bodies = ([*(f"{letter}{j}" for j in NEEDS[shape](i, size)), ending] for i in range(size))
    clauses = (
        f"{letter}{i} :- {', '.join(filter(None, e)) or 'yes'}" for i, e in enumerate(bodies)
    )
    return f"%depth {2 * size}\n" + "\n".join(clauses) + f"\n?- {letter}0\n"
