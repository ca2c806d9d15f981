"""`newsolver fuzz`, and the workers under a campaign."""

import json
import multiprocessing
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from support import cli, needs_posix

import newsolver
from newsolver.fuzz import Setup
from newsolver.fuzz.campaigns import campaign, workers
from newsolver.fuzz.campaigns.batches import Batch, Search, run_batch
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.fuzz.generators.dice import replaying

FAULTY = Search(Setup(rules="rustc-1.85", without=("clear-on-rerun",), budget=1_000), seed=3)


def outcome(report):
    return report.examples, report.faulty, report.findings, report.counts


@pytest.fixture(scope="module")
def in_one_process():
    with patch.object(campaign, "MOST_SHRUNK", 1):
        report = Campaign(FAULTY, examples=3_000, keep_going=True).run()
    assert report.findings
    return outcome(report)


@pytest.fixture
def undisturbed(in_one_process, monkeypatch):
    monkeypatch.setattr(campaign, "MOST_SHRUNK", 1)
    return in_one_process


def after(examples, action):
    done = []
    return lambda report: (
        done.append(action()) if report.examples >= examples and not done else None
    )


def test_a_fault_is_saved_and_replays(tmp_path):
    done = cli("fuzz", "--without", "unused-head", "--seed", 1, "--jobs", 2, "--json", cwd=tmp_path)
    report = json.loads(done.stdout)
    (fault,) = report["faults"]
    assert (done.returncode, report["rules"], fault["property"]) == (
        1,
        "rustc-1.96",
        "no-wrong-verdict",
    )
    assert (tmp_path / fault["file"]).read_text() == fault["scenario"]
    replay = cli("test", "faults", cwd=tmp_path)
    assert replay.returncode == 1
    assert "without unused-head): expected not yes, got yes" in replay.stdout
    assert [each.name for each in tmp_path.iterdir()] == ["faults"]

    saved = tmp_path / fault["file"]
    assert "=> yes  (rustc-1.96 without unused-head" in cli("solve", saved).stdout
    assert "=> yes  (" not in cli("solve", saved, "--rules", "rustc-1.96").stdout
    assert "The query A is yes" in cli("why", saved).stdout
    assert "+  rustc-1.96 without unused-head" in cli("diff", saved).stdout
    page = cli("view", saved, "--out", "-").stdout
    assert page != cli("view", saved, "--out", "-", "--rules", "rustc-1.96").stdout


def test_a_clean_run_counts_its_programs_and_decisions_and_writes_nothing(tmp_path):
    done = cli("fuzz", "--examples", 750, "--jobs", 1, "--seed", 1, "--json", cwd=tmp_path)
    report = json.loads(done.stdout)
    assert (done.returncode, report["examples"], report["faults"]) == (0, 750, [])
    assert report["decisions"]["provisional.rebase"] > 0
    assert list(tmp_path.iterdir()) == []


def test_the_released_function_still_shrinks_the_rolls_of_a_bulk_search():
    from newsolver.fuzz.campaigns.smaller_rolls import shrink

    index, _ = run_batch(Batch(FAULTY, 1, 100, False)).faulty[0]
    rolls, generate = FAULTY.rolls(1, index), partial(FAULTY.generate, 1)
    found, shrunk = generate(replaying(rolls)), shrink(generate, rolls, FAULTY.check)
    assert FAULTY.check(shrunk)
    assert sum(len(c.body) for c in shrunk.clauses) < sum(len(c.body) for c in found.clauses)


@needs_posix
def test_a_killed_process_changes_nothing(undisturbed):
    kill = after(500, lambda: multiprocessing.active_children()[0].kill())
    report = Campaign(FAULTY, 3_000, keep_going=True, jobs=2, on_progress=kill).run()
    assert outcome(report) == undisturbed


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed", reason="Dask is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        yield cluster


@needs_posix
def test_a_dask_worker_that_is_ended_midway_changes_nothing(cluster, undisturbed):
    victim = cluster.workers[0].pid
    kill = after(500, lambda: os.kill(victim, signal.SIGKILL))
    options = {"scheduler": cluster.scheduler_address, "on_progress": kill}
    report = Campaign(FAULTY, 3_000, keep_going=True, **options).run()
    assert (outcome(report), report.warnings) == (undisturbed, [])
    assert cluster.workers[0].pid != victim


def test_a_cluster_that_loses_every_worker_hangs_nothing(cluster, undisturbed, monkeypatch):
    monkeypatch.setattr(campaign, "_PATIENCE_SECONDS", 3)
    options = {
        "scheduler": cluster.scheduler_address,
        "on_progress": after(200, lambda: cluster.scale(0)),
    }
    report = Campaign(FAULTY, 3_000, keep_going=True, **options).run()
    assert outcome(report) == undisturbed
    assert "went on in this process" in report.warnings[0]


def test_a_worker_with_other_code_is_refused(cluster):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(cluster) as client:
        client.run(
            exec, "import newsolver.fuzz.campaigns.cluster as c; c.fingerprint = lambda: 'other'"
        )
    with pytest.raises(newsolver.UsageError, match="has other code"):
        Campaign(FAULTY, 100, scheduler=cluster.scheduler_address).run()


def test_a_scheduler_without_newsolver_is_refused():
    pytest.importorskip("distributed")
    bare = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    code = (
        "import sys, time, distributed; sys.modules['newsolver'] = None;"
        f"c = distributed.LocalCluster(n_workers=0, processes=True, **{bare});"
        "print(c.scheduler_address, flush=True); time.sleep(60)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as scheduler:
        try:
            done = cli(
                "fuzz", "--examples", 100, "--scheduler", scheduler.stdout.readline().strip()
            )
        finally:
            scheduler.kill()
    assert done.returncode == 2
    assert "cannot load newsolver" in done.stderr


def test_a_port_that_says_nothing_is_given_up_on():
    pytest.importorskip("distributed")
    impatient = (
        "from newsolver.fuzz.campaigns import cluster; cluster._CONNECT_SECONDS = 1;"
        "from newsolver.cli import main; main()"
    )
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        command = [sys.executable, "-c", impatient, "fuzz", "--scheduler", address]
        done = subprocess.run(command, capture_output=True, text=True, timeout=90, check=False)
    assert "Traceback" not in done.stderr
    assert done.returncode == 2
    assert "cannot reach a Dask scheduler" in done.stderr


@needs_posix
@pytest.mark.parametrize(
    ("script", "status", "words"),
    [
        ("exit 127", 2, "cannot run"),
        ("exit 1", 2, "too few programs were checked"),
        ("kill -SEGV $$", 1, "rustc-answers: rustc 1.96.0: rustc crashed"),
    ],
)
def test_a_compiler_that_fails_is_no_pass(script, status, words, tmp_path):
    fake = tmp_path / "rustc"
    fake.write_text(f'#!/bin/sh\n[ "$1" = --version ] && echo rustc 1.96.0 && exit\n{script}\n')
    fake.chmod(0o755)
    options = "--rustc", fake, "--examples", 3, "--seed", 1, "--jobs", 2
    done = cli("fuzz", "--crosscheck", *options, cwd=tmp_path)
    assert done.returncode == status
    assert words in done.stdout + done.stderr
    assert len(list(tmp_path.glob("faults/*.rs"))) == 3 * (status == 1)


@needs_posix
def test_ctrl_c_prints_the_summary_and_keeps_the_findings(tmp_path):
    arguments = "fuzz", "--without", "roots-only", "--keep-going", "--time", "300", "--jobs", "2"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-m", "newsolver", *arguments]
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **pipes) as process:
        while not list(tmp_path.glob("faults/*.goals")) and process.poll() is None:
            time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        shown, complaints = process.communicate()
    assert (process.returncode, complaints) == (1, "")
    assert "Interrupted after" in shown
    assert all(f"faults/{path.name}" in shown for path in (tmp_path / "faults").iterdir())


@needs_posix
def test_a_terminal_gets_a_progress_bar_with_the_rate_and_the_faults(tmp_path):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "newsolver", "fuzz", "--examples", "1000", "--jobs", "1"]
    options = {
        "stdout": subprocess.DEVNULL,
        "stderr": terminal,
        "env": os.environ | {"TERM": "xterm"},
    }
    shown = b""
    with subprocess.Popen(command, cwd=tmp_path, **options), suppress(OSError):
        os.close(terminal)
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert re.search(rb"1,000 programs, [\d,]+ a second, no fault", shown)


@pytest.mark.parametrize(("platform", "processes"), [("win32", 61), ("linux", 100)])
def test_windows_gets_no_more_processes_than_it_can_wait_for(platform, processes, monkeypatch):
    asked = []
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(workers, "ProcessPoolExecutor", lambda jobs, *_, **__: asked.append(jobs))
    workers.Processes(100)
    assert asked == [processes]
