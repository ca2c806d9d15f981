"""What `fuzz` prints. "No fault" comes with what was looked at."""

from pathlib import Path

from newsolver.cli.terminal import say, say_caveat, say_table, styled
from newsolver.decisions.vocabulary import decisions_of
from newsolver.fuzz.campaigns.batches import COSTLIER, Search
from newsolver.fuzz.campaigns.campaign import Report
from newsolver.fuzz.steering.patches import quoted
from newsolver.jobs.fault_folder import replaying
from newsolver.properties import NEEDLESS_MAYBE
from newsolver.shrinking.faults import Finding

_MOST_LINES = 8


def _decisions(search: Search, report: Report) -> dict[str, int]:
    return {name: report.counts[name] for name in decisions_of(search.setup.engine)}


def summary_as_json(search: Search, report: Report, paths: list[Path]) -> dict[str, object]:
    saved = zip(report.findings, paths, strict=True)
    known = [*report.known_findings, *(each for each in report.findings if each.is_known)]
    return {
        "examples": report.examples,
        "faults": [{**finding._asdict(), "file": str(path)} for finding, path in saved],
        "faulty_examples": report.faulty.total(),
        "skipped": report.skipped,
        "needless_maybes": report.counts[NEEDLESS_MAYBE],
        "known_faults": [each._asdict() for each in known],
        "known_faulty_examples": report.known,
        "changed_examples": report.changed,
        "lines_never_run": [{"file": e.file, "line": e.line} for e in quoted(report.unseen_lines)],
        "decisions": _decisions(search, report),
        "seed": search.seed,
        "engine": search.setup.engine,
        "rules": search.setup.rules,
        "without": search.setup.without,
        "experiments": search.setup.experiments,
        "seconds": round(report.seconds, 3),
        "interrupted": report.interrupted,
    }


def say_summary(search: Search, report: Report, paths: list[Path], shows_known: bool) -> None:
    if report.changed == 0 and not report.findings:
        words = f"The patch changed no decision in {report.examples:,} programs, so it is untested."
        print(styled(words, fg="yellow", bold=True) + "\n")
    shown = report.known_findings * shows_known
    if not (report.findings or shown):
        rows = [(name, f"{count:>9,}") for name, count in _decisions(search, report).items()]
        title = f"Decisions, in a sample of 1 program in {search.thorough_every}"
        say_table([(title, "  reached"), *rows])
        say()
    for finding in shown:
        say_finding(finding, "yellow")
        say()
    for finding, path in zip(report.findings, paths, strict=True):
        say_finding(finding, "red")
        say(f"Replay it with: {replaying(finding, path, search.setup)}")
        say("Search on past it with --past-known.\n" * finding.is_known)
    stopped = "Interrupted after" if report.interrupted else "Checked"
    say(
        f"{stopped} {report.examples:,} programs in {report.seconds:.1f} s "
        f"({report.rate:,} a second; {search.setup}; seed {search.seed}): {report.outcome}."
    )
    say(
        f"Needless maybes: {report.counts[NEEDLESS_MAYBE]:,}. "
        f"Programs too costly to check in full: {report.skipped:,}."
    )
    for name, count in report.known.items():
        advice = " --stop-at-known shows one." * (not shows_known)
        say(f"Programs with rustc's known fault {name}, passed over: {count:,}.{advice}")
    if not report.findings:
        say_coverage(search, report)
    say_caveat(str(search.setup.rules))


def say_finding(finding: Finding, colour: str) -> None:
    print(styled(f"{finding.property}: {finding.explanation}", fg=colour, bold=True))
    say("\n".join(f"    {line}" for line in finding.scenario.splitlines()[1:]))


def say_coverage(search: Search, report: Report) -> None:
    if not (patch := search.patch):
        return
    say(f"Programs in which it decided otherwise than {patch.base}: {report.changed:,}.")
    if costlier := report.counts[COSTLIER]:
        say(f"Of those, not checked, as it makes their work more than double: {costlier:,}.")
    unseen = quoted(report.unseen_lines)
    if lines := len(patch.lines()):
        say(f"Lines of it that never ran: {len(unseen):,} of {lines:,}.")
    for each in unseen[:_MOST_LINES]:
        say(f"  {Path(each.file).name}:{each.line}: {each.line_text}")
