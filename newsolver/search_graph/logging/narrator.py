"""The search graph's decisions as events. Each is logged just after its change of state."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

from newsolver.logic.results import DEPTH
from newsolver.search_graph.logging.observer import NOBODY, Observer
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry, GoalEntries
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import GoalNumber, Heads, Kinds, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.state import SearchState
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult

Facts = dict[str, object]

_LONGEST_CHAIN = 12
_ENDING_EVENTS = {ending: f"fixpoint.{ending.name.lower()}" for ending in Ending}
_ENDING_EVENTS[Ending.FIXPOINT] = "fixpoint.reached"


class Narrator(Observer):
    follows_each_entry = True

    def __init__(self, graph: SearchState) -> None:
        self.graph = graph
        self.goal_text = graph.evaluator.describe_goal
        self.result_text = graph.evaluator.describe_result

    @property
    def kinds(self) -> Sequence[str]:
        return self.graph.rules.kinds

    def emit(self, event: str, goal: Goal, depth: int | None = None, /, **facts: object) -> None:
        graph = self.graph
        if not graph.log.enabled:
            # The last sink has left in the middle of a search.
            graph.observer = NOBODY
            return
        entries = graph.stack.entries
        depth = len(entries) if depth is None else depth
        under = self.goal_text(entries[depth - 1].goal) if depth else None
        if "result" in facts:
            facts["result"] = self.result_text(RichResult(facts["result"]))
        if env := graph.evaluator.describe_env(goal):
            facts["env"] = env
        if graph.evaluator.is_routine(goal):
            facts["routine"] = True
        graph.log.emit(event, depth, under, goal=self.goal_text(goal), **facts)

    # Requests

    def overflow(self, goal: Goal, step: Rank) -> None:
        self.emit("overflow", goal, result=DEPTH, step=self.kinds[step])

    def miss(self, cache: str, goal: Goal) -> None:
        self.emit(f"{cache}.miss", goal)

    def provisional_skip(self, entry: ProvisionalEntry, reason: str, path: Rank) -> None:
        self._on_entry("provisional.skip", entry, reason=reason, path=self.kinds[path])

    def provisional_hit(self, entry: ProvisionalEntry, step: Rank) -> None:
        self._on_entry("provisional.hit", entry, result=entry.record.result, step=self.kinds[step])

    def too_little_depth(self, entry: GlobalEntry, depth: int) -> None:
        self._refuse_at_depth(entry, "too-little-depth", depth)

    def other_depths(self, entries: GoalEntries, depth: int) -> None:
        for entry in entries.values():
            if entry.overflowed:
                self._refuse_at_depth(entry, "other-depth", depth)

    def nested_on_stack(self, entry: GlobalEntry, goals: Iterable[GoalNumber]) -> None:
        self._refuse(entry, "nested-on-stack", nested_goals=self._tracked(goals))

    def nested_provisional(self, entry: GlobalEntry, rival: ProvisionalEntry) -> None:
        nested = [self.goal_text(rival.goal)]
        self._refuse(entry, "nested-provisional", nested_goals=nested, provisional_entry=rival.id)

    def global_hit(self, entry: GlobalEntry, step: Rank, depth: int) -> None:
        self.emit(
            "global.hit",
            entry.goal,
            result=entry.result,
            entry=entry.id,
            step=self._step(step, len(self.graph.stack.entries)),
            available_depth=depth,
            required_depth=entry.required_depth,
            overflowed=entry.overflowed,
        )

    def cycle(self, head: StackEntry, step: Rank, path: Rank, result: Outcome) -> None:
        self.emit(
            "cycle",
            head.goal,
            path=self.kinds[path],
            result=result,
            step=self.kinds[step],
            head_depth=head.index,
            run=head.run,
        )

    def enter(self, entry: StackEntry) -> None:
        step = self._step(entry.step, entry.index)
        self.emit(
            "goal.enter", entry.goal, entry.index, available_depth=entry.available_depth, step=step
        )

    # Candidates

    def candidate_try(self, label: object, line: int | None) -> None:
        facts = self.graph.evaluator.describe_candidate(label)
        self._on_candidate("candidate.try", label, line, **facts)

    def candidate_done(self, label: object, line: int | None, result: Outcome) -> None:
        self._on_candidate("candidate.done", label, line, result=result)

    def candidate_discard(self, label: object, line: int | None) -> None:
        self._on_candidate("candidate.discard", label, line)

    def _on_candidate(self, event: str, label: object, line: int | None, **facts: object) -> None:
        if self.graph.log.enabled:
            goal = self.graph.stack.entries[-1].goal
            self.emit(event, goal, None, candidate=str(label), line=line, **facts)

    # The end of a run

    def head_done(self, head: StackEntry, ending: Ending, usages: Kinds, result: Outcome) -> None:
        kinds = self._kinds(usages)
        self.emit(_ENDING_EVENTS[ending], head.goal, result=result, run=head.run, usages=kinds)

    def rerun(self, head: StackEntry, usages: Kinds) -> None:
        result, kinds = head.provisional_result, self._kinds(usages)
        self.emit("fixpoint.rerun", head.goal, result=result, run=head.run - 1, usages=kinds)

    def provisional_rebase(self, record: Record, head: StackEntry) -> None:
        if self.graph.log.skips("provisional.rebase", len(record.entries)):
            return
        for entry in record.entries:
            self.emit(
                "provisional.rebase",
                entry.goal,
                entry=entry.id,
                head=self.goal_text(head.goal),
                heads=self._heads(record.heads),
                path_from_head=self.kinds[record.path_from_head],
            )

    def provisional_taint(
        self, record: Record, head: StackEntry, ending: Ending, before: Outcome
    ) -> None:
        for entry in record.entries:
            self.emit(
                "provisional.taint",
                entry.goal,
                entry=entry.id,
                head=self.goal_text(head.goal),
                reason=str(ending),
                was=self.result_text(before),
                result=record.result,
            )

    def provisional_drop(self, entry: ProvisionalEntry, reason: Drop) -> None:
        self._on_entry("provisional.drop", entry, reason=str(reason))

    def exit(self, finished: StackEntry, result: Outcome) -> None:
        self.emit("goal.exit", finished.goal, result=result, runs=finished.run)

    def provisional_insert(self, entry: ProvisionalEntry) -> None:
        self.emit("provisional.insert", entry.goal, **self._provisional_facts(entry))

    def global_insert(self, entry: GlobalEntry, replaced: GlobalEntry | None) -> None:
        replaces = replaced.id if replaced else None
        self.emit("global.insert", entry.goal, **self._global_facts(entry), replaces=replaces)

    def global_drop(self, entry: GlobalEntry, causes: Mapping[Hashable, Hashable]) -> None:
        """`causes` leads from each dropped entry, one read at a time, to the edit."""
        cause = causes[entry]
        via = cause.id if isinstance(cause, GlobalEntry) else None
        chain = [self.goal_text(entry.goal)]
        while isinstance(cause, GlobalEntry) and len(chain) < _LONGEST_CHAIN:
            chain.append(self.goal_text(cause.goal))
            cause = causes[cause]
        changed = (
            None if isinstance(cause, GlobalEntry) else self.graph.evaluator.describe_read(cause)
        )
        self.emit("global.drop", entry.goal, entry=entry.id, via=via, chain=chain, changed=changed)

    def decide(self, event: str, goal: Goal, **facts: object) -> None:
        if "was" in facts:
            facts["was"] = self.result_text(RichResult(facts["was"]))
        self.emit(event, goal, None, **facts)

    def snapshot(self) -> Facts:
        """The stack and both caches as they are now, in the words of the log."""
        graph = self.graph
        stack = [
            {
                "goal": self.goal_text(entry.goal),
                "available_depth": entry.available_depth,
                "run": entry.run,
                "provisional_result": (
                    self.result_text(entry.provisional_result) if entry.run > 1 else None
                ),
            }
            for entry in graph.stack.entries
        ]
        provisional = {
            entry.id: self._as_text(entry.goal, self._provisional_facts(entry))
            for entries in graph.provisional.by_goal.values()
            for entry in entries
        }
        cached = {
            entry.id: self._as_text(entry.goal, self._global_facts(entry))
            for entries in graph.global_cache.by_goal.values()
            for entry in entries.values()
        }
        return {"stack": stack, "provisional": provisional, "global": cached}

    def _as_text(self, goal: Goal, facts: Facts) -> Facts:
        return facts | {
            "goal": self.goal_text(goal),
            "result": self.result_text(RichResult(facts["result"])),
        }

    def _provisional_facts(self, entry: ProvisionalEntry) -> Facts:
        record = entry.record
        return {
            "entry": entry.id,
            "result": record.result,
            "path_from_head": self.kinds[record.path_from_head],
            "heads": self._heads(record.heads),
            "overflowed": record.overflowed,
        }

    def _global_facts(self, entry: GlobalEntry) -> Facts:
        return {
            "entry": entry.id,
            "result": entry.result,
            "required_depth": entry.required_depth,
            "overflowed": entry.overflowed,
            "nested_goals": self._tracked(entry.nested_goals.numbers()),
        }

    def _on_entry(self, event: str, entry: ProvisionalEntry, **facts: object) -> None:
        record = entry.record
        self.emit(
            event,
            entry.goal,
            entry=entry.id,
            **facts,
            head=self.goal_text(self.graph.stack.entries[record.highest_head].goal),
            path_from_head=self.kinds[record.path_from_head],
        )

    def _refuse(self, entry: GlobalEntry, reason: str, **facts: object) -> None:
        self.emit("global.refuse", entry.goal, entry=entry.id, reason=reason, **facts)

    def _refuse_at_depth(self, entry: GlobalEntry, reason: str, depth: int) -> None:
        self._refuse(entry, reason, required_depth=entry.required_depth, available_depth=depth)

    def _step(self, step: Rank, depth: int) -> str | None:
        return self.kinds[step] if depth else None

    def _kinds(self, kinds: Kinds) -> list[str]:
        return sorted(self.kinds[rank] for rank in kinds)

    def _heads(self, heads: Heads) -> list[str]:
        entries = self.graph.stack.entries
        return sorted(self.goal_text(entries[index].goal) for index in heads)

    def _tracked(self, goals: Iterable[GoalNumber]) -> list[str]:
        """With `shared-nested-goals`, an entry stands for its own nested goals."""
        return sorted(
            f"those of #{each.id}" if isinstance(each, GlobalEntry) else self.goal_text(each)
            for each in self.graph.stack.goals_in(goals)
        )
