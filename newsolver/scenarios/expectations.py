"""What a scenario file expects. It is written in comments after each query, in every syntax:

?- A => maybe                      the .goals notation also has this short form
#| - A => maybe:cycle              the tree of the expectation above
#=> [rustc-1.96] yes in 3 evaluations
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from newsolver.errors import ParseError
from newsolver.logic.programs import Program, Query
from newsolver.logic.results import EXPECTABLE
from newsolver.solver import Answer
from newsolver.syntax.source import Source

_ANSWER = re.compile(
    # With a space before the arrow, it must look like a result: it could be any comment.
    r"(?:#|//)(?:=>|[ \t]+=>(?=[ \t]*(?:\[[^\]]*\][ \t]*)?(?:not )?"
    r"(?:(?:yes|no|maybe(?::\w+)?)[ \t]*(?:$|[\[#/;]|in \d)|Unique|No possible|Ambiguous;)))"
    r"[ \t]*(?:\[(?P<setup>[^\]]*)\])?[ \t]*(?P<claim>(?:[^#/]|/(?!/))*)"
)
_ARROW = re.compile(r"(?:#|//)[ \t]+=>|(?:#|//)[ \t]*= >")
_RESULT = "|".join(EXPECTABLE)
#: What each kind of engine can answer.
_OF_THE_NEXT_SOLVER = re.compile(rf"(?:{_RESULT})(?: \[.+\])?(?: if .+| \(keeps constraints\))?")
_OF_CHALK = re.compile(
    rf"{_RESULT}|maybe; .+|No possible solution|Unique(?:; (?:for<|substitution \[|lifetime ).+)?"
    r"|Ambiguous; (?:no inference guidance|(?:definite|suggested) substitution .+)"
)
_COUNT = re.compile(r" in (\d[\d,]{0,15}) evaluations?$")
_TREE = re.compile(r"(?:#|//)\| ?(?P<line>.*)")
_SHORT_FORM = re.compile(r"\?-[^#/=.]*=>[^\S\n]*(?P<claim>[\w:]+)")


@dataclass
class Expectation:
    query_index: int
    #: Words that change the setup, as in `rustc-1.96 without rebase`.
    setup: str = ""
    #: A verdict, a result or an answer, perhaps after `not`, perhaps with a count.
    claim: str | None = None
    #: Where the claim stands: line index, start and end.
    claim_span: tuple[int, int, int] | None = None
    tree: list[str] | None = None
    #: The line indices of the tree, or the empty range where one would go.
    tree_span: range = field(default=range(0))

    def holds_for(self, answer: Answer) -> bool:
        if self.claim is None:
            return True
        text, count = self._parts()
        agrees = text.removeprefix("not ") in (answer.verdict, answer.result, answer.text)
        is_counted_right = count in (None, answer.evaluations)
        return agrees != text.startswith("not ") and is_counted_right and not self.is_a_slip(answer)

    def is_a_slip(self, answer: Answer) -> bool:
        """Whether it denies what the engine could never answer, and so could not fail."""
        text, _ = self._parts()
        known = _OF_THE_NEXT_SOLVER if answer.engine == "next" else _OF_CHALK
        return text.startswith("not ") and not known.fullmatch(text.removeprefix("not "))

    def claim_for(self, answer: Answer) -> str:
        """What is true of `answer`, said as exactly as this expectation says it."""
        text, count = self._parts()
        if text in EXPECTABLE and answer.text != answer.result:
            text = answer.result if ":" in text else answer.verdict
        else:
            text = answer.verdict if text == "maybe" == answer.verdict else answer.text
        plural = "" if answer.evaluations == 1 else "s"
        return text if count is None else f"{text} in {answer.evaluations:,} evaluation{plural}"

    def _parts(self) -> tuple[str, int | None]:
        claim = " ".join((self.claim or "").split())
        if count := _COUNT.search(claim):
            return claim[: count.start()], int(count[1].replace(",", ""))
        return claim, None


def read_expectations(source: Source, program: Program) -> list[Expectation]:
    """Each query's expectations. The first is the one for the default setup, and may be empty."""
    expectations = []
    claimed_lines: set[int] = set()
    last_on_line = {query.last_line: index for index, query in enumerate(program.queries)}
    for index, query in enumerate(program.queries):
        found = [_short_form(source, index, query)]
        if query.last_line and last_on_line[query.last_line] == index:
            claimed_lines.update(_read_comments(source, query.last_line - 1, found))
        expectations += found
    for number, line in enumerate(source.lines):
        text = line.lstrip()
        is_meant = _TREE.match(text) or (_ANSWER.match(text) and not _ARROW.match(text))
        if number not in claimed_lines and is_meant:
            raise ParseError("this expectation follows no query", source.place(number + 1))
    return expectations


def near_misses(source: Source, expectations: list[Expectation]) -> Iterator[str]:
    """Warnings of comments that start like an expectation, but are not read as one."""
    read = {each.claim_span[0] for each in expectations if each.claim_span}
    for number, line in enumerate(source.lines):
        if number not in read and _ARROW.search(line):
            message = "this comment is not checked; an expectation is `#=> yes` or `//=> yes`"
            yield source.place(number + 1).annotate(f"{message}, after its query")


def without_expectations(text: str) -> str:
    lines = (line for line in text.split("\n") if not _TREE.match(line.lstrip()))
    kept = (line for line in lines if not _ANSWER.match(line.lstrip()))
    return "\n".join(_ANSWER.sub("", line).rstrip() for line in kept)


def _short_form(source: Source, index: int, query: Query) -> Expectation:
    expectation = Expectation(index, tree_span=range(query.last_line, query.last_line))
    if query.expected and query.place:
        line = source.lines[query.last_line - 1]
        if match := _SHORT_FORM.match(line, line.rfind("?-", 0, query.place.column)):
            expectation.claim = query.expected
            expectation.claim_span = (query.last_line - 1, *match.span("claim"))
    return expectation


def _read_comments(source: Source, query_line: int, found: list[Expectation]) -> Iterator[int]:
    """Add what the comments on and below a query's line expect, and yield their line indices."""
    current = found[0]
    for number in range(query_line, len(source.lines)):
        line = source.lines[number]
        start = len(line) - len(line.lstrip())
        if match := _ANSWER.search(line) if number == query_line else _ANSWER.match(line, start):
            claim, setup = match["claim"].rstrip(), " ".join((match["setup"] or "").split())
            if setup or found[0].claim is not None:
                found.append(Expectation(current.query_index, setup))
            current = found[-1] if setup or found[0].claim is not None else found[0]
            current.claim = claim
            current.claim_span = (number, match.start("claim"), match.start("claim") + len(claim))
            if current.tree is None:
                current.tree_span = range(number + 1, number + 1)
        elif match := _TREE.match(line, start):
            if current.tree is None:
                current.tree, current.tree_span = [], range(number, number)
            elif current.tree_span.stop != number:
                raise ParseError("a tree's lines must be together", source.place(number + 1))
            current.tree.append(match["line"].rstrip())
            current.tree_span = range(current.tree_span.start, number + 1)
        elif line.strip() and not line.startswith(("#", "//"), start) and number > query_line:
            return
        yield number
