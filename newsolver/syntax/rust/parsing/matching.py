"""Matching a macro's call against one rule.

All ways through the rule's repetitions are followed at once, so none has to be guessed.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from newsolver.syntax.rust.parsing.macros import (
    Matches,
    Part,
    Repeated,
    Repetition,
    Variable,
    variables_in,
)
from newsolver.syntax.rust.parsing.tokens import (
    FRAGMENT_CLOSER,
    FRAGMENT_OPENERS,
    Forwarded,
    Sort,
    Token,
    tree_end,
)

#: Given a kind of fragment and an index into the call: the index after it, if one starts there.
#: It may split a token of the call in two, as `$t:ty` does with the `>>` of `Vec<Vec<u8>>`.
FragmentEnd = Callable[[str, int], int | None]


class _Fork(NamedTuple):
    """Goes on at each of these steps."""

    targets: tuple[int, ...]


class _Mark(NamedTuple):
    """A repetition starts (`{`), begins a round (`|`) or ends (`}`)."""

    sign: str
    names: tuple[str, ...] = ()


class _Bound(NamedTuple):
    name: str
    tokens: list[Token]


Step = Token | Variable | _Fork | _Mark
#: What one way has passed, the latest first. Ways share their beginnings.
_Trail = tuple[_Mark | _Bound, "_Trail"] | None


def steps_of(matcher: list[Part], first: int = 0) -> list[Step]:
    steps: list[Step] = []
    for part in matcher:
        if not isinstance(part, Repetition):
            steps.append(part)
            continue
        start = first + len(steps) + 2
        inside = [_Mark("|"), *steps_of(part.parts, start + 1)]
        after, separator = start + len(inside), [part.separator] if part.separator else []
        end = after + 2 + len(separator)
        steps += (_Mark("{"), _Fork((start,) if part.operator == "+" else (start, end)), *inside)
        steps += (_Fork((end,) if part.operator == "?" else (after + 1, end)), *separator)
        steps += (_Fork((start,)), _Mark("}", tuple(variables_in(part.parts))))
    return steps


def matches_of(steps: list[Step], call: list[Token], fragment_end: FragmentEnd) -> Matches | None:
    """`call` ends in an `END` token."""
    ways: list[tuple[int, _Trail]] = [(0, None)]
    index = 0
    while ways:
        token, waiting = call[index], list(_waiting(steps, ways))
        if token.sort is Sort.END:
            for at, trail in waiting:
                if at == len(steps):
                    return _matches(trail)
        waiting = [(at, trail) for at, trail in waiting if at < len(steps)]
        # What another macro has matched as a fragment no longer equals any token.
        ways = [(at + 1, trail) for at, trail in waiting if _is_token(steps[at], token)]
        if ways:
            index += 1
            continue
        for at, trail in waiting:
            step = steps[at]
            if (
                isinstance(step, Variable)
                and (end := fragment_end(step.fragment, index)) is not None
            ):
                bound = _Bound(step.name, _as_one_unit(call[index:end], step.fragment))
                # Only `$($v:vis)*` could go round without taking a token.
                is_stuck = end == index and trail is not None and trail[0] == _Mark("|")
                if not (is_stuck and isinstance(steps[at + 1], _Fork)):
                    ways, index = [(at + 1, (bound, trail))], end
                    break
    return None


def _is_token(step: Step, token: Token) -> bool:
    return isinstance(step, Token) and step.text == token.text and not token.forwarded


def _waiting(steps: list[Step], ways: list[tuple[int, _Trail]]) -> Iterator[tuple[int, _Trail]]:
    """Each way, moved on to where it needs a token, or to the end of the rule."""
    pending, seen = ways[::-1], set()
    while pending:
        at, trail = pending.pop()
        if at in seen:
            continue
        seen.add(at)
        step = steps[at] if at < len(steps) else None
        if isinstance(step, _Fork):
            pending += ((target, trail) for target in reversed(step.targets))
        elif isinstance(step, _Mark):
            pending.append((at + 1, (step, trail)))
        else:
            yield at, trail


def _matches(trail: _Trail) -> Matches:
    passed = []
    while trail:
        passed.append(trail[0])
        trail = trail[1]
    #: For the rule and each repetition that is open, what its rounds have matched.
    open_rounds: list[list[Matches]] = [[{}]]
    for each in reversed(passed):
        if isinstance(each, _Bound):
            open_rounds[-1][-1][each.name] = each.tokens
        elif each.sign == "{":
            open_rounds.append([])
        elif each.sign == "|":
            open_rounds[-1].append({})
        else:
            rounds = open_rounds.pop()
            open_rounds[-1][-1] |= {n: Repeated([one[n] for one in rounds]) for n in each.names}
    return open_rounds[0][0]


def _as_one_unit(tokens: list[Token], fragment: str) -> list[Token]:
    kind = fragment.partition("_")[0]
    if kind in ("tt", "ident", "lifetime") or not tokens:
        return tokens
    if (opener := FRAGMENT_OPENERS.get(kind)) is None:
        return [tokens[0]._replace(forwarded=Forwarded(kind, len(tokens))), *tokens[1:]]
    if tree_end(tokens, 0) == len(tokens) > 1 and tokens[0].text == opener:
        return tokens
    start, end = tokens[0].start, tokens[-1].end
    closer = Token(FRAGMENT_CLOSER, Sort.CLOSE, end, end)
    return [Token(opener, Sort.OPEN, start, start), *tokens, closer]
