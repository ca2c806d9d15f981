"""What `trace` prints: one screen, in which each line says how to look closer."""

import shlex
import textwrap
from collections.abc import Iterable, Iterator

from newsolver.cli.terminal import as_argument, counted, say, say_caveat, styled
from newsolver.engines.setup import Setup
from newsolver.files import STANDARD_INPUT
from newsolver.jobs.trace_facts import as_json_object as as_json_object
from newsolver.rustc.recording import INTERRUPT
from newsolver.short_names import LONGEST_GOAL, ShortNames, cut
from newsolver.traces import Replay
from newsolver.traces.extraction import Extraction
from newsolver.traces.profile.causes import cause_of
from newsolver.traces.profile.screen import ProfileScreen, Section
from newsolver.traces.profile.summary import RERUN, Cost, Peak, Summary
from newsolver.traces.records import Answer
from newsolver.traces.spelling import goal_text

_ROWS = 3
_STACK_ROWS = 6
#: `minimize` runs a scenario thousands of times, each for up to this many evaluations.
_MOST_WORK_TO_KEEP = 500
_ANSWERS = {
    Answer.GLOBAL_HIT: "global hits",
    Answer.PROVISIONAL_HIT: "provisional hits",
    Answer.CYCLE: "cycles",
    Answer.OVERFLOW: "overflows",
    Answer.EVALUATION: "evaluated",
}
_GROUPS = {
    "Dropped entries": ("provisional.drop",),
    "Refused entries": ("global.refuse", "provisional.skip"),
    "Heads that gave up": ("fixpoint.bail", "fixpoint.overflow"),
    "Tainted entries": ("provisional.taint",),
}


class Screen:
    def __init__(
        self,
        file: str,
        replay: Replay,
        summary: Summary,
        setup: Setup,
        profile: ProfileScreen | None = None,
    ) -> None:
        self._profile, self._names = profile, profile.names if profile else ShortNames()
        self._replay, self._summary = replay, summary
        self._file = "TRACE" if file == STANDARD_INPUT else as_argument(file)
        self._flags = setup.flags()

    def say_all(self, stopped_at: str | None) -> None:
        replay, summary = self._replay, self._summary
        setup = replay.variant
        count = replay.player.divergence_count
        outcome = counted(count, "divergence") if count else "no divergence"
        outcome = "not compared" if replay.trace.is_interleaved else outcome
        sizes = f"{counted(summary.requests, 'request')} in {counted(summary.roots, 'root')}"
        heading = f"{sizes} from {replay.trace.writer}, replayed under {setup}: {outcome}."
        print(styled(heading, bold=True))
        shares = (
            f"{summary.answers[answer] / max(summary.answers.total(), 1):.1%} {words}"
            for answer, words in _ANSWERS.items()
            if summary.answers[answer]
        )
        _say_wrapped(", ".join(shares) + ".")
        for remark in self._remarks():
            _say_wrapped(remark)
        self._say_divergences()
        self._say_the_end(stopped_at)
        say_sections(self._profile.sections() if self._profile else ())
        self._say_costs()
        self._say_peaks()
        say_sections([("Long types", self._profile.definitions())] if self._profile else ())
        self._say_advice()
        say_caveat(replay.rules)

    def _remarks(self) -> Iterator[str]:
        guesses, unchecked = self._replay.guesses, self._replay.player.unchecked_roots
        if guesses.look_alikes:
            yield (
                f"{counted(guesses.look_alikes, 'goal')} with the text of an earlier one got a "
                "number, as in `#2`; --strict takes them for that goal."
            )
        if guesses.uncertain_hits:
            hits = counted(guesses.uncertain_hits, "hit")
            yield f"For {hits}, it is not known which of those was meant, so nothing was compared."
        if guesses.unseen_hits:
            yield (
                f"{counted(guesses.unseen_hits, 'hit')} found an entry that the trace does not "
                "show being made, as when its start is missing; --strict calls that a divergence."
            )
        if unchecked:
            yield f"{counted(unchecked, 'root')} could be compared only in part, or not at all."

    def _say_divergences(self) -> None:
        player = self._replay.player
        for each in player.divergences[:_ROWS]:
            place = f"request {each.request:,}, on line {each.line:,}"
            print(
                "\n"
                + styled(f"Divergence at {place}: {self._named(each.goal)}", fg="red", bold=True)
            )
            if each.stack:
                say(f"  under:  {self._named(each.stack[-1])}, at depth {len(each.stack) - 1}")
            say(f"  trace:  {each.recorded}\n  replay: {each.replayed}")
            self._say_command("log", each.root)
        if self._replay.trace.hides_a_missing_start and {e.root for e in player.divergences} == {1}:
            say("If the start of this trace was cut away, that may be all that is wrong in root 1.")
        if (more := player.divergence_count - _ROWS) > 0:
            say(f"\nThere are {more:,} more.")
            self._say_command("log", None, "--event", "trace.diverge")

    def _say_the_end(self, stopped_at: str | None) -> None:
        summary = self._summary
        how = f"{'by' if stopped_at == INTERRUPT else 'after'} {stopped_at}"
        cause = f"The recording was stopped {how}" if stopped_at else "The trace stops"
        if not summary.last:
            if stopped_at or self._replay.trace.is_cut_off:
                say(f"\n{cause}, between two roots.")
            return
        stack, half = summary.last_stack, _STACK_ROWS // 2
        _say_title(f"{cause} inside root {summary.last.number}, with this stack")
        for depth, (goal, run) in enumerate(stack):
            if depth < half or depth >= len(stack) - half:
                say(f"  {depth:>7}  {self._named(goal)}" + f"  (run {run})" * (run > 1))
            elif depth == half:
                say(f"  {'...':>7}  {counted(len(stack) - 2 * half, 'more goal')}")

    def _say_costs(self) -> None:
        summary = self._summary
        roots = summary.costliest[:_ROWS]
        # Only in a hang does the costliest root say much of the whole.
        if summary.last and (cause := cause_of(roots[0])):
            say()
            _say_wrapped(f"Cause, in root {roots[0].number}: {cause}.")
        _say_title("Costliest roots, in requests")
        for each in roots:
            self._say_row(each.requests, self._named(each.goal), "view", each.number)

    def _named(self, goal: str) -> str:
        return cut(self._names.shortened(" ".join(goal.split())), LONGEST_GOAL)

    def _say_advice(self) -> None:
        root = self._summary.costliest[0].number
        _say_title(
            "To look closer, give the trace to the command at the end of a line, or cut a root out"
        )
        self._say_command("why", root)
        self._say_command("trace", root, "--extract", f"root-{root}.goals")

    def _say_peaks(self) -> None:
        summary = self._summary
        _say_title("Also")
        for peak in summary.reruns.most(1):
            words = f"reruns; the most are of {self._named(_text(peak))}"
            total = summary.reruns.counts.total()
            self._say_row(total, cut(words, LONGEST_GOAL), "log", peak.root, "--event", RERUN)
        for title, names in _GROUPS.items():
            counts = [pair for pair in summary.decisions.most_common() if pair[0].startswith(names)]
            if counts:
                key, total = counts[0][0], sum(count for _, count in counts)
                words = (
                    f"{title.lower()}, mostly {key}" if counts[1:] else f"{title.lower()}: {key}"
                )
                self._say_row(total, words, "log", summary.decision_peaks[key].root, "--event", key)
        if (cycle := summary.largest_cycle).size:
            self._say_row(cycle.size, "goals in the largest cycle", "view", cycle.root)
        if (chain := summary.deepest_chain).size:
            top = "--min-depth", str(chain.size - 1)
            self._say_row(chain.size, "goals in the deepest chain", "log", chain.root, *top)
        nested, events = summary.most_nested_goals, ("--event", "global.insert")
        words = f"nested goals in the global cache, up to {nested.size:,} in one entry"
        if nested.size:
            self._say_row(summary.nested_goals, words, "log", nested.root, *events)
        else:
            say(f"{0:>9}  nested goals in the global cache")

    def _say_row(self, count: int, text: str, command: str, root: int, *arguments: str) -> None:
        hint = " ".join((command, "--root", str(root), *arguments))
        print(styled(f"{count:>9,}  {text:<{LONGEST_GOAL}}"), styled(hint, dim=True))

    def _say_command(self, command: str, root: int | None, *arguments: str) -> None:
        chosen = ["--root", str(root)] if root else []
        _say_command_line(command, self._file, *chosen, *self._flags, *arguments)

    def say_extraction(self, file: str, root: int, extraction: Extraction) -> None:
        earlier = extraction.earlier_searches
        before = f", with {counted(earlier, 'earlier search', 'es')}" * bool(earlier)
        say(f"\nWrote root {root} to {file}: {counted(extraction.goals, 'goal')}{before}.")
        if extraction.agreement.parting:
            return
        requests = counted(extraction.agreement.requests, "request")
        say(f"It was run, and makes the trace's decisions in {requests}.")
        cost = next((each for each in self._summary.costliest if each.number == root), Cost(root))
        command = ["solve", as_argument(file)]
        if 2 * cost.repeats.total() > cost.evaluations:
            work = min(cost.evaluations // 2, _MOST_WORK_TO_KEEP)
            command = ["minimize", as_argument(file), "--work", str(max(work, 1))]
        _say_command_line(*command)


def _say_command_line(*words: str) -> None:
    print(styled(f"  newsolver {shlex.join(words)}", dim=True))


def say_sections(sections: Iterable[Section]) -> None:
    for title, lines in sections:
        if lines:
            _say_title(title)
            say("\n".join(lines))


def _say_title(title: str) -> None:
    print("\n" + styled(f"{title}:", bold=True))


def _say_wrapped(text: str) -> None:
    say(textwrap.fill(text, 100, break_on_hyphens=False))


def _text(peak: Peak) -> str:
    return goal_text(peak.goal) if peak.goal else ""
