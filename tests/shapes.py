"""Large programs of n coinductive goals, one clause each, whose root is goal 0."""

from newsolver.review.families import NEEDS, shaped


def as_goals(shape, n):
    return shaped(shape, n).removesuffix("?- G0\n")


def as_rust(shape, n):
    """Each goal is a struct with a pointer for each need, under a local auto trait."""
    fields = (", ".join(f"*const G{j}" for j in NEEDS[shape](i, n)) for i in range(n))
    return (
        f'#![feature(auto_traits)]\n#![recursion_limit = "{4 * n}"]\nauto trait Auto {{}}\n'
        + "".join(f"struct G{i}({each});\n" for i, each in enumerate(fields))
        + "fn holds<T: Auto>() {}\nfn main() { holds::<G0>(); }\n"
    )
