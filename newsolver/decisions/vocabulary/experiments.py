"""The events that only an experiment logs."""

from newsolver.decisions.vocabulary.next_solver import passed_over, refused
from newsolver.decisions.vocabulary.roles import Meaning, Role

EVENTS = {
    # one-fixpoint-per-cycle
    "guess.use": Meaning(
        Role.NOTE,
        "{goal} counts as {result} for now",
        "{goal} got {was} on a guess for a weaker kind of step, so {under} is given the guess for "
        "{step} steps instead: {result}.",
    ),
    "guess.correct": Meaning(
        Role.NOTE,
        "guess for {goal} by {step} steps: was {was}, now {result}",
        "The guess for {goal}, by {step} steps, is corrected from {was} to {result}.",
    ),
    "fixpoint.rerun/round": Meaning(
        Role.NOTE,
        "a guess was wrong: another round",
        "The root {goal} got {result}, but a guess was wrong, so its whole cycle runs again.",
    ),
    "fixpoint.deferred": Meaning(
        Role.NOTE,
        "no rerun: the root will check the guesses",
        "The head {goal} keeps {result} for now, and the root of its cycle will check the guesses.",
    ),
    "fixpoint.settled": Meaning(
        Role.NOTE,
        "no rerun: none of the guesses could have led to {result}",
        "The root {goal} is done in run {run}, as none of its guesses could have led to {result}.",
    ),
    "provisional.skip/less-depth": passed_over("it overflowed with less depth than there is now"),
    "global.refuse/nested-in-cycle": refused("one of its nested goals is in an unfinished cycle"),
    # rounds-when-nested
    "fixpoint.rounds": Meaning(
        Role.NOTE,
        "reruns nested too deeply: solved again in rounds, from {was} to {result}",
        "Reruns nested too deeply under {goal}, which was {was}. In rounds it is {result}.",
    ),
    # overflow-by-size
    "overflow/size": Meaning(
        Role.LEAF,
        "{goal} overflow",
        "{under} uses a rule for a larger goal once too often, so its request for {goal} is "
        "answered {result}.",
    ),
    "global.refuse/would-grow": refused("with the goals on the stack, one under it would overflow"),
    "global.refuse/other-sizes": refused("it overflowed under goals of other sizes"),
}
