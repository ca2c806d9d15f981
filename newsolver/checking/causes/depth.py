"""For a goal that overflows: whether more depth would help, and what takes the depth."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, pairwise

from newsolver.checking.causes.links import Linker, short_name
from newsolver.checking.causes.searches import Request, Searches
from newsolver.checking.causes.walk import deepest_chain
from newsolver.checking.report import Link, LinkKind
from newsolver.engines.setup import Setup
from newsolver.engines.traits.canonical import CanonicalGoal
from newsolver.errors import LimitError
from newsolver.logic.results import DEPTH
from newsolver.logic.rust_items.traits import Impl, is_local
from newsolver.logic.types.terms import Kind, Term, implemented, parameter

_MOST_TYPES_SHOWN = 8
_MOST_IMPLS_TRIED = 12
_BUDGET = 20_000


def with_more_depth(
    searches: Searches, goal: CanonicalGoal, most: int
) -> tuple[Request | None, int]:
    """The search once it no longer overflows. If none is found, the most depth that was tried."""
    depth = searches.session.depth
    with suppress(LimitError):
        while depth < most:
            more = min(max(4 * depth, 32), most)
            if (request := searches.ask(goal, more)).result is not DEPTH:
                return request, more
            depth = more
    return None, depth


def growth(linker: Linker, path: Sequence[Request]) -> Link | None:
    """The impl that is used most often on the way to the overflow, for ever larger goals."""
    uses = [
        (asked.candidate.origin, parent)
        for parent, asked in pairwise(path)
        if asked.candidate and parent.evaluation.predicate.args
    ]
    keys = [(id(o) if isinstance(o, Impl) else _subject(p).constructor) for o, p in uses]
    for key, count in Counter(keys).most_common():
        again = [use for use, each in zip(uses, keys, strict=True) if each == key]
        sizes = [parent.evaluation.predicate.size for _, parent in again]
        if count > 2 and sizes[0] < sizes[1] < sizes[2] <= sizes[-1]:
            origin, first = again[0]
            goals = ", then ".join(linker.goal_text(each) for _, each in again[:3])
            who, place = "each type holds a larger one", linker.place_of_type(_subject(first))
            if isinstance(origin, Impl):
                who = f"{linker.impl_words(origin)} is used for ever larger goals"
                place = origin.place
            elif place:
                who = f"the type {linker.at(place)} holds ever larger forms of itself"
            return Link(LinkKind.GROWTH, f"{who}: {goals}, and so on", place)
    return None


def chain_links(linker: Linker, options: Setup, root: Request, depth: int) -> Iterator[Link]:
    """`root` was asked with `depth`, which is enough."""
    chain = deepest_chain(root)
    own = [each for each in chain if _is_about_an_own_type(each)]
    runs = [(name, len(list(each))) for name, each in groupby(_subject(e).name for e in own)]
    names = [f"`{name}`" + f" {count} times" * (count > 1) for name, count in runs]
    if len(names) > _MOST_TYPES_SHOWN:
        half = _MOST_TYPES_SHOWN // 2
        names[half:-half] = [f"{len(names) - 2 * half:,} more"]
    through = f" through {' > '.join(names)}" if names else ""
    needs = root.evaluation.required_depth
    yield Link(LinkKind.CHAIN, f"its deepest chain goes{through} for {needs:,} levels")

    subjects = dict.fromkeys((e.evaluation.predicate.name, _subject(e).name) for e in own)
    of_auto = [(trait, adt) for trait, adt in subjects if linker.session.crate.traits[trait].auto]
    # An impl for the type that fails would only assert what was to be proved.
    bounds = (each for each in chain if each.evaluation.predicate.kind is Kind.IMPLEMENTED)
    failing = next((_subject(each).name for each in bounds), None)
    tried = [(trait, adt) for trait, adt in of_auto if adt != failing]
    depths = {
        each: _depth_with_an_impl(linker, options, root.evaluation.goal, depth, *each)
        for each in tried[:_MOST_IMPLS_TRIED]
    }
    for (trait, adt), left in sorted(depths.items(), key=lambda pair: pair[1])[:1]:
        if left < needs:
            words = f"a manual `impl {short_name(trait)} for {adt}` would save most"
            place = linker.place_of_type(Term(Kind.ADT, adt))
            yield Link(LinkKind.ADVICE, f"{words}, and leave a depth of {left:,}", place)


def _depth_with_an_impl(
    linker: Linker, options: Setup, goal: CanonicalGoal, depth: int, trait: str, adt: str
) -> int:
    crate = linker.session.crate
    names = crate.adts[adt].parameters
    arguments = tuple(map(parameter, names))
    where = tuple(implemented(trait, each) for each in arguments if not each.is_region)
    impl = Impl(names, implemented(trait, Term(Kind.ADT, adt, arguments)), where)
    with suppress(LimitError):
        searches = Searches(replace(crate, impls=(*crate.impls, impl)), options, _BUDGET)
        return searches.ask(goal, depth).evaluation.required_depth
    return depth


def _subject(request: Request) -> Term:
    return request.evaluation.predicate.args[0]


def _is_about_an_own_type(request: Request) -> bool:
    if request.evaluation.predicate.kind is not Kind.IMPLEMENTED:
        return False
    return _subject(request).kind is Kind.ADT and is_local(_subject(request).name)
