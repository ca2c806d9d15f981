import math
import sys
from typing import Any

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import complain, say, say_json
from newsolver.cli.trace_output import Screen, as_json_object
from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.files import (
    STANDARD_INPUT,
)
from newsolver.jobs.recording import RecordingOptions
from newsolver.rustc.recording import FOR_A_FILE, FOR_A_PROJECT, MEGABYTE
from newsolver.traces.profile.screen import ProfileScreen


@click.command(
    epilog=examples(
        "trace fixtures/traces/ladder.trace.xz",
        "trace fixtures/traces/ladder.trace.xz --extract ladder.goals",
    )
)
@click.argument("path")
@click.option("--extract", "scenario", metavar="FILE.goals", help="Write one root as a scenario.")
@click.option("--log", metavar="FILE", help="Write a decision log; - prints it and nothing else.")
@options.number(
    "--root", help="Look at this root alone. Default: all, and for --extract the costliest."
)
@click.option(
    "--source", metavar="PATH", help="The crate's folder, or its one file, to quote lines."
)
@click.option("--folded", metavar="FILE", help="Write folded stacks, for a flame graph.")
@options.rules_option("Default: those that fit the trace.")
@options.without
@options.experiments
@click.option(
    "--depth",
    type=click.IntRange(0),
    metavar="N",
    help="Of a root that does not overflow. Default: 128, and for rust-analyzer 50.",
)
@click.option(
    "--strict",
    is_flag=True,
    help="Take goals that print alike for one goal, and the trace for one without a missing start.",
)
@options.as_json
@click.option(
    "--save", metavar="FILE", help="Where a recording goes. Default: a new NAME.trace.gz."
)
@click.option(
    "--time",
    "seconds",
    type=click.FloatRange(0.01, 86_400),
    metavar="SECONDS",
    help=f"Stop then. Default: {FOR_A_FILE.seconds}; folders {FOR_A_PROJECT.seconds}.",
)
@click.option(
    "--size",
    "megabytes",
    type=click.IntRange(1),
    metavar="MB",
    help=f"Or at this size. Default: {FOR_A_FILE.megabytes}; folders {FOR_A_PROJECT.megabytes}.",
)
@click.option(
    "--build-scripts",
    "runs_code",
    is_flag=True,
    help="Let the folder's build scripts and procedural macros run.",
)
@options.analyzer
@click.option("--rustc", metavar="PATH", help="Record with this compiler, which has debug logging.")
@options.build
@options.gathered("setup", Setup, Setup.checked)
@options.gathered("how", RecordingOptions)
def trace(
    path: str,
    scenario: str | None,
    log: str | None,
    as_json: bool,
    setup: Setup,
    how: RecordingOptions,
    **choices: Any,
) -> None:
    """Replay a trace of the real search graph, and say where the work went.

    PATH is what rustc or rust-analyzer logged, plain or in an archive. Or it is a .goals or .rs
    file or a Cargo folder, of which a trace is recorded first. The exit status is 1 if the replay
    decides anything otherwise than the trace.
    """
    if [scenario, log, how.save].count(STANDARD_INPUT) + as_json > 1:
        raise UsageError("only one of --json, --log and --extract can go to standard output")
    file, replay, summary, recording, extraction, extracted_root, profile, sources = jobs.trace(
        path, setup=setup, how=how, extract=scenario, log=log, **choices
    )
    assert profile
    assert sources
    found = ProfileScreen(profile, sources, replay.trace.writer)
    if extraction and scenario == STANDARD_INPUT:
        print(extraction.text, end="")
    if as_json:
        say_json(as_json_object(replay, summary, recording, extraction) | found.as_json())
    elif STANDARD_INPUT not in (log, scenario):
        screen = Screen(file, replay, summary, setup, found)
        if recording:
            size, tracer = f"{math.ceil(recording.size / MEGABYTE):,} MB", recording.tracer
            say(f"Recorded {size} in {recording.seconds:.1f} s with {tracer}, as {file}.")
        screen.say_all(recording.stopped_at if recording else None)
        if scenario and extraction:
            screen.say_extraction(scenario, extracted_root, extraction)
    if extraction and (parting := extraction.agreement.parting):
        complain("warning", f"the scenario does not make the trace's decisions: {parting}")
    if replay.player.divergence_count or (extraction and extraction.agreement.parting):
        sys.exit(FOUND_SOMETHING)
