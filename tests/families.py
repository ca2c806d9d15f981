"""For each guard of speed, programs whose evaluations blow up without it."""


def _lines(size, line):
    return "\n".join(line(i) for i in range(1, size)) + "\n"


def global_cache(size):
    return _lines(size, lambda i: f"G{i} :- G{i + 1}, G{i + 1}") + f"G{size}\n?- G1\n"


def provisional_cache(size):
    return _lines(size, lambda i: f"G{i} :- G{i + 1}, G{i + 1}") + f"G{size} :- G1\n?- G1\n"


def rebase(size):
    def line(i):
        return f"G{i} :- G{i + 1}, G{min(i + 2, size)}, G{max(i - 1, 1)}"

    return _lines(size, line) + f"G{size} :- G{size - 1}\n?- G1\n"


def bail_on_ambiguity(size):
    ladder = _lines(size, lambda i: f"G{i} :- G{i + 1}, G{max(i - 1, 1)}, maybe")
    return ladder + f"G{size} :- G{size - 1}\n?- G1\n"


def divide_depth(size):
    ladder = _lines(size, lambda i: f"G{i} :- G{i + 1}, G{i + 1}, G{max(i - 1, 1)}")
    return ladder + f"G{size} :- G{size}\n?- G1 @ {size - 1}\n"


def discard_candidates(size):
    def line(i):
        rivals = (f"env G{i} :- {need}" for need in ("yes", f"P{i + 1}", f"P{i}, P{max(i - 1, 1)}"))
        return "\n".join((f"P{i} :- G{i}, no", *rivals))

    return "%rules rustc-1.96\n" + _lines(size, line) + f"P{size}\n?- P1\n"


def dropped_entries(size):
    """For 1.100: each H bails, and so the next G, which is yes, is dropped and asked for again."""

    def line(i):
        return (
            f"G{i} :- H{i}. G{i} :- G{i + 1}. G{i}. H{i} :- G{i + 1}, G{i}, maybe. G{size} :- H{i}."
        )

    return _lines(size, line) + f"G{size}\n?- G1\n"


def nested_heads(size):
    """Each goal holds by a fact, and is the head of a cycle that was answered `maybe`."""
    rungs = (f"g{i}. g{i} :- g{min(i + 1, size)}, g{max(i - 1, 1)}" for i in range(1, size + 1))
    return "\n".join(rungs) + f"\n?- g1 @ {size + 128}\n"


def failing_heads(size):
    """Each goal fails, and is the head of a cycle that was answered `yes`."""
    rungs = (
        f"G{i} :- G{min(i + 1, size)}, no. G{i} :- G{max(i - 1, 1)}, no" for i in range(1, size + 1)
    )
    return "\n".join(rungs) + f"\n?- G1 @ {size + 128}\n"


def random_ladder(random):
    """A function from a number of rungs to a program that repeats some random clauses."""
    steps = ("", "", "inductive ", "unknown ", "coinductive ")

    def literal():
        form = random.choice((*(e + "{}" for e in steps * 2), "not {}", "{} is no", "no", "maybe"))
        return form, random.choice("Ab"), random.choice((1, 1, 1, -1, -1, 0, 2, -1_000))

    heads = ["A", *random.choices(("A", "b", "b", "env b"), k=random.randint(1, 4))]
    clauses = [(head, [literal() for _ in range(random.randint(0, 3))]) for head in heads]

    def ladder(size):
        def body(literals, rung):
            parts = (f.format(f"{g}{min(max(rung + by, 1), size)}") for f, g, by in literals)
            return ", ".join(parts) or "yes"

        rungs = range(1, size + 1)
        lines = (f"{head}{i} :- {body(literals, i)}" for i in rungs for head, literals in clauses)
        return "\n".join(lines) + "\n?- A1\n"

    return ladder


def self_pointing_structs(size):
    structs = (f"struct S{i}(Option<Box<S{i}>>, Box<S{i + 1}>);" for i in range(size))
    return (
        f'#![recursion_limit = "{8 * size}"]\n'
        + "\n".join(structs)
        + f"\nstruct S{size};\nfn is<T: Send>() {{}}\nfn main() {{ is::<S0>(); }}\n"
    )


def pairs_asked_again(size):
    """A chain of cycles, each then entered by its other goal, so that lookups have work to do."""
    pairs = _lines(size, lambda i: f"A{i} :- B{i}, A{i + 1}. B{i} :- A{i}")
    queries = (f"?- {goal} @ {size + 9}" for goal in ("A1", *(f"B{i}" for i in range(1, size))))
    return f"{pairs}\nA{size}. A{size + 1}.\n" + "\n".join(queries)


def growing_goals(branches, limit):
    larger = ("Vec<T>: A", "Box<T>: A", "Option<T>: A")[:branches]
    return (
        f'#![recursion_limit = "{limit}"]\ntrait A {{}}\n'
        f"impl<T> A for T where {', '.join(larger)} {{}}\n"
        "fn is<T: A>() {}\nfn main() { is::<u8>(); }\n"
    )


FAMILIES = {
    family.__name__.replace("_", "-"): family
    for family in (
        global_cache,
        provisional_cache,
        rebase,
        bail_on_ambiguity,
        divide_depth,
        discard_candidates,
    )
}
