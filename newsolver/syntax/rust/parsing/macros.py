"""`macro_rules!`: its rules, and writing out the one that fits."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from newsolver.syntax.rust.parsing.tokens import Sort, Token, tree_end


class MacroError(Exception):
    """A definition is malformed, or no rule fits a call."""


class Variable(NamedTuple):
    name: str
    #: In a matcher: `expr`, `ty` and so on.
    fragment: str
    written: list[Token]


class Repetition(NamedTuple):
    parts: "list[Part]"
    separator: Token | None
    operator: str


Part = Token | Variable | Repetition


class Repeated(NamedTuple):
    """What a variable inside a repetition matched in each round."""

    rounds: "list[Match]"


Match = list[Token] | Repeated
Matches = dict[str, Match]


class Rule(NamedTuple):
    matcher: list[Part]
    template: list[Part]


def rules_of(definition: list[Token]) -> list[Rule]:
    rules, index = [], 0
    while index < len(definition):
        arrow = tree_end(definition, index)
        if arrow + 1 >= len(definition) or definition[arrow].text != "=>":
            raise MacroError("its definition is malformed")
        end = tree_end(definition, arrow + 1)
        matcher, template = definition[index + 1 : arrow - 1], definition[arrow + 2 : end - 1]
        rules.append(Rule(_parts(matcher, is_matcher=True), _parts(template, is_matcher=False)))
        index = end + 1
    return rules


def _parts(tokens: list[Token], is_matcher: bool) -> list[Part]:
    parts: list[Part] = []
    index = 0
    while index < len(tokens):
        token, following = tokens[index], tokens[index + 1 : index + 4]
        length = 1
        if token.text != "$" or not following or following[0].sort is Sort.CLOSE:
            parts.append(token)
        elif following[0].text == "(":
            end = tree_end(tokens, index + 1)
            after = [each.text for each in tokens[end : end + 2]]
            has_separator = bool(after) and after[0] not in ("*", "+", "?")
            operator = "".join(after[has_separator : has_separator + 1])
            if operator not in ("*", "+", "?"):
                raise MacroError("a repetition in it has no `*`, `+` or `?`")
            inside = _parts(tokens[index + 2 : end - 1], is_matcher)
            parts.append(Repetition(inside, tokens[end] if has_separator else None, operator))
            length = end + 1 + has_separator - index
        elif following[0].text == "crate":
            parts.append(following[0])
            length = 2
        else:
            length = 4 if is_matcher else 2
            fragment = following[-1].text if is_matcher else ""
            parts.append(Variable(following[0].text, fragment, tokens[index : index + 2]))
        index += length
    return parts


def variables_in(parts: list[Part]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, Variable):
            yield part.name
        elif isinstance(part, Repetition):
            yield from variables_in(part.parts)


def transcribed(
    template: list[Part], matches: Matches, own: Callable[[Token], Token]
) -> Iterator[Token]:
    """The expansion. Tokens from the macro itself go through `own`; those from its call do not."""
    for part in template:
        if isinstance(part, Variable):
            match = matches.get(part.name)
            if isinstance(match, Repeated):
                raise MacroError(f"`${part.name}` repeats, but is used outside a repetition")
            yield from map(own, part.written) if match is None else match
        elif isinstance(part, Repetition):
            used = ((name, matches.get(name)) for name in variables_in(part.parts))
            repeated = {name: each.rounds for name, each in used if isinstance(each, Repeated)}
            if len(counts := set(map(len, repeated.values()))) != 1:
                raise MacroError("the variables of a repetition in it do not repeat alike")
            for number in range(counts.pop()):
                if number and part.separator:
                    yield own(part.separator)
                one = matches | {name: rounds[number] for name, rounds in repeated.items()}
                yield from transcribed(part.parts, one, own)
        else:
            yield own(part)
