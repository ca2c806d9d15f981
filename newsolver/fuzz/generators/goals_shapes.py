"""The shapes that a campaign goes through, one for each batch.

No one shape is good at every fault, and the rare ones show in a single shape. After a change here,
`python tests/measure.py guards` says whether they are all still found in time.
"""

from newsolver.fuzz.generators.goals_programs import Shape

_SMALL_DEPTHS = (0, 1, 2, 3, 4, 5, 6, 128)
_DENSE = Shape(
    coinductive=100,
    more_clauses=100,
    more_literals=100,
    env=0,
    facts=0,
    failures=0,
    maybes=0,
    steps=0,
    queries=1,
)

SHAPES = (
    # A little of everything, with results that depend on which goal is the root.
    Shape(
        goals=4,
        clauses=7,
        tests=20,
        depths=_SMALL_DEPTHS,
        fixpoint_limits=(1, 2, 8),
        overflow_divisors=(4, 2, 1),
    ),
    # Heads that fail or bail after their cycles, and a root that asks again.
    _DENSE._replace(
        goals=4, clauses=6, probes=1, rooted=80, failures=30, maybes=8, fixpoint_limits=(1, 8)
    ),
    # Cycles of several kinds through the same goals.
    _DENSE._replace(
        goals=3, clauses=6, probes=1, rooted=10, chained=90, coinductive=70, steps=30, failures=5
    ),
    _DENSE._replace(
        goals=4, clauses=5, literals=4, probes=1, rooted=70, chained=40, steps=60, env=30, maybes=5
    ),
    # Overflow inside cycles, at depths that differ from query to query.
    Shape(
        goals=5,
        clauses=8,
        coinductive=100,
        rooted=10,
        facts=0,
        failures=10,
        tests=10,
        queries=6,
        depths=(2, 3, 2, 3, 4),
        overflow_divisors=(2,),
    ),
    # Many `env` clauses and facts, so that heads end unused.
    _DENSE._replace(
        goals=5,
        clauses=5,
        literals=2,
        env=100,
        exits=35,
        probes=1,
        rooted=100,
        chained=100,
        maybes=30,
    ),
    # Sparse programs with more goals, and edges of every kind.
    Shape(
        goals=7,
        clauses=9,
        literals=2,
        coinductive=50,
        env=25,
        steps=25,
        queries=2,
        depths=(3, 5, 128, 128),
    ),
)

_OVERFLOWING, _DISCARDING = SHAPES[4], SHAPES[5]._replace(goals=6, clauses=8)
#: For a short search: more of the shapes in which the rarest faults show.
PROBING_SHAPES = (*SHAPES, _DISCARDING, _OVERFLOWING, _DISCARDING)


def sayable(shape: Shape) -> Shape:
    """Rust has one fixpoint limit and one divisor, and no `env` clause, `is` or step kind."""
    return shape._replace(env=0, tests=0, steps=0, fixpoint_limits=(8,), overflow_divisors=(4,))


#: Goal for goal, Rust has no `env` fact and no `maybe` either.
EXPORTABLE_SHAPES = tuple(
    sayable(shape)._replace(exits=0, maybes=0)
    for shape in (*SHAPES, Shape(goals=8, clauses=13, depths=(4, 6, 9, 128)))
)

#: chalk has no `env`, `maybe`, `is` or step kinds. Its cycles are of one kind, or mixed.
CHALK_SHAPES = tuple(
    Shape(goals=4, clauses=7, coinductive=share, env=0, maybes=0, steps=0, depths=(100,))
    for share in (0, 100, 65)
)
