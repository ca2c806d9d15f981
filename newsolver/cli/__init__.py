"""The command line: one thin module a command."""

import atexit
import gc
import os
import sys
from importlib import import_module

import click

from newsolver.cli.progress import Terminal
from newsolver.cli.terminal import complain
from newsolver.errors import Error, internal_failure
from newsolver.feedback import listening
from newsolver.recording import VERSION
from newsolver.search_graph.rule_sets.variants import crash_of_a_variant
from newsolver.signals import unwinding_on_signals

COMMANDS = [
    *("triage", "solve", "check", "trace", "test", "compare"),
    *("log", "why", "diff", "view"),
    *("review", "fuzz", "minimize", "guards"),
    *("export", "crosscheck"),
]

FOUND_SOMETHING = 1
BAD_INPUT = 2
_INTERRUPTED = 130
_CLOSED_PIPE = 141


def examples(*commands: str) -> str:
    """The end of a command's help. `\\b` keeps click from rewrapping it."""
    return "\b\nExamples:\n" + "\n".join(f"  newsolver {command}" for command in commands)


class _Commands(click.Group):
    """Loads only the command that is run, and ends it without a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            try:
                with listening(Terminal()):
                    return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except Error as error:
            complain("error", str(error))
        except MemoryError:
            complain("error", "out of memory; lower --budget or --depth")
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except OSError as error:
            # Python flushes standard output once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                ctx.exit(_CLOSED_PIPE)
            complain("error", str(error))
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except Exception as error:
            complain("error", crash_of_a_variant(error) or str(internal_failure(error)))
        raise SystemExit(BAD_INPUT)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples("solve fixtures/caches/bail-taints-entries.goals"),
)
@click.version_option(VERSION, message="%(prog)s %(version)s")
def newsolver() -> None:
    """Simulate the search graph of rustc's next trait solver, and chalk's two solvers.

    Exit status: 0 when done, whatever the verdicts; 1 for a failed expectation, a disagreement
    or a fault; 2 for bad input, bad usage or a limit.
    """


def _leave_memory_to_the_system() -> None:
    """Freeing a crate's terms one by one takes a tenth of a second. A frozen cycle keeps them."""
    ours = (each for name, each in list(sys.modules.items()) if name.startswith("newsolver."))
    kept: list[object] = [dict(vars(each)) for each in ours]
    kept.append(kept)
    gc.freeze()


def main() -> None:
    # A search allocates much and leaves few cycles, so frequent collections only cost time.
    keeps_nearly_all = sys.argv[1:2] in (["check"], ["solve"], ["trace"])
    gc.set_threshold(3_000_000 if keeps_nearly_all else 200_000, 50, 100)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            # What goes to a file or a pipe may be read back as a scenario, so it is UTF-8.
            keeps_encoding = stream.isatty() and stream.encoding != "ascii"
            reconfigure(encoding=None if keeps_encoding else "utf-8", errors="backslashreplace")
    atexit.register(_leave_memory_to_the_system)
    with unwinding_on_signals():
        newsolver(prog_name="newsolver")
