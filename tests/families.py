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
