"""The rule behind each kind of decision, for a reader who is new to it."""

LESSONS = {
    "log.header": "Step with the arrow keys. The stack and the caches are shown as they are just "
    "after each decision.",
    "goal.enter": "No cache could answer and the goal is not on the stack, so it is evaluated.",
    "cycle": "A goal on the stack has no result yet. The cycle is answered with a guess that "
    "depends on its kind, and that goal becomes a cycle head, which must check the guess later.",
    "overflow": "Running out of depth is no error: the request is answered maybe, and later "
    "requests of the same goal get only a fraction of its depth.",
    "provisional.insert": "This result is only as good as the guesses about its heads. It may be "
    "reused while they are on the stack, and only on a path of the same kind.",
    "provisional.hit": "The entry's heads are still on the stack, and the path from the highest "
    "one is of the same kind as before, so evaluating the goal would meet the same cycles.",
    "provisional.skip": "On a path of another kind, the goal's cycles could get other guesses.",
    "provisional.rebase": "Rebasing: an entry needs its heads on the stack, and this head is about "
    "to leave. But the head's own result rests only on the heads below it, so the entry can rest "
    "on those instead. That saves evaluating it again.",
    "provisional.taint": "The head never confirmed the guess that this entry used. The entry is "
    "kept, but takes the head's ambiguous result, which claims nothing.",
    "provisional.drop": "An entry goes when a guess that it used is replaced, when rebasing could "
    "change the kind of a cycle, or when its last head is done.",
    "fixpoint.reached": "The head's result equals the guess that its cycles used, so all that was "
    "computed from the guess stands.",
    "fixpoint.rerun": "The guess was wrong. The result becomes the new guess, and the head is "
    "evaluated again.",
    "fixpoint.bail": "Running an ambiguous head again rarely helps and can cost exponential time. "
    "The price is that the entries which rest on it must be tainted.",
    "global.insert": "Only a root, which depends on nothing left on the stack, is cached for good. "
    "Its depth and nested goals say where the entry may be used.",
    "global.hit": "The entry is used only where evaluating the goal would give the same result.",
    "global.refuse": "Evaluating the goal here could give another result, and the global cache "
    "must never be observable.",
    "recursive.keep": "A cycle participant stays in the search graph as an interim result.",
    "recursive.move_to_cache": "Unlike the next solver, chalk caches a whole finished cycle.",
    "subgoal.delay": "A coinductive cycle is assumed for now; the answer carries the assumption.",
    "strand.refine": "An answer is not reported until its assumptions are proved.",
    "subgoal.park": "A parked subgoal is tried again once another has bound some variables.",
}
