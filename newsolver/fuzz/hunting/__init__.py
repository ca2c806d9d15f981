"""Hunting for the most work in the smallest program."""

from newsolver.fuzz.hunting.crates import Crates
from newsolver.fuzz.hunting.hunt import BlowUp, Hunt
from newsolver.fuzz.hunting.ladders import Ladders

__all__ = ["BlowUp", "Crates", "Hunt", "Ladders"]
