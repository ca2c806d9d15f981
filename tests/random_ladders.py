"""Ladders with every kind of step, `is` and `not`."""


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
