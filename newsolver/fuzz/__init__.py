"""Fuzzing the soundness of the caches.

`strategies` and `machine` are for Hypothesis tests of your own; only they, and shrinking, import
Hypothesis.
"""

from newsolver.fuzz.properties import PROPERTIES, Fault, check, check_implementation
from newsolver.fuzz.soundness import assert_sound
from newsolver.scenarios.setup import Setup

__all__ = ["PROPERTIES", "Fault", "Setup", "assert_sound", "check", "check_implementation"]
