"""What becomes of the provisional entries whose highest head is done, or is run again."""

from collections.abc import Hashable

from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.provisional_cache import Record
from newsolver.search_graph.structures.sets import EMPTY
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.state import SearchState
from newsolver.search_graph.structures.values import Outcome


class Rebasing(SearchState):
    #: An experiment that knows more of an entry than its record holds must switch this off.
    shares_records = True

    def rebase_entries(self, head: StackEntry, ending: Ending, result: Outcome) -> None:
        """Move the entries of `head`, which is done but not popped yet, onto its own heads.

        A
          B
            C          cached with the head B
              B
            A          so B depends on A, and C does too: its entry moves onto A
          C            a hit, and no second search (`rebase-keeps-an-entry`)
        """
        if not self.provisional.has_any_on(head):
            return
        may_share = self.shares_records and not self.observer.follows_each_entry
        if head.index == 0 and may_share:
            # The same as dropping each entry, only faster.
            self.provisional.clear()
            return
        records = self.provisional.take_with_highest_head(head)
        moved = [each for each in records if self._move_or_drop(each, head, ending, result)]
        self.provisional.file(self._merge_alike(moved) if may_share and len(moved) > 1 else moved)

    def _move_or_drop(
        self, record: Record, head: StackEntry, ending: Ending, result: Outcome
    ) -> bool:
        """Whether `record` lives on."""
        # 1. The head is a root.
        if not head.heads or not self.guards.rebase:
            self.drop(record, head, Drop.NO_REBASING if head.heads else Drop.ROOT_DONE)
            return False

        is_tainted = False
        if self.rules.rests_on(record, head):
            # 2. The detour through the entry could change the kind of a cycle; or, from 1.96 on,
            # the head never checked what the entry assumed.
            if reason := self.blocks_rebase(record, head, ending, result):
                self.drop(record, head, reason)
                return False
            # 3. The head gave up.
            is_tainted = self.taints(record, head, ending)

        if is_tainted and self.rules.drops_instead_of_tainting:
            if record.result != result:
                self.drop(record, head, Drop.UNCONFIRMED)
                return False
            is_tainted = False

        path_to_head = self.stack.path_from(head.heads.highest(), EMPTY)
        self.rules.rebase(record, head, path_to_head)
        record.heads = head.heads
        self.observer.provisional_rebase(record, head)
        if is_tainted:
            before, record.result = record.result, result
            self.observer.provisional_taint(record, head, ending, before)
        return True

    def blocks_rebase(
        self, record: Record, head: StackEntry, ending: Ending, result: Outcome
    ) -> Drop | None:
        return self.rules.blocks_rebase(record, head, ending, result, self.stack, self.guards)

    def taints(self, record: Record, head: StackEntry, ending: Ending) -> bool:
        """A head that gave up never confirmed what its entries assumed, so they take its result.

        A
          B            maybe, so it bails
            C          yes, on the guess that B is; tainted to maybe
              A, B
          C            a hit: untainted, it would prove A (`taint-on-bail`)
        """
        if ending is Ending.BAIL:
            return self.guards.taint_on_bail
        return ending is Ending.OVERFLOW and self.guards.taint_on_fixpoint_overflow

    def clear_for_rerun(self, head: StackEntry) -> None:
        """Drop the entries that assumed the result which the next run of `head` replaces.

        A
          B            no in its first run, so it runs again
            C          yes, on the guess that B is; dropped
              B, A
          C            with the old entry, it would prove A (`clear-on-rerun`)
        """
        for record in self.provisional.take_with_highest_head(head):
            if self.rules.rests_on(record, head):
                self.drop(record, head, Drop.RERUN)
            else:
                self.provisional.file([record])

    def drop(self, record: Record, head: StackEntry, reason: Drop) -> None:
        for entry in record.entries:
            self.provisional.remove(entry)
            self.observer.provisional_drop(entry, reason)
        record.entries.clear()

    def _merge_alike(self, records: list[Record]) -> list[Record]:
        """This is for speed alone: see `Record`."""
        alike: dict[Hashable, Record] = {}
        for each in records:
            key = each.result, each.path_from_head, each.overflowed, self.rules.likeness(each)
            alike[key] = alike[key].merged_with(each) if key in alike else each
        return list(alike.values())
