"""What one goal means: on the search graph, in chalk's recursive solver, and in its SLG forest."""

from typing import Any

from newsolver.engines.base import Engine, EngineAnswer
from newsolver.engines.ground import GroundEngine
from newsolver.engines.setup import ENGINES, Setup, names_of
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program

__all__ = ["ENGINES", "Engine", "EngineAnswer", "Setup", "create_engine", "names_of"]


def create_engine(name: str, program: Program, options: Setup) -> Engine[Any]:
    """The type of its goals depends on the syntax of `program`."""
    # The engines for traits are imported only when they are needed: start-up time counts.
    if name == "next" and isinstance(program, GroundProgram):
        return GroundEngine(program, options)
    if name == "next":
        from newsolver.engines.traits.engine import TraitEngine

        return TraitEngine(program, options)
    if name == "recursive":
        from newsolver.engines.chalk.recursive.engine import RecursiveEngine

        return RecursiveEngine(program, options)
    from newsolver.engines.chalk.slg.engine import SlgEngine

    return SlgEngine(program, options)
