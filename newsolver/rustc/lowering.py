"""Helper goals for what a `.goals` scenario says directly, and Rust only in a roundabout way.

A helper takes a level of depth and a cache entry, so the search can differ. Expectations must
therefore come from running the Rust.
"""

from dataclasses import replace

from newsolver.limits import DEFAULT_DEPTH
from newsolver.logic.ground import Clause, GroundProgram, Literal, is_coinductive
from newsolver.logic.results import AMBIGUITY, PathKind

_WRITTEN = PathKind.INDUCTIVE, PathKind.UNKNOWN, PathKind.COINDUCTIVE


def depth_of(program: GroundProgram, depth: int | None) -> int:
    depth = program.settings.depth if depth is None else depth
    return DEFAULT_DEPTH if depth is None else depth


def lowered(program: GroundProgram) -> GroundProgram:
    """With one depth and no `maybe`. A clause has only usual steps, or only inductive ones."""
    helpers = _Helpers(program)
    clauses = [helpers.plain(each) for each in program.clauses]
    depths = [depth_of(program, each.depth) for each in program.queries]
    queries = program.queries
    if len(set(depths)) > 1:
        goals = (
            helpers.above(e.text, max(depths) - d) for e, d in zip(queries, depths, strict=True)
        )
        queries = tuple(
            query._replace(goal=goal, text=goal, depth=max(depths))
            for query, goal in zip(queries, goals, strict=True)
        )
    return replace(program, clauses=(*clauses, *helpers.clauses.values()), queries=queries)


class _Helpers:
    def __init__(self, program: GroundProgram) -> None:
        self._taken = set(program.goals())
        self.clauses: dict[str, Clause] = {}

    def above(self, goal: str, levels: int) -> str:
        """A goal that asks for `goal` so many levels further down."""
        name = goal
        for level in range(1, levels + 1):
            name = self._asking(f"above_{goal}_{level}", name)
        return name

    def plain(self, clause: Clause) -> Clause:
        usual = PathKind.COINDUCTIVE if is_coinductive(clause.head) else PathKind.UNKNOWN
        steps = [part.step or usual for part in clause.body if part.goal]
        if any(part.test for part in clause.body) or not {*steps} <= {*_WRITTEN}:
            return clause
        # A path is as strong as its strongest step, so a helper can make a step stronger.
        weakest = min(steps, key=_WRITTEN.index, default=usual)
        own = usual if _WRITTEN.index(weakest) >= _WRITTEN.index(usual) else PathKind.INDUCTIVE

        def plain_literal(part: Literal) -> Literal:
            goal = part.goal
            if goal is None and part.constant is AMBIGUITY:
                goal = self._asking("undecided", None)
            elif goal is None:
                return part
            elif (step := part.step or usual) is not own:
                goal = self._asking(
                    f"{'Via' if step is PathKind.COINDUCTIVE else 'via'}_{goal}", goal
                )
            return Literal(goal, None if own is usual else own)

        return replace(clause, body=tuple(map(plain_literal, clause.body)))

    def _asking(self, name: str, goal: str | None) -> str:
        """A goal whose one clause asks for `goal`, or else for itself."""
        while name in self._taken:
            name += "_"
        self.clauses.setdefault(name, Clause(name, (Literal(goal or name),)))
        return name
