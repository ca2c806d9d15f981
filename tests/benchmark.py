"""Prints the tables of notes/speed.md. Run it on an idle machine: python tests/benchmark.py"""

import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from random import Random
from subprocess import DEVNULL

import crates
import shapes
from support import BROWSER, FIXTURES, OFFLINE, ROOT, RULES, conformance

import newsolver
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.generators.goals_programs import Shape, ground_program
from newsolver.jobs.reading import crates_in
from newsolver.review import families
from newsolver.search_graph import RULE_SETS
from newsolver.syntax.rust.configuration import Build

FIRST_RELEASE, SECOND_RELEASE = "6da90a2", "a6a3ddf"
NEWSOLVER = [sys.executable, "-m", "newsolver"]
RUSTC = ["rustc", "-Znext-solver", "--edition=2021", "--crate-type=lib", "--emit=metadata"]
WHOLE_PROCESS = [
    ("chain", 10_000),
    ("ring", 10_000),
    ("ladder", 1_000),
    ("clique", 300),
    ("web", 600),
    ("web", 1_000),
]
#: A child's peak memory starts from its parent's, so a small process starts each one.
MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(os.WIFSIGNALED(status) or (status != 0 and "check" not in sys.argv))
"""


def table(title, *heading):
    print(f"\n{title}\n")
    row(*heading)
    print("|---" * len(heading) + "|")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def process(*command, runs=3):
    """The least seconds, and the peak megabytes."""
    environment = os.environ | {"RUSTC_BOOTSTRAP": "1"}
    command = [sys.executable, "-c", MEASURE, *map(str, command)]
    outputs = (subprocess.check_output(command, env=environment) for _ in range(runs))
    return min(tuple(map(float, output.split())) for output in outputs)


def best_times(works, rounds):
    """Each one's least time. They take turns, so that a slow spell of the machine hits them all."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def solving(programs, **options):
    return lambda: sum(
        a.requests for each in programs for a in newsolver.Solver(each, **options).run()
    )


def written(name, text):
    Path(name).write_text(text)
    return name


def beside_rustc():
    table(
        "Whole process",
        "Shape",
        "rustc",
        "Rust, 1.85 / 1.96",
        "Times faster",
        "`check`",
        "Times faster",
        "`.goals`, 1.85 / 1.96",
    )
    for shape, size in WHOLE_PROCESS:
        files = (
            written("a.rs", shapes.as_rust(shape, size)),
            written("a.goals", shapes.as_goals(shape, size)),
        )
        rust, goals = (
            [process(*NEWSOLVER, "solve", "--json", "--rules", rules, file)[0] for rules in RULES]
            for file in files
        )
        theirs = (
            process(*RUSTC, "-Awarnings", files[0], runs=1)[0]
            if shutil.which("rustc")
            else float("nan")
        )
        times = [" / ".join(f"{each:.2f}" for each in pair) + " s" for pair in (rust, goals)]
        checking, _ = process(*NEWSOLVER, "check", "--json", files[0])
        row(
            f"{shape} {size:,}",
            f"{theirs:.2f} s",
            times[0],
            f"{theirs / max(rust):.1f}",
            f"{checking:.2f} s",
            f"{theirs / checking:.1f}",
            times[1],
        )


def growth():
    table("Search alone", "Shape", "Rules", "1,000 goals", "10,000 goals", "Ratio", "Peak memory")
    for shape in ("chain", "ring", "ladder", "web"):
        small, large = (newsolver.parse(shapes.as_goals(shape, size)) for size in (1_000, 10_000))
        file = written("a.goals", shapes.as_goals(shape, 10_000))
        for rules in RULES:
            # Ten small runs to one large, so that both are as likely to meet a slow spell.
            works = [solving([small] * 10, rules=rules), solving([large], rules=rules)]
            ten_small, many = best_times(works, 9)
            few = ten_small / 10
            _, megabytes = process(*NEWSOLVER, "solve", "--json", "--rules", rules, file, runs=1)
            row(
                shape,
                rules,
                f"{few * 1e3:.1f} ms",
                f"{many * 1e3:.0f} ms",
                f"{many / few:.0f}",
                f"{megabytes:.0f} MB",
            )


def checking(text, times):
    def work():
        for _ in range(times):
            assert newsolver.check(newsolver.parse(text, "rust")).verdict == "passes"

    return work


def whole_files():
    table("Reading and checking", "A file of", "200", "2,000", "Ratio")
    for crate in crates.CRATES:
        ten_small, large = best_times([checking(crate(200), 10), checking(crate(2_000), 1)], 3)
        cells = f"{ten_small / 10:.2f} s", f"{large:.2f} s", f"{large / ten_small * 10:.0f}"
        row(crate.__name__.replace("_", " "), *cells)
    table("`check`, whole process", "Files", "Median", "Slowest")
    for folder in (FIXTURES / "questions", *filter(None, [os.environ.get("UI_TESTS")])):
        paths = sorted(Path(folder).rglob("*.rs"))
        sample = paths[:: max(1, len(paths) // 100)]
        seconds = [process(*NEWSOLVER, "check", "--json", each, runs=1)[0] for each in sample]
        cells = f"{statistics.median(seconds):.2f} s", f"{max(seconds):.2f} s"
        row(f"{len(sample)} of `{Path(folder).name}`", *cells)


def small_programs(rules, plain):
    """2 to 7 goals. Unless `plain`, half have `is`, `not` and `env`, and most depths are low."""
    dice = seeded(Random(1))
    for number in range(1_200):
        goals, rich = 2 + number % 6, not plain and number // 6 % 2
        shape = Shape(
            goals, 2 * goals, 100, rooted=0, chained=0, failures=5, tests=20 * rich, env=15 * rich
        )
        if plain:
            shape = shape._replace(maybes=0, steps=0, depths=(100,))
        else:
            shape = shape._replace(depths=(*range(9), 128), fixpoint_limits=(1, 2, 8))
        yield ground_program(dice, shape, RULE_SETS[rules])


def recorded_programs(rules):
    for case in conformance(rules):
        queries = "".join(f"?- {each['goal']} @ {each['depth']}\n" for each in case["queries"])
        yield newsolver.parse(case["program"] + queries)


def request_rates():
    table("Small programs", "Engine", "Programs", "Requests a second", "With logging on")
    workloads = [
        *((rules, "random", small_programs(rules, plain=False)) for rules in RULES),
        *((rules, "conformance", recorded_programs(rules)) for rules in RULES),
        *(
            (name, "random, plain", small_programs("rustc-1.85", True))
            for name in ("recursive", "slg")
        ),
    ]
    for name, kind, generated in workloads:
        engine, programs = "next" if name in RULE_SETS else name, list(generated)
        chunks = [programs[start : start + 24] for start in range(0, len(programs), 24)]
        rates = []
        for sinks, rounds in (((), 25 if engine == "next" else 3), ([lambda event: None], 3)):
            works = [solving(chunk, engine=engine, sinks=sinks) for chunk in chunks]
            rates.append(sum(work() for work in works) / sum(best_times(works, rounds)))
        row(name, kind, *(f"{round(rate, -3):,.0f}" for rate in rates))


#: Times one chunk of small programs for each line that it is sent.
WORKER = """
import sys
from benchmark import best_times, small_programs, solving
programs = list(small_programs(sys.argv[1], plain=False))
for line in sys.stdin:
    print(*best_times([solving(programs[int(line) * 24 :][:24])], 2), flush=True)
"""


def unpack(commit, folder):
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
    Path(folder).mkdir()
    subprocess.run(["tar", "-xC", folder], input=archive, check=True)


def real_crates():
    """The environment variable CRATES lists Cargo folders, as PATH lists folders."""
    table(f"`check`, beside commit {SECOND_RELEASE}", "Crate", "Now", "Then", "Share of the time")
    unpack(SECOND_RELEASE, "second")
    for folder in filter(None, os.environ.get("CRATES", "").split(os.pathsep)):
        root, build = next(iter(crates_in(folder, Build())))
        flags = [f"--edition={build.edition}", *(f"--cfg={each}" for each in build.cfg)]
        command = [*NEWSOLVER, "check", root, *flags]
        # A failure of our own would end an item early, and pass for speed.
        shown = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        assert not shown.stderr, shown.stderr
        assert "internal failure" not in shown.stdout, shown.stdout
        works = [
            partial(subprocess.run, command, cwd=at, stdout=DEVNULL) for at in (ROOT, "second")
        ]
        now, then = best_times(works, 4)
        row(Path(folder).name, f"{now:.1f} s", f"{then:.1f} s", f"{now / then:.2f}")


def beside_the_first_release():
    """Both take turns on the same programs, each in a process of its own."""
    table(f"Small programs, beside commit {FIRST_RELEASE}", "Rules", "Share of its speed")
    unpack(FIRST_RELEASE, "first")
    for rules in RULES:
        workers = [
            subprocess.Popen(
                [sys.executable, "-c", WORKER, rules],
                env=os.environ | {"PYTHONPATH": f"{root}{os.pathsep}{Path(root, 'tests')}"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            for root in ("first", ROOT)
        ]
        best = [[float("inf")] * 50 for _ in workers]
        for chunk in [*range(50)] * 10:
            for times, worker in zip(best, workers, strict=True):
                print(chunk, file=worker.stdin, flush=True)
                times[chunk] = min(times[chunk], float(worker.stdout.readline()))
        for worker in workers:
            worker.communicate()
        row(rules, f"{sum(best[0]) / sum(best[1]):.2f}")


def start_up_and_logs():
    table("Start-up and logs", "Command", "Time", "Peak memory")
    small = written("small.goals", "A :- B, c\nB :- A\nc :- B\n")
    blow_up = (
        written("big.goals", families.provisional_cache(17) + "?- G4"),
        "--without",
        "provisional-cache",
    )
    commands = {
        "`solve --json`, three clauses": (10, "solve", "--json", small),
        "`solve`, three clauses": (10, "solve", small),
        "`solve --log`, {events:,} events": (1, "solve", *blow_up, "--json", "--log", "log.jsonl"),
        "`log --goal`, the same log": (1, "log", "log.jsonl", "--goal", "G2"),
        "`log --stats`, the same log": (1, "log", "log.jsonl", "--stats"),
    }
    for title, (runs, *arguments) in commands.items():
        seconds, megabytes = process(*NEWSOLVER, *arguments, runs=runs)
        events = Path("log.jsonl").read_bytes().count(b"\n") if "{" in title else 0
        row(title.format(events=events), f"{seconds:.2f} s", f"{megabytes:.0f} MB")
    if shutil.which("jq"):
        seconds, megabytes = process("jq", "-c", 'select(.goal == "G2")', "log.jsonl", runs=1)
        row("the same filter in `jq`", f"{seconds:.2f} s", f"{megabytes:.0f} MB")


def views():
    table("Views of the web of 600", "Command", "Time", "Times `solve`")
    web = written("web.goals", shapes.as_goals("web", 600))
    solve, _ = process(*NEWSOLVER, "solve", web)
    row("`solve`", f"{solve:.2f} s", 1)
    for command in ("why", "view"):
        seconds, _ = process(*NEWSOLVER, command, web)
        row(f"`{command}`", f"{seconds:.2f} s", f"{seconds / solve:.1f}")


def page():
    from playwright.sync_api import sync_playwright

    scenario = written("big.goals", families.provisional_cache(14))
    seconds, _ = process(*NEWSOLVER, "view", scenario, "--without", "provisional-cache", runs=1)
    with sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=BROWSER, args=OFFLINE).new_page()
        (opening,) = best_times([lambda: tab.goto(Path("big.html").absolute().as_uri())], 1)
        step = "for (let i = 1; i <= 50; i++) { goTo(i * 2000); document.body.offsetHeight; }"
        (stepping,) = best_times([lambda: tab.evaluate(step)], 1)
        table("The page", "Events", "Writing it", "Opening it", "One step")
        row(
            f"{tab.evaluate('steps.length'):,}",
            f"{seconds:.1f} s",
            f"{opening:.1f} s",
            f"{stepping * 20:.0f} ms",
        )


if __name__ == "__main__":
    sections = [
        beside_rustc,
        growth,
        whole_files,
        real_crates,
        request_rates,
        beside_the_first_release,
        start_up_and_logs,
        views,
        *[page] * bool(shutil.which("chromium")),
    ]
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for section in sections:
            if section.__name__ in sys.argv or not sys.argv[1:]:
                section()
