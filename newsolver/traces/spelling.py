"""Goals and results as a person writes them. Text that no rule here fits stays as it is."""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from newsolver.limits import room_to_nest
from newsolver.traces.debug_text import NOT_LOGGED, Input, RecordedResult, Response
from newsolver.traces.records import RecordedGoal, Request

_DEEPEST = 1_000
_CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_TOKEN = re.compile(r'"[^"\n]{0,200}"|->|, |(?<!\w)(\w++) ?([({])|[()\[\]{}<>]')
_VARIABLE = re.compile(r"('?)\^c_(?:BoundConst \{ var: (\d{1,6}) \}|(\d{1,6}))")
_VARIABLE_KIND = re.compile(r"(?:^|, )([A-Z]\w*)")
_NOISE = re.compile(r"(?<![\w:])(?:std|core|alloc)(?:::[a-z_\d]+)*::(?=[A-Z])")
_BOUND_REGION = re.compile(r"'\^\d+(?:_\d+)?(?:\.Named\([^()']*('\w+)\)|\.\w+)?")
_IDENTITY = re.compile(r"Id\(([0-9a-f]+)\)|Idx::<\w+>\((\d+)\)")
_SOURCES = (
    "NormalizeGoal",
    "ImplWhereBound",
    "TypeRelating",
    "AliasWellFormed",
    "AliasBoundConstCondition",
)
_ENDS_IN_DYN = re.compile(r"\bdyn $")
_SIMPLE_TYPE = re.compile(r"[\w^]+(?:::\w+)*")


class _Group(NamedTuple):
    """Text in brackets, cut at its commas, with the word before it as in `Name(a, b)`."""

    name: str
    #: All from the start of the name up to the bracket.
    opener: str
    parts: list["_Part"]


_Part = list[str | _Group]


def request_text(request: Request) -> str:
    return goal_text(request.goal) if request.goal else input_text(request.input)


def goal_text(goal: RecordedGoal) -> str:
    return input_text(goal.input) + (f" #{goal.number}" if goal.number > 1 else "")


@lru_cache(maxsize=4096)
def input_text(goal: Input) -> str:
    if (predicate := goal.predicate) == goal.rest or not goal.env:
        return goal.env + goal.rest
    return _named(_shortened(predicate.removeprefix("predicate: ")), goal.variables)


@lru_cache(maxsize=4096)
def opaque_types(goal: Input) -> str:
    """Those that its body defines, and those whose hidden type is known so far."""
    known = goal.rest[len(goal.predicate) :].partition("[")[2].rpartition("] }, max_universe")[0]
    defined = _shortened(goal.mode.partition("[")[2].rpartition("]")[0])
    return "; ".join(filter(None, (defined, _named(_shortened(known), goal.variables))))


def impl_text(candidate: str) -> str:
    """`Impl(DefId(3:147 ~ alloc[6c7e]::alloc::{impl#1}))` is `alloc::alloc::{impl#1}`."""
    return re.sub(r"\[\w+\]", "", candidate.partition(" ~ ")[2].rstrip(")")) or candidate


def env_text(goal: Input) -> str:
    """The where-clauses."""
    return _env_text(goal.env, goal.variables)


@lru_cache(maxsize=4096)
def result_text(result: RecordedResult) -> str:
    if not isinstance(result, Response):
        return str(result)
    if result == NOT_LOGGED:
        return "a result that the trace does not show"
    # A result numbers its variables anew. Each is shown as the goal's variable that it stands for.
    values, numbers = _listed(result.values), dict[int, int]()
    for index, value in enumerate(values):
        if variable := _VARIABLE.fullmatch(value):
            numbers.setdefault(int(variable[2] or variable[3]), index)
    named = partial(_named, variables=result.variables, numbers=numbers if values else None)
    bindings = [
        ("'" if value.startswith("'") else "?") + f"{index} := {named(value)}"
        for index, value in enumerate(values)
        if index not in numbers.values()
    ]
    lists = _parsed(_untagged(result.constraints).partition("{ ")[2].rpartition(" }")[0]) or []
    with room_to_nest("the nesting of a result"):
        constraints = [text for part in lists for text in _texts(_innermost_list(part))]
    text = f"{result.kind} [{', '.join(bindings)}]" if bindings else str(result.kind)
    text += " (keeps constraints)" * ("keep_constraints: true" in result.certainty)
    return f"{text} if {named(_plain(', '.join(constraints)))}" if constraints else text


def _innermost_list(part: _Part) -> _Group | None:
    """Of `name: [a, b]` or `name: Wrapper([a, b])`."""
    group = _last_group(part)
    return _last_group(group.parts[0]) if group and group.name else group


@lru_cache(maxsize=1024)
def _env_text(env: str, variables: tuple[str, str] | None) -> str:
    return _named(_clauses(env), variables)


@lru_cache(maxsize=256)
def _clauses(env: str) -> str:
    return _shortened(env.partition("[")[2].rpartition("]")[0])


@lru_cache(maxsize=4096)
def variable_kinds(listed: str) -> list[str]:
    return _VARIABLE_KIND.findall(re.sub(r"\{[^{}]*\}", "", listed))


def _named(
    text: str, variables: tuple[str, str] | None, numbers: dict[int, int] | None = None
) -> str:
    """`T0` is a generic parameter, `?1` is to be inferred, `?2i` is an integer, `'3` a lifetime."""
    kinds = variable_kinds(variables[1]) if variables else []

    def name(match: re.Match[str]) -> str:
        index = int(match[2] or match[3])
        kind = kinds[index] if index < len(kinds) else ""
        if numbers is not None and index not in numbers:
            return f"{match[1]}_"
        index = numbers[index] if numbers else index
        if match[1]:
            return f"'{index}"
        if kind.startswith("Placeholder"):
            return f"{'N' if 'Const' in kind else 'T'}{index}"
        return f"?{index}" + {"Int": "i", "Float": "f"}.get(kind, "")

    return _VARIABLE.sub(name, text)


def _shortened(text: str) -> str:
    return ", ".join(_listed(text))


def _listed(text: str) -> list[str]:
    parts = _parsed(_untagged(text)) if text else []
    if parts is None:
        return [text]
    with room_to_nest("the nesting of a goal"):
        return [_plain(_text(part)) for part in parts]


def _untagged(text: str) -> str:
    """These words do not stand right before a bracket, so no rule would see them."""
    text = text.replace("Term::Ty(", "Term(").replace("Term::Const(", "Term(")
    return re.sub(r"\^c_BoundConst \{ var: (\d+)(?:, \.\.)? \}", r"^c_\1", text)


def _plain(text: str) -> str:
    text = _BOUND_REGION.sub(lambda found: found[1] or "'_", text) if "'^" in text else text
    return _NOISE.sub("", text).replace(", Global>", ">")


def _parsed(text: str) -> list[_Part] | None:
    """`None` if the brackets do not balance."""
    groups, done = [_Group("", "", [[]])], 0
    for token in _TOKEN.finditer(text):
        part, mark = groups[-1].parts[-1], token[0]
        if token.start() > done:
            part.append(text[done : token.start()])
        done = token.end()
        if mark == ", ":
            groups[-1].parts.append([])
        elif mark[-1] in _CLOSERS:
            part.append(group := _Group(token[1] or "", mark, [[]]))
            groups.append(group)
        elif mark not in _CLOSERS.values():
            part.append(mark)
        elif len(groups) > _DEEPEST or mark != _CLOSERS.get(groups.pop().opener[-1:]):
            return None
    groups[-1].parts[-1] += filter(None, [text[done:]])
    return groups[0].parts if len(groups) == 1 else None


def _text(part: _Part) -> str:
    texts: list[str] = []
    for each in part:
        if isinstance(each, str):
            texts.append(each)
        elif each.opener == "[" and texts and _ENDS_IN_DYN.search(texts[-1][-5:]):
            texts.append(" + ".join(_texts(each)))
        else:
            texts.append(_group_text(each))
    return "".join(texts)


def _group_text(group: _Group) -> str:
    if group.opener == "(" and _is_a_source(group.parts[0]):
        # A goal that is handed to the caller comes with the kind of its step.
        return _text(group.parts[-1])
    if (rule := _RULES.get(group.name)) and (shorter := rule(group)) is not None:
        return shorter
    return group.opener + ", ".join(_texts(group)) + _CLOSERS[group.opener[-1]]


def _is_a_source(part: _Part) -> bool:
    first = part[0] if part else ""
    return (first.name if isinstance(first, _Group) else first) in _SOURCES


def _texts(group: _Group | None) -> list[str]:
    return [_text(part) for part in group.parts if part] if group else []


def _field(group: _Group, name: str) -> _Part:
    for first, *rest in filter(None, group.parts):
        if isinstance(first, str) and first.lstrip().startswith(f"{name}: "):
            return [first.lstrip().removeprefix(f"{name}: "), *rest]
    return []


def _field_text(group: _Group, name: str) -> str:
    return _text(_field(group, name)).strip()


def _last_group(part: _Part) -> _Group | None:
    return next((each for each in reversed(part) if isinstance(each, _Group)), None)


def _with_arguments(name: str, arguments: list[str]) -> str:
    return f"{name}<{', '.join(arguments)}>" if arguments else name


def _trait_predicate(group: _Group) -> str | None:
    """rustc writes `<S as Trait<A>>`, and rust-analyzer `S: Trait<[A]>`."""
    subject, last = group.parts[0], _last_group(group.parts[0])
    sign = "!" if "Negative" in _text(group.parts[-1][:1]) else ""
    if last and subject == [last] and last.opener == "<":
        for index, piece in enumerate(inside := last.parts[0]):
            if isinstance(piece, str) and " as " in piece:
                before, _, after = piece.partition(" as ")
                trait = _text([after, *inside[index + 1 :]])
                return f"{_text([*inside[:index], before])}: {sign}{trait}"
        return None
    arguments: list[str] = []
    if last and subject[-1] is last and last.opener == "<":
        subject, arguments = subject[:-1], _texts(_last_group(last.parts[0]))
    self_type, colon, trait = _text(subject).rpartition(": ")
    return _with_arguments(f"{self_type}: {sign}{trait}", arguments) if colon else None


def _alias(group: _Group) -> str | None:
    """rust-analyzer does not name an associated type's trait."""
    kind = _last_group(_field(group, "kind"))
    named = _field_text(kind or group, "def_id") or _field_text(group, "def")
    arguments, path = _texts(_last_group(_field(group, "args"))), named
    if "Opaque" in path or "{opaque" in path:
        return _with_arguments(f"{{opaque {_identity(path)}}}", arguments)
    if not path or not arguments:
        return path or None
    *owners, name = path.split("::")
    if owners or arguments[1:]:
        trait = _with_arguments(owners[-1] if owners else "_", arguments[1:])
        return f"<{arguments[0]} as {trait}>::{name}"
    is_simple = _SIMPLE_TYPE.fullmatch(arguments[0])
    return f"{arguments[0]}::{name}" if is_simple else f"<{arguments[0]}>::{name}"


def _identity(item: str) -> str:
    """rust-analyzer has only numbers for what has no name."""
    return ".".join(map("".join, _IDENTITY.findall(item))) or item


def _nameless(kind: str) -> Callable[[_Group], str]:
    return lambda group: f"{{{kind} {_identity(_text(group.parts[0]))}}}"


def _function_item(group: _Group) -> str:
    return _with_arguments(_nameless("fn")(group), _texts(_last_group(group.parts[-1])))


def _binder(group: _Group) -> str | None:
    value, bound = _field_text(group, "value"), _texts(_last_group(_field(group, "bound_vars")))
    return f"for<{', '.join(bound)}> {value}" if value and bound else value or None


def _definition(group: _Group) -> str | None:
    """`DefId(0:4 ~ lib[5f1c]::Tr::Is)`"""
    return _text(group.parts[0]).partition("]::")[2] or None


def _object_trait(group: _Group) -> str | None:
    """`ExistentialTraitRef("Fn"[[(u8,)]])`"""
    name, outer = group.parts[0][:1], _last_group(group.parts[0])
    arguments = _texts(_last_group(outer.parts[0])) if outer else []
    return _with_arguments(_text(name).strip('"'), arguments) if outer else None


def _constant(group: _Group) -> str | None:
    value = _field_text(group, "value")
    memory = re.search(r"memory: \[((?:\d{1,3}, ){0,15}\d{1,3})\]", value)
    if not memory or not _field_text(group, "ty").startswith("u"):
        return None
    return str(sum(int(byte) << 8 * place for place, byte in enumerate(memory[1].split(", "))))


def _form(template: str) -> Callable[[_Group], str | None]:
    """For `Name(a, b)`, if it has just as many parts as the template has, counting from `{0}`."""
    count = max(map(int, re.findall(r"\{(\d)\}", template))) + 1
    return lambda group: (
        template.format(*_texts(group)) if all(group.parts) and len(group.parts) == count else None
    )


def _fields(template: str) -> Callable[[_Group], str | None]:
    """For `Name { a: …, b: … }`."""

    def rule(group: _Group) -> str | None:
        values = {name: _field_text(group, name) for name in re.findall(r"\{(\w+)\}", template)}
        return template.format(**values) if all(values.values()) else None

    return rule


def _alias_relate(group: _Group) -> str | None:
    is_subtyping = group.parts[1:2] == [["Subtype"]]
    return _form("{0} <: {2}" if is_subtyping else "{0} equals {2}")(group)


def _quoted_name(group: _Group) -> str | None:
    return name.strip('"') if (name := _text(group.parts[0])).startswith('"') else None


_RULES: dict[str, Callable[[_Group], str | None]] = {
    "Binder": _binder,
    "Clause": _form("{0}"),
    "TraitPredicate": _trait_predicate,
    "ProjectionPredicate": _form("{0} == {1}"),
    "NormalizesTo": _form("{0} normalizes-to {1}"),
    "AliasRelate": _alias_relate,
    "OutlivesPredicate": _form("{0}: {1}"),
    "WellFormed": _form("{0} well-formed"),
    "ConstArgHasType": _form("{0} has-type {1}"),
    "SubtypePredicate": _fields("{a} <: {b}"),
    "CoercePredicate": _fields("{a} coerces-to {b}"),
    "Alias": lambda group: _alias(group) if "{" in group.opener else _text(group.parts[-1]),
    "UnevaluatedConst": _alias,
    "TraitClause": _trait_predicate,
    "ProjectionClause": _form("{0} == {1}"),
    "Foreign": _form("{0}"),
    "Region": _form("{0}"),
    "BrNamed": lambda group: _text(group.parts[0]).rpartition("::")[2],
    "AliasTy": _alias,
    "AliasTerm": _alias,
    "DefId": _definition,
    "TypeAliasId": _quoted_name,
    "TraitId": _quoted_name,
    "Closure": _nameless("closure"),
    "Coroutine": _nameless("coroutine"),
    "CoroutineWitness": _nameless("coroutine witness"),
    "FnDef": _function_item,
    "ValueConst": _constant,
    "Goal": _fields("{predicate}"),
    "OpaqueTypeKey": _alias,
    "Trait": _form("{0}"),
    "AutoTrait": _form("{0}"),
    "Projection": _form("{0}"),
    "Term": _form("{0}"),
    "ExistentialTraitRef": _object_trait,
    "ExistentialProjection": _fields("{def_id} = {term}"),
}
