"""`fuzz --hunt`."""

from collections.abc import Callable
from pathlib import Path

from newsolver import jobs
from newsolver.cli.terminal import say, say_json, say_table, styled
from newsolver.engines.setup import Setup
from newsolver.jobs.fuzzing import Hunted
from newsolver.rustc.compiler import Compiler
from newsolver.shrinking.faults import Finding

_MOST_LINES = 14


def hunt_for_work(
    setup: Setup,
    seed: int | None,
    syntax: str,
    limits: tuple[int | None, float | None],
    compiler: Compiler | None,
    save: str | Callable[[Finding], Path],
    as_json: bool,
    for_memory: bool = False,
) -> bool:
    """Whether it found a blow-up. `limits` are the most programs and the most seconds."""
    most, seconds = limits
    hunted = jobs.hunt(
        setup,
        seed=seed,
        examples=most,
        seconds=seconds,
        syntax=syntax,
        memory=for_memory,
        compiler=compiler,
        out=save,
    )
    (_say_json if as_json else _say_summary)(hunted)
    return bool(hunted.found)


def _say_json(hunted: Hunted) -> None:
    hunt, found, path, verdict = hunted
    faults = []
    if found:
        facts = {"file": str(path), "work": found.work, "unit": hunt.quarry.unit, "rustc": verdict}
        remedies = {"remedies": dict(found.remedies), "tamed_by": found.tamed_by}
        faults.append({**found.finding._asdict(), **facts, "growth": found.growth, **remedies})
    run = {"seed": hunt.seed, "seconds": round(hunt.seconds, 3), "interrupted": hunt.interrupted}
    say_json({"examples": hunt.examples, "faults": faults, "rules": hunt.setup.rules, **run})


def _say_summary(hunted: Hunted) -> None:
    hunt, found, path, verdict = hunted
    if found:
        finding = found.finding
        print(styled(f"{finding.property}: {finding.explanation}", fg="red", bold=True))
        lines = finding.scenario.splitlines()[1:]
        if len(lines) > _MOST_LINES and finding.syntax == "goals":
            lines[_MOST_LINES - 3 : -2] = ["..."]
        say("\n".join(f"    {line}" for line in lines) + f"\nSaved as {path}.\n")
        growth = ((f"{depth}", _amount(work)) for depth, work in found.growth)
        say_table([(hunt.quarry.dimension, hunt.quarry.unit.capitalize()), *growth])
        say()
        for change, work in found.remedies[: len(found.tamed_by)]:
            say(f"Tamed by {change}, which leaves {_amount(work)}.")
        if not found.tamed_by:
            say("No rule set or experiment tames it.")
        if verdict:
            say(verdict)
    outcome = "a blow-up" if found else f"no blow-up; the most was {_amount(hunt.most_work)}"
    say(
        f"{'Interrupted after' if hunt.interrupted else 'Tried'} {hunt.examples:,} programs in "
        f"{hunt.seconds:.1f} s ({hunt.setup}; seed {hunt.seed}): {outcome}."
    )


def _amount(work: float) -> str:
    return f"{work:,.0f}" if work >= 10 else f"{work:.2g}"
