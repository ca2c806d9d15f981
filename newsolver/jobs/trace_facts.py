"""The figures of a replayed trace, for programs."""

from newsolver.jobs.recording import Recorded
from newsolver.traces import Divergence, Replay
from newsolver.traces.extraction import Extraction
from newsolver.traces.profile.causes import cause_of
from newsolver.traces.profile.summary import Peak, Summary
from newsolver.traces.records import Answer
from newsolver.traces.spelling import goal_text


def as_json_object(
    replay: Replay, summary: Summary, recording: Recorded | None, extraction: Extraction | None
) -> dict[str, object]:
    def peak(each: Peak) -> dict[str, object]:
        return {
            "size": each.size,
            "root": each.root or None,
            "goal": goal_text(each.goal) if each.goal else None,
        }

    guesses, roots = replay.guesses, summary.costliest
    facts: dict[str, object] = {
        "file": replay.trace.name,
        "writer": replay.trace.writer,
        "rules": replay.rules,
        "runs": replay.trace.runs,
        "is_interleaved": replay.trace.is_interleaved,
        "roots": summary.roots,
        "requests": summary.requests,
        "evaluations": summary.answers[Answer.EVALUATION],
        "reruns": summary.reruns.counts.total(),
        "answers": {answer: summary.answers[answer] for answer in Answer},
        "decisions": dict(summary.decisions),
        "is_cut_off": replay.trace.is_cut_off or bool(recording and recording.stopped_at),
        "stack": [goal for goal, _ in summary.last_stack],
        "divergences": list(map(Divergence._asdict, replay.player.divergences)),
        "divergence_count": replay.player.divergence_count,
        "unchecked_roots": replay.player.unchecked_roots,
        "look_alikes": guesses.look_alikes,
        "muddled_hits": guesses.uncertain_hits,
        "unseen_hits": guesses.unseen_hits,
        "cause": cause_of(roots[0]),
        "costliest_roots": [vars(each) for each in roots],
        "costliest_goals": list(map(peak, summary.evaluations.most(10))),
        "rerun_heads": list(map(peak, summary.reruns.most(10))),
        "largest_cycle": peak(summary.largest_cycle),
        "deepest_chain": peak(summary.deepest_chain),
        "nested_goals": summary.nested_goals,
        "most_nested_goals": peak(summary.most_nested_goals),
    }
    if extraction:
        facts["extraction"] = {
            "goals": extraction.goals,
            "earlier_searches": extraction.earlier_searches,
            "requests": extraction.agreement.requests,
            "parts_from_the_trace": extraction.agreement.parting,
        }
    return facts
