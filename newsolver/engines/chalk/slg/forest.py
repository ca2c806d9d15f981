"""The search for a table's next answer.

The table on top of the stack runs one strand at a time. A strand's last subgoal is answered from
its table, is found to be on the stack, or has its table pushed. Whenever a strand is lost, the
search restarts at the root, which keeps it fair between strands.
"""

from enum import Enum, auto
from math import inf

from newsolver.engines.chalk.database import Database
from newsolver.engines.chalk.goals import LEAVES, InEnv
from newsolver.engines.chalk.slg import strands
from newsolver.engines.chalk.slg.narrator import Narrator
from newsolver.engines.chalk.slg.tables import SIZE_LIMIT, Answer, Selection, Stay, Strand, Table
from newsolver.engines.chalk.solutions import GiveUp
from newsolver.limits import MAX_DELAYED_SUBGOALS, MAX_STACK_HEIGHT, Budget, past_limit
from newsolver.logic.results import AMBIGUITY, CYCLE
from newsolver.logic.types.inference import universe_of
from newsolver.logic.types.terms import all_of
from newsolver.recording import Recorder


class Next(Enum):
    """What follows a step."""

    GO_ON = auto()
    RESTART = auto()
    #: The root has no strand left.
    EXHAUSTED = auto()


class Forest:
    def __init__(self, database: Database, log: Recorder, budget: Budget) -> None:
        self.database = database
        self.budget = budget
        self.tables: dict[InEnv, Table] = {}
        self.stack: list[Stay] = []
        self.narrator = Narrator(database, log, self.stack)
        self.requests = 0
        self._size_limit = database.size_limit or SIZE_LIMIT
        self._clock = self._strand_ids = 0

    def table_for(self, goal: InEnv) -> Table:
        self.requests += 1
        if goal in self.tables:
            return self.tables[goal]
        table = Table(len(self.tables) + 1, goal, self.database.is_coinductive(goal))
        if goal.args[1].kind not in LEAVES:
            self._enqueue_new(table, *strands.compound_strands(goal))
        elif seen := self.database.clauses_for(goal):
            self._enqueue_new(table, *strands.clause_strands(goal, seen))
        else:
            table.flounder()
        self.tables[goal] = table
        self.narrator.table("table.create", table, strands=len(table.strands))
        return table

    def answer(self, root: Table, index: int) -> Answer | None:
        """Answer number `index` of `root`; `None` if there is no such one, or it floundered."""
        while not root.floundered and index >= len(root.answers):
            self._push(root)
            outcome = Next.GO_ON
            while self.stack and outcome is Next.GO_ON:
                outcome = self._step(self.stack[-1])
            if outcome is Next.EXHAUSTED:
                return None
            while self.stack:
                self._pop("restart")
        return None if root.floundered else root.answers[index]

    def _enqueue_new(self, table: Table, *new: Strand) -> None:
        for strand in new:
            self._strand_ids += 1
            strand.id = self._strand_ids
            table.strands.append(strand)

    def _push(self, table: Table) -> None:
        self.budget.spend(table.goal)
        self._clock += 1
        depth = table.depth = len(self.stack)
        if depth >= MAX_STACK_HEIGHT:
            raise past_limit("the number of goals on the stack", MAX_STACK_HEIGHT)
        below = self.stack[-1].last_inductive if depth else -1
        self.stack.append(Stay(table, self._clock, below if table.coinductive else depth))
        self.narrator.push(self.stack[-1])

    def _pop(self, outcome: str | Answer) -> Stay:
        stay = self.stack.pop()
        stay.table.depth = None
        if stay.active:
            stay.table.strands.append(stay.active)
        self.narrator.pop(stay.table, outcome)
        return stay

    def _step(self, stay: Stay) -> Next:
        strand, stay.active = stay.active, None
        if strand is None:
            strand = stay.table.take_strand(stay.clock)
            if strand is None:
                return self._on_no_strand(stay)
            self.narrator.strand("strand.select", strand)
        strand.last_run = stay.clock
        selection = self._select_subgoal(strand)
        if selection is None:
            return self._on_strand_done(stay, strand)
        subtable = selection.table
        if selection.answer < len(subtable.answers):
            return self._on_answer(stay, strand, selection)
        if subtable.depth is not None:
            return self._on_cycle(stay, strand, self.stack[subtable.depth])
        stay.active = strand
        self._push(subtable)
        return Next.GO_ON

    def _select_subgoal(self, strand: Strand) -> Selection | None:
        while True:
            if not strand.subgoals:
                strand.unpark()
            if not strand.subgoals:
                strand.ambiguous |= bool(strand.parked)
                return None
            goal, negative = strand.subgoals[-1]
            if strand.selection is None:
                asked = strand.inference.inverted(goal) if negative else goal
                if asked is None or strand.inference.is_too_big(asked, self._size_limit):
                    self._park(strand, "too-big" if asked else "negation-waits")
                    continue
                key = strand.inference.key(asked)
                strand.selection = Selection(self.table_for(key.goal), key)
            if not strand.selection.table.floundered:
                return strand.selection
            if negative:
                raise GiveUp(AMBIGUITY, "chalk would abort: a negated table has floundered")
            self._park(strand, "floundered")

    def _park(self, strand: Strand, reason: str) -> None:
        literal = strand.finish_subgoal()
        strand.parked.append((literal, strand.consumed))
        self.narrator.subgoal("subgoal.park", strand, literal, reason=reason)

    def _on_answer(self, stay: Stay, strand: Strand, selection: Selection) -> Next:
        """The selected subgoal's table has the answer that the strand waits for."""
        answer = selection.table.answers[selection.answer]
        if not stay.just_answered:
            self.narrator.answer("answer.reuse", selection.table, answer)
        if answer.ambiguous and not stay.table.lenient:
            self._park(strand, "ambiguous")
        elif strand.subgoals[-1].negative:
            if answer.delayed:
                raise GiveUp(CYCLE, "chalk would abort: a negated table has delayed subgoals")
            if not answer.ambiguous:
                self.narrator.strand("strand.drop", strand, reason="negation-fails")
                return Next.RESTART
            strand.finish_subgoal()
            strand.ambiguous = True
        else:
            if not answer.is_trivial:
                waiting = strand.fork()
                waiting.selection = selection._replace(answer=selection.answer + 1)
                self._enqueue_new(stay.table, waiting)
                self.narrator.strand("strand.fork", waiting)
            strand.finish_subgoal()
            strand.delayed += strand.inference.take_answer(selection.key, answer.term)
            if len(strand.delayed) > MAX_DELAYED_SUBGOALS:
                raise past_limit("the number of delayed subgoals", MAX_DELAYED_SUBGOALS)
            strand.ambiguous |= answer.ambiguous
            strand.consumed += 1
        stay.active, stay.just_answered = strand, False
        return Next.GO_ON

    def _on_cycle(self, stay: Stay, strand: Strand, head: Stay) -> Next:
        """The selected subgoal needs a new answer from a table on the stack."""
        assert head.table.depth is not None
        if stay.last_inductive >= head.table.depth:
            self.narrator.cycle("subgoal.cycle", head.table)
            self._wait(stay, strand, head.clock, inf)
        elif strand.subgoals[-1].negative:
            raise GiveUp(CYCLE, "chalk would abort: a negated subgoal would be delayed")
        else:
            self.narrator.cycle("subgoal.delay", head.table)
            strand.delayed.append(strand.finish_subgoal().goal)
            stay.active = strand
        return Next.GO_ON

    def _wait(self, stay: Stay, strand: Strand, positive: float, negative: float) -> None:
        """Requeue `strand`, whose subgoal depends on the stays with these clocks."""
        if strand.subgoals[-1].negative:
            positive, negative = stay.clock, min(positive, negative)
        stay.positive_minimum = min(stay.positive_minimum, positive)
        stay.negative_minimum = min(stay.negative_minimum, negative)
        stay.table.strands.append(strand)

    def _on_strand_done(self, stay: Stay, strand: Strand) -> Next:
        """The strand has no subgoal left that it could solve."""
        table = stay.table
        if strand.ambiguous and not table.lenient:
            table.strands.append(strand)
            self.narrator.strand("strand.wait", strand)
            return Next.RESTART
        if strand.inference.is_too_big(strand.values(), self._size_limit):
            table.flounder()
            self.narrator.table("table.flounder", table)
            return Next.RESTART
        answer = _answer_of(strand, table)
        if earlier := table.by_identity.get((answer.term, answer.binders)):
            if earlier.ambiguous and not answer.ambiguous:
                raise GiveUp(AMBIGUITY, "chalk would abort: an ambiguous answer turned out certain")
            self.narrator.strand("strand.drop", strand, reason="repeats-answer")
            return Next.RESTART
        table.answers.append(answer)
        table.by_identity[answer.term, answer.binders] = answer
        self.narrator.answer("answer.new", table, answer)
        if answer.is_trivial and not (answer.ambiguous or answer.constraints) and table.strands:
            self._drop_strands(table, "trivial-answer")
        if answer.delayed and len(self.stack) == 1:
            if table.refines_forever():
                raise GiveUp(CYCLE, "chalk would loop: each refinement delays more subgoals")
            self._enqueue_new(table, strands.refinement_strand(answer))
            self.narrator.strand("strand.refine", table.strands[-1])
        self._pop(answer)
        if self.stack:
            self.stack[-1].just_answered = True
        return Next.GO_ON

    def _on_no_strand(self, stay: Stay) -> Next:
        """No strand of the table on top may run in this stay."""
        table = stay.table
        if not table.strands:
            return self._on_exhausted()
        if not table.lenient:
            table.lenient = True
            self.narrator.table("table.lenient", table)
            return Next.RESTART
        if min(stay.positive_minimum, stay.negative_minimum) < stay.clock:
            self._pop("waits for a table below")
            caller = self.stack[-1]
            strand, caller.active = caller.active, None
            assert strand
            self._wait(caller, strand, stay.positive_minimum, stay.negative_minimum)
            return Next.GO_ON
        if stay.negative_minimum < inf:
            raise GiveUp(CYCLE, "chalk would abort: negative cycle")
        # Every strand waits for an answer that only these strands could give.
        waiting = [table]
        while waiting:
            if (each := waiting.pop()).strands:
                waiting += (strand.selection.table for strand in each.strands if strand.selection)
                self._drop_strands(each, "cycle")
        return Next.RESTART

    def _on_exhausted(self) -> Next:
        """The table on top will have no further answer."""
        self._pop("no more answers")
        if not self.stack:
            return Next.EXHAUSTED
        caller = self.stack[-1]
        strand = caller.active
        assert strand
        if strand.subgoals[-1].negative:
            self.narrator.subgoal("subgoal.refuted", strand, strand.finish_subgoal())
            return Next.GO_ON
        caller.active = None
        self.narrator.strand("strand.drop", strand, reason="subgoal-fails")
        return Next.RESTART

    def _drop_strands(self, table: Table, reason: str) -> None:
        count = len(table.strands)
        table.strands.clear()
        self.narrator.table("table.clear", table, reason=reason, strands=count)


def _answer_of(strand: Strand, table: Table) -> Answer:
    """A delayed subgoal that is the table's own goal has just been proved, and goes."""
    count = len(strand.variables)
    parts = all_of(*strand.variables, *strand.delayed, *strand.inference.constraints)
    term, originals = strand.inference.canonical(parts)
    delayed = (goal for goal in term.args[count:] if goal is not table.goal)
    binders = tuple(map(universe_of, originals))
    return Answer(all_of(*term.args[:count], *delayed), count, strand.ambiguous, binders)
