"""The results of a goal, and the kinds of step that lead from one goal to another."""

from enum import StrEnum


class Result(StrEnum):
    """A result that constrains no inference variable."""

    YES = "yes"
    NO = "no"
    AMBIGUITY = "maybe:ambiguity"
    CYCLE = "maybe:cycle"
    DEPTH = "maybe:depth"

    @property
    def verdict(self) -> str:
        return self.partition(":")[0]


YES, NO, AMBIGUITY, CYCLE, DEPTH = Result
MAYBES = frozenset((AMBIGUITY, CYCLE, DEPTH))
VERDICTS = ("yes", "no", "maybe")
#: What a scenario may expect: a verdict or a result.
EXPECTABLE = list(dict.fromkeys((*VERDICTS, *map(str, Result))))

_DOUBT = {YES: 0, NO: 0, AMBIGUITY: 1, CYCLE: 2, DEPTH: 3}


def most_doubtful(first: Result, second: Result) -> Result:
    """The winning `maybe` of two results, or `first` if both are certain."""
    return second if _DOUBT[second] > _DOUBT[first] else first


class PathKind(StrEnum):
    """The kind of a step from a goal to a subgoal, and of a path of such steps."""

    INDUCTIVE = "inductive"
    UNKNOWN = "unknown"
    COINDUCTIVE = "coinductive"
    FORCED = "forced"
