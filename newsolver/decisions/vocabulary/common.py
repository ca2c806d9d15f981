"""Events that every engine logs."""

from newsolver.decisions.vocabulary.roles import Meaning, Role

EVENTS = {
    "log.header": Meaning(
        Role.QUIET, "", "A log in format {format} of the engine {engine} begins."
    ),
    "query.start": Meaning(Role.QUIET, "", "The query {goal} starts at depth {available_depth}."),
    "query.end": Meaning(Role.QUIET, "", "The query {goal} is answered: {answer}."),
    "query.abort": Meaning(Role.QUIET, "abandoned", "The query {goal} is abandoned: {reason}."),
    "program.update": Meaning(
        Role.QUIET, "", "The program has been edited; cached results dropped: {dropped}."
    ),
    "chalk.give_up": Meaning(Role.NOTE, "{cause}", "The search ends: {cause}."),
    "trace.diverge": Meaning(
        Role.NOTE,
        "DIVERGENCE at {goal}: {recorded} in the trace, but {replayed} here",
        "On line {line} of the trace, {goal} has {recorded}, where the replay has {replayed}.",
    ),
    "candidate.try": Meaning(Role.TRY, "{candidate}", "{goal} tries the candidate {candidate}."),
    "candidate.done": Meaning(Role.TRIED, "", "The candidate {candidate} gives {result}."),
    "candidate.discard": Meaning(
        Role.NOTE,
        "discarded {candidate}: its cycles no longer count",
        "The candidate {candidate} is discarded: another is yes, so its cycles no longer count.",
    ),
}
