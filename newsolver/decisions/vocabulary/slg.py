"""The events of chalk's SLG engine. An event's `entry` is the number of its table."""

from newsolver.decisions.vocabulary.roles import Meaning, Role


def _parked(why: str) -> Meaning:
    return Meaning(
        Role.NOTE, "parked {goal}: " + why, "Strand {strand} parks its subgoal {goal}: " + why + "."
    )


def _dropped(why: str) -> Meaning:
    return Meaning(
        Role.NOTE,
        "strand {strand} dropped: " + why,
        "Strand {strand} of {goal} is dropped, and the search restarts: " + why + ".",
    )


def _cleared(why: str) -> Meaning:
    return Meaning(
        Role.NOTE,
        "table {entry} drops its strands ({strands}): " + why,
        "Table {entry}, for {goal}, drops its strands ({strands}): " + why + ".",
    )


EVENTS = {
    "table.create": Meaning(
        Role.QUIET,
        "",
        "Table {entry} is created for {goal}{coinductive?, which is coinductive}; strands: "
        "{strands}{floundered?. It flounders at once: the self type is unknown}.",
    ),
    "table.push": Meaning(
        Role.OPEN,
        "{goal} (table {entry})",
        "Table {entry}, for {goal}, is pushed at clock {clock} to find its next answer.",
    ),
    "table.pop": Meaning(Role.CLOSE, "", "Table {entry}, for {goal}, is popped: {result}."),
    "table.lenient": Meaning(
        Role.NOTE,
        "no strand can run: turn lenient",
        "No strand of {goal} can run, so its table now allows ambiguity, and the search restarts.",
    ),
    "table.flounder": Meaning(
        Role.NOTE,
        "floundered: an answer is too big",
        "An answer of {goal} is past the size limit, so its table flounders and loses its answers.",
    ),
    "table.clear/trivial-answer": _cleared("its answer covers every other"),
    "table.clear/cycle": _cleared("they only wait for each other"),
    "strand.select": Meaning(
        Role.NOTE, "strand {strand}: {origin}", "{goal} runs strand {strand}, from {origin}."
    ),
    "strand.fork": Meaning(
        Role.NOTE,
        "strand {strand} queued for the next answer",
        "A copy of the strand, {strand}, is queued to wait for the subgoal's next answer.",
    ),
    "strand.wait": Meaning(
        Role.NOTE,
        "strand {strand} is ambiguous, and waits",
        "Strand {strand} of {goal} is ambiguous, so it waits, and the search restarts.",
    ),
    "strand.refine": Meaning(
        Role.NOTE,
        "refinement strand {strand} queued",
        "The root's answer has delayed subgoals, so refinement strand {strand} will prove them.",
    ),
    "strand.drop/subgoal-fails": _dropped("its subgoal has no more answers"),
    "strand.drop/negation-fails": _dropped("its negated subgoal holds"),
    "strand.drop/repeats-answer": _dropped("its answer is not new"),
    "subgoal.park/too-big": _parked("it is too big"),
    "subgoal.park/negation-waits": _parked("a negation waits for its variables"),
    "subgoal.park/floundered": _parked("its table has floundered"),
    "subgoal.park/ambiguous": _parked("its answer is ambiguous"),
    "subgoal.cycle": Meaning(
        Role.LEAF,
        "{goal} inductive cycle (table {entry})",
        "{under} needs a new answer from {goal}, which is on the stack, so its strand waits.",
    ),
    "subgoal.delay": Meaning(
        Role.LEAF,
        "{goal} coinductive cycle, delayed (table {entry})",
        "{under} needs {goal}, which is on the stack. The cycle is coinductive, so the subgoal is "
        "delayed.",
    ),
    "subgoal.refuted": Meaning(
        Role.NOTE, "not {goal} holds", "{goal} has no answer, so its negation holds."
    ),
    "answer.new": Meaning(Role.QUIET, "", "Table {entry}, for {goal}, stores a new {result}."),
    "answer.reuse": Meaning(
        Role.LEAF,
        "{goal} stored answer (table {entry})",
        "{goal} is answered from table {entry}, which has stored an {result}.",
    ),
}
