"""The types of a body, inferred as rustc does it, for the goals that its expressions ask.

`state.py` holds what is known so far, and each other file has the rules for one topic.
"""

from newsolver.checking.bodies.whole import Bodies

__all__ = ["Bodies"]
