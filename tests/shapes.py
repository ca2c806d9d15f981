"""Large programs of n coinductive goals, one clause each, whose root is goal 0."""

NEEDS = {
    "chain": lambda i, n: [i + 1] if i + 1 < n else [],
    "ring": lambda i, n: [(i + 1) % n],
    "ladder": lambda i, n: [j for j in (i + 1, i - 1) if 0 <= j < n],
    "clique": lambda i, n: range(n),
    "web": lambda i, n: [(i + 1) % n, (7 * i + 3) % n, (13 * i + 5) % n],
}


def as_goals(shape, n):
    bodies = (", ".join(f"G{j}" for j in NEEDS[shape](i, n)) or "yes" for i in range(n))
    return f"%depth {2 * n}\n" + "".join(f"G{i} :- {body}\n" for i, body in enumerate(bodies))


def as_rust(shape, n):
    """Each goal is a struct with a pointer for each need, under a local auto trait."""
    fields = (", ".join(f"*const G{j}" for j in NEEDS[shape](i, n)) for i in range(n))
    return (
        f'#![feature(auto_traits)]\n#![recursion_limit = "{4 * n}"]\nauto trait Auto {{}}\n'
        + "".join(f"struct G{i}({each});\n" for i, each in enumerate(fields))
        + "fn holds<T: Auto>() {}\nfn main() { holds::<G0>(); }\n"
    )
