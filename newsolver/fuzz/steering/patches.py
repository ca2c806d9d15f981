"""What a setup changes of rustc's rules, and which lines of that change have run."""

import inspect
import linecache
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from types import CodeType, FrameType, FunctionType, MethodType
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from newsolver.engines.setup import Setup
from newsolver.errors import Place
from newsolver.fuzz.steering.trails import Feature
from newsolver.search_graph import RULE_SETS
from newsolver.search_graph.experiments import graph_with
from newsolver.search_graph.rule_sets import base_of
from newsolver.search_graph.rule_sets.variants import is_variant
from newsolver.search_graph.structures.state import SearchState

if TYPE_CHECKING:
    from _typeshed import TraceFunction

T = TypeVar("T")
#: A module, and a line of its file.
Line = tuple[str, int]


class Patch(NamedTuple):
    #: The setup without the change.
    base: Setup
    graphs: tuple[type, ...]
    rule_sets: tuple[type, ...]

    def lines(self) -> frozenset[Line]:
        methods = (each for cls in (*self.graphs, *self.rule_sets) for each in _methods(cls))
        return frozenset().union(*(lines for _, lines in methods))


def patch_in(setup: Setup, base: Setup | None = None) -> Patch | None:
    """A user's classes are the patch, if there are any; else the guards and experiments are."""
    release = base_of(setup.rule_set)
    if base is None:
        ours = tuple(each for each in setup.experiments if not is_variant(each))
        base = setup._replace(rules=release, experiments=ours)
        if ours == setup.experiments and setup.rule_set is RULE_SETS[release]:
            base = base._replace(without=(), experiments=())
    if base._replace(rules=base.rule_set) == setup._replace(rules=setup.rule_set):
        return None

    def added(own: type, usual: type) -> tuple[type, ...]:
        return tuple(each for each in own.__mro__ if each not in usual.__mro__)

    graphs = added(graph_with(setup.experiments), graph_with(base.experiments))
    return Patch(base, graphs, added(type(setup.rule_set), type(base.rule_set)))


@cache
def _methods(cls: type) -> list[tuple[str, frozenset[Line]]]:
    """Each with its lines, and those of the functions of its module that it names."""
    functions = ((name, each) for name, each in vars(cls).items() if inspect.isfunction(each))
    return [(name, frozenset(_lines(each, each.__code__, set()))) for name, each in functions]


def _lines(function: FunctionType, code: CodeType, seen: set[CodeType]) -> Iterator[Line]:
    seen.add(code)
    module = function.__globals__.get("__name__", "")
    yield from (
        (module, line) for *_, line in code.co_lines() if line and line > code.co_firstlineno
    )
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _lines(function, inner, seen)
    for named in map(function.__globals__.get, code.co_names):
        is_helper = inspect.isfunction(named) and named.__globals__ is function.__globals__
        if is_helper and isinstance(named, FunctionType) and named.__code__ not in seen:
            yield from _lines(named, named.__code__, seen)


def quoted(lines: Iterable[Line]) -> list[Place]:
    places = []
    for module, line in sorted(lines):
        file = getattr(sys.modules.get(module), "__file__", None) or module
        places.append(Place(file, line, line_text=linecache.getline(file, line).strip()))
    return places


class LineWatch:
    """Crosses off the lines that run. Python is traced only inside a method that has some left."""

    def __init__(self, patch: Patch | None, unseen: Iterable[Line]) -> None:
        self.unseen = set(unseen)
        #: The instructions that ran there, which show the way to the others.
        self.reached: set[Feature] = set()
        self._patch = patch
        self._modules = {module for module, _ in self.unseen}

    def watch(self, graph: SearchState) -> None:
        if not (self.unseen and self._patch):
            return
        for name in self._with_unseen_lines(self._patch.graphs):
            setattr(graph, name, partial(self.traced, getattr(graph, name)))
        if names := self._with_unseen_lines(self._patch.rule_sets):
            rules = graph.rules = graph.rules.amended()
            for name in names:
                method = MethodType(getattr(type(rules), name), rules)
                setattr(rules, name, partial(self.traced, method))

    def _with_unseen_lines(self, classes: Iterable[type]) -> set[str]:
        methods = (each for cls in classes for each in _methods(cls))
        return {name for name, lines in methods if not lines.isdisjoint(self.unseen)}

    def traced(self, call: Callable[..., T], *arguments: object, **named: object) -> T:
        usual = sys.gettrace()
        sys.settrace(self._on_event)
        try:
            return call(*arguments, **named)
        finally:
            sys.settrace(usual)

    def _on_event(self, frame: FrameType, event: str, _: object) -> "TraceFunction | None":
        module = frame.f_globals.get("__name__", "")
        if module not in self._modules:
            return None
        if event == "line":
            self.unseen.discard((module, frame.f_lineno))
        self.reached.add(hash((frame.f_code.co_firstlineno, frame.f_lasti)))
        frame.f_trace_opcodes = True
        return self._on_event
