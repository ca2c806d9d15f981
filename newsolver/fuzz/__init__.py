"""Fuzzing the soundness of the caches.

`soundness.py` has `assert_sound`, and `strategies.py` and `machine.py` are for Hypothesis tests of
your own. Behind them, `generators/` makes random programs, `campaigns/` checks many of them for
faults, `steering/` keeps and mutates the telling ones, and `hunting/`
looks for those that take the most work.
"""

from newsolver.engines.setup import Setup
from newsolver.fuzz.soundness import assert_sound
from newsolver.properties import PROPERTIES, Fault, check, check_implementation

__all__ = ["PROPERTIES", "Fault", "Setup", "assert_sound", "check", "check_implementation"]
