"""The command line: one thin module a command."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any

import typer

from newsolver.cli.terminal import complain
from newsolver.errors import Error

COMMANDS = ["solve", "test"]

BAD_INPUT = 2
_INTERRUPTED = 130
_CLOSED_PIPE = 141


def create_app(commands: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_newsolver)
    for name in commands:
        module = import_module(f"{__name__}.{name}")
        examples = "\n".join(f"  {example}" for example in module.EXAMPLES)
        # `\b` keeps the paragraph from being rewrapped.
        app.command(name, epilog=f"\b\nExamples:\n{examples}")(_ending_cleanly(module.command))
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    # Loading only the command that was named keeps start-up short.
    named = [name for name in COMMANDS if sys.argv[1:2] == [name]]
    create_app(named or COMMANDS)(prog_name="newsolver")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"newsolver {version('newsolver')}")
        raise typer.Exit


def _newsolver(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Simulate the search graph of rustc's next trait solver, and chalk's two solvers.

    Exit status: 0 when done, whatever the verdicts; 1 for a failed expectation, a disagreement
    or a fault; 2 for bad input, bad usage or a limit.

    \b
    Example:
      newsolver solve fixtures/caches/bail-taints-entries.goals
    """


def _ending_cleanly(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            try:
                command(**arguments)
            finally:
                sys.stdout.flush()
        except Error as error:
            complain("error", str(error))
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            complain("error", "out of memory; lower --budget or --depth")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            raise typer.Exit(_INTERRUPTED) from None
        except OSError as error:
            # Python flushes standard output once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                raise typer.Exit(_CLOSED_PIPE) from None
            complain("error", str(error))
            raise typer.Exit(BAD_INPUT) from None

    return run
