"""The events of the search graph. A key is an event's name, then its `reason` if it has one."""

from newsolver.decisions.vocabulary.roles import Meaning, Role


def passed_over(why: str) -> Meaning:
    return Meaning(
        Role.BEFORE,
        "provisional #{entry} passed over: " + why,
        "Provisional entry #{entry} for {goal} is passed over: " + why + ".",
    )


def refused(why: str) -> Meaning:
    return Meaning(
        Role.BEFORE,
        "global #{entry} refused: " + why,
        "Global entry #{entry} for {goal} is refused: " + why + ".",
    )


def _dropped(why: str, role: Role = Role.NOTE) -> Meaning:
    return Meaning(
        role,
        "dropped #{entry} {goal}: " + why,
        "Provisional entry #{entry} for {goal} is dropped: " + why + ".",
    )


def _tainted(why: str) -> Meaning:
    return Meaning(
        Role.NOTE,
        "tainted #{entry} {goal}: was {was}, now {result}",
        "Provisional entry #{entry} for {goal} is tainted from {was} to {result}: " + why + ".",
    )


EVENTS = {
    "overflow": Meaning(
        Role.LEAF,
        "{goal} overflow",
        "{under} has no depth left, so its request for {goal} is answered {result}.",
    ),
    "provisional.miss": Meaning(Role.QUIET, "", "The provisional cache has no entry for {goal}."),
    "provisional.skip/path-differs": passed_over(
        "its path from {head} was {path_from_head}, and this one is {path}"
    ),
    "provisional.skip/overflowed": passed_over(
        "it overflowed, and {under} does not yet depend on {head} or a goal below that"
    ),
    "provisional.hit": Meaning(
        Role.LEAF,
        "{goal} provisional cache hit #{entry}",
        "{goal} is answered {result} from provisional entry #{entry}, whose path from {head} is "
        "{path_from_head}.",
    ),
    "global.miss": Meaning(Role.QUIET, "", "The global cache has no entry for {goal}."),
    "global.refuse/too-little-depth": refused(
        "it requires depth {required_depth}, and only {available_depth} is available"
    ),
    "global.refuse/other-depth": refused(
        "it overflowed at depth {required_depth}, not at {available_depth}"
    ),
    "global.refuse/nested-on-stack": refused("its nested goal {nested_goals} is on the stack"),
    "global.refuse/nested-provisional": refused(
        "its nested goal {nested_goals} would hit provisional #{provisional_entry}"
    ),
    "global.hit": Meaning(
        Role.LEAF,
        "{goal} global cache hit #{entry}",
        "{goal} is answered {result} from global entry #{entry}, which requires depth "
        "{required_depth}; {available_depth} is available.",
    ),
    "cycle": Meaning(
        Role.LEAF,
        "{goal} {path} cycle",
        "{under} asks for {goal}, which is on the stack: the cycle is {path}, and for now it is "
        "answered {result}.",
    ),
    "goal.enter": Meaning(
        Role.OPEN, "{goal}", "{goal} is pushed and evaluated, with depth {available_depth} left."
    ),
    "fixpoint.reached": Meaning(
        Role.NOTE,
        "fixpoint reached in run {run}",
        "The head {goal} reaches its fixpoint in run {run}: its cycles assumed {result}, and "
        "that is what it got.",
    ),
    "fixpoint.unused": Meaning(
        Role.NOTE,
        "no rerun: no cycle that counts used this head",
        "The head {goal} is done with {result}: no cycle that counts used it in run {run}.",
    ),
    "fixpoint.bail": Meaning(
        Role.NOTE,
        "ambiguous and no fixpoint: bail",
        "The head {goal} got {result}, which its cycles did not assume. It is ambiguous, so it "
        "bails rather than run again.",
    ),
    "fixpoint.overflow": Meaning(
        Role.NOTE,
        "no fixpoint by run {run}: give up",
        "The head {goal} has no fixpoint by run {run}, the limit, and becomes maybe:cycle.",
    ),
    "fixpoint.unchecked": Meaning(
        Role.NOTE,
        "no fixpoint, but rerun-all-heads is off",
        "The head {goal} keeps {result} without a fixpoint, as the guard rerun-all-heads is off.",
    ),
    "fixpoint.rerun": Meaning(
        Role.NOTE,
        "no fixpoint: rerun, assuming {result}",
        "The head {goal} got {result}, which its cycles did not assume, so it runs again with that "
        "as its provisional result.",
    ),
    "provisional.rebase": Meaning(
        Role.NOTE,
        "rebased #{entry} {goal} onto {heads} ({path_from_head} path)",
        "Provisional entry #{entry} for {goal} is rebased from its finished head {head} onto "
        "{heads}; its path from head is {path_from_head}.",
    ),
    "provisional.taint/bail": _tainted("it rests on an assumption about {head}, which bailed"),
    "provisional.taint/fixpoint-overflow": _tainted("its head {head} found no fixpoint"),
    "provisional.drop/root-done": _dropped("its root {head} is done", Role.QUIET),
    "provisional.drop/rerun": _dropped("its head {head} runs again"),
    "provisional.drop/path-changes": _dropped(
        "past {head}, a cycle through it could be of another kind"
    ),
    "provisional.drop/unused-head": _dropped("its head {head} ended unused, with no fixpoint"),
    "provisional.drop/wrong-guess": _dropped("it assumed a result that {head} did not get"),
    "provisional.drop/unconfirmed": _dropped("its head {head} gave up, with another result"),
    "provisional.drop/no-rebasing": _dropped("its head {head} is done, and rebase is off"),
    "goal.exit": Meaning(Role.CLOSE, "", "{goal} is popped with the result {result}."),
    "provisional.insert": Meaning(
        Role.AFTER,
        "provisional #{entry}: heads {heads}; {path_from_head} path{overflowed?; overflowed}",
        "{goal} depends on {heads}, still on the stack, so {result} only goes to the provisional "
        "cache, as entry #{entry}. Its path from head is {path_from_head}.",
    ),
    "global.insert": Meaning(
        Role.AFTER,
        "global #{entry}: {overflowed?overflowed at }depth {required_depth}"
        "{nested_goals?; nested %}",
        "{goal} goes to the global cache as entry #{entry}: {result}, "
        "{overflowed?overflowed and so only }for depth {required_depth}"
        "{nested_goals?, with the nested goals %}.",
    ),
    "global.drop": Meaning(
        Role.QUIET,
        "",
        "Global entry #{entry} for {goal} is dropped: the edit reaches it through {chain}"
        "{changed?, which read %}.",
    ),
}
