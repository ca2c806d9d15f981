"""Goals and results as a trace has them: Rust's `Debug` text, which changes between releases.

The text is compared as a whole, and searched for a few words. `spelling.py` shortens it for people.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from newsolver.logic.results import AMBIGUITY, CYCLE, DEPTH, NO, YES, Result

_VARIABLES = re.compile(r"max_universe: (U\d+), \w+: \[([^\]]*)\]")
_OWN_VARIABLE = re.compile(r"'?\^(?:c_)?(?:\w+ \{ var: )?(\d+)(?: \})?")
_NON_EMPTY_LIST = re.compile(r"\[[^\]]")
_UNUSUAL_DOUBT = re.compile(r"keep_constraints: true|opaque_types_jank: (?!AllGood)")
#: To look inside one of these, the compiler may have to type-check another body first.
_NEEDS_A_BODY = re.compile(r"Opaque|Coroutine|Unevaluated|\{constant#")
_CLAUSE = re.compile(r"(?:Predicate|TraitClause|ProjectionClause)\(")
_OPAQUES = " }, predefined_opaques_in_body"


@dataclass(slots=True, eq=False)
class Input:
    """The text of a goal. There is one object for each text, but two goals can print alike."""

    #: The text up to the predicate. It holds the where-clauses, and many goals share it.
    env: str
    rest: str
    #: The universe and the kinds of its variables, and its typing mode.
    variables: tuple[str, str] | None
    mode: str
    #: Which run of the compiler asked it. Each run has a cache of its own.
    run: int = 0
    #: Whether it takes no depth, if the trace says so.
    is_free: bool | None = None
    #: Whether the trace has shown a global entry being made for it.
    was_cached: bool = False

    @property
    def is_normalizing(self) -> bool:
        return "NormalizesTo(" in self.rest[:60] if self.is_free is None else self.is_free

    @property
    def predicate(self) -> str:
        return self.rest if (end := self.rest.find(_OPAQUES)) < 0 else self.rest[:end]

    @property
    def phase(self) -> str:
        """The name of its typing mode."""
        return _first_word(self.mode)

    @property
    def clause_count(self) -> int:
        return len(_CLAUSE.findall(self.env))

    @property
    def is_in_coherence(self) -> bool:
        return self.mode.startswith("Coherence")

    @property
    def is_vague(self) -> bool:
        """rust-analyzer prints the `Output` of any trait alike."""
        return "TypeAliasId(" in self.rest

    @property
    def may_need_a_body(self) -> bool:
        return bool(_NEEDS_A_BODY.search(self.predicate))


class Response(NamedTuple):
    """A result that says more than a plain `Result` can."""

    kind: Result
    certainty: str = ""
    #: The values of the goal's variables, if any is more than that variable.
    values: str = ""
    #: What is handed to the caller, such as region constraints.
    constraints: str = ""
    variables: tuple[str, str] | None = None

    @property
    def constrains(self) -> bool:
        return bool(self.values or self.constraints)


RecordedResult = Result | Response

#: What a run gave, if the trace does not say: the last run before a fixpoint overflow, for one.
NOT_LOGGED = Response(CYCLE, constraints="not logged")


@lru_cache(maxsize=256)
def _first_word(text: str) -> str:
    return found[0] if (found := re.match(r"\w+", text)) else ""


def kind_of(outcome: RecordedResult) -> Result:
    return outcome.kind if isinstance(outcome, Response) else outcome


def simplest(outcome: RecordedResult) -> RecordedResult:
    """The plain result, if `outcome` constrains nothing."""
    return outcome if isinstance(outcome, Response) and outcome.constrains else kind_of(outcome)


class Texts:
    """Reads each text once, and keeps one copy of it."""

    def __init__(self) -> None:
        self._strings: dict[str, str] = {}
        self._inputs: dict[tuple[str, str], Input] = {}
        self._earlier: dict[tuple[str, str], Input] = {}
        self.run = 0
        self._last_env = ""
        self._responses: dict[str, Response | None] = {}

    def input(self, text: str) -> Input:
        # The where-clauses are most of the text, and mostly those of the goal before.
        env = self._last_env
        if not (text.startswith(env) and text.startswith("predicate: ", len(env))):
            env = self._last_env = self._shared(text[: max(text.find("predicate: "), 0)])
        rest = text[len(env) :]
        if known := self._inputs.get((env, rest)):
            return known
        mode = rest.partition("typing_mode: ")[2].removeprefix("TypingModeEqWrapper(")
        mode = self._shared(mode)
        new = self._inputs[env, rest] = Input(env, rest, self._variables_in(rest), mode, self.run)
        return new

    def start_another_run(self) -> None:
        """This may be a guess, which `hit` takes back."""
        if self._inputs:
            self._earlier, self._inputs, self.run = self._inputs, {}, self.run + 1

    def hit(self, goal: Input) -> Input:
        """The goal of a global hit. If only the run before had an entry, that run is not over."""
        earlier = None if goal.was_cached else self._earlier.get((goal.env, goal.rest))
        if not (earlier and earlier.was_cached):
            return goal
        self.run -= 1
        for each in self._inputs.values():
            each.run = self.run
        own = {key: each for key, each in self._inputs.items() if each is not goal}
        self._earlier.update(own)
        self._inputs, self._earlier = self._earlier, {}
        return earlier

    def result(self, text: str, goal: Input) -> RecordedResult | None:
        """`None` if `text` is no result of a goal: other functions log what they return too."""
        if text not in self._responses:
            self._responses[text] = self._response(text.strip())
        response = self._responses[text]
        if response is None:
            return None
        is_plain = not (response.constrains or response.certainty)
        keeps_variables = response.variables in (None, goal.variables) or not goal.variables
        return response.kind if is_plain and keeps_variables else response

    def _response(self, text: str) -> Response | None:
        if not text.endswith(")") or text.count("(") > text.count(")") + text.count('"'):
            return None
        # From 1.100 on, the result is the first part of a pair.
        text = text.removeprefix("(")
        if text.startswith("Err(NoSolution"):
            return Response(NO)
        if not text.startswith("Ok(Canonical") or "certainty: " not in text:
            return None
        certainty, _, rest = text.partition("certainty: ")[2].partition(", var_values: ")
        values, _, rest = rest.partition(", external_constraints: ")
        values = values.partition("[")[2].rpartition("]")[0]
        constraints = rest.partition(" }, max_universe: ")[0]
        return Response(
            _kind(certainty),
            certainty if _UNUSUAL_DOUBT.search(certainty) else "",
            "" if _are_own_variables(values) else values,
            constraints if _NON_EMPTY_LIST.search(constraints) else "",
            self._variables_in(rest),
        )

    def _variables_in(self, text: str) -> tuple[str, str] | None:
        match = _VARIABLES.search(text)
        return match and (self._shared(match[1]), self._shared(match[2]))

    def _shared(self, text: str) -> str:
        return self._strings.setdefault(text, text)


def _kind(certainty: str) -> Result:
    if certainty.startswith("Yes"):
        return YES
    if "Overflow" not in certainty:
        return AMBIGUITY
    return DEPTH if "suggest_increasing_limit: true" in certainty else CYCLE


def _are_own_variables(values: str) -> bool:
    listed = values.replace(", .. }", " }").split(", ") if values else ()
    matches = map(_OWN_VARIABLE.fullmatch, listed)
    return all(match and match[1] == str(index) for index, match in enumerate(matches))
