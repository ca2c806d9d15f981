"""An index may make a command faster, and must change nothing else."""

import lzma
import os
import shutil

import pytest
from support import FIXTURES

from newsolver import UsageError, jobs
from newsolver.jobs import Setup
from newsolver.jobs.trace_facts import as_json_object
from newsolver.traces.index import files, writing
from newsolver.traces.index.reading import Excerpt
from newsolver.traces.profile.screen import ProfileScreen

REAL = FIXTURES / "conformance/rustc-traces"


@pytest.fixture
def indexes(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "LEAST_REQUESTS", 0)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache/newsolver/indexes"


def all_about(file, root, setup):
    found = jobs.trace(str(file), root=root, setup=setup, extract="-")
    with jobs.log(str(file), root=root, setup=setup) as events:
        shown = (
            as_json_object(found.replay, found.summary, None, found.extraction),
            ProfileScreen(found.profile, found.sources, "rustc").as_json(),
            found.extraction.text,
            list(events),
        )
    shown[0].pop("is_cut_off")
    return isinstance(found.replay.trace, Excerpt), shown


@pytest.mark.parametrize(
    ("file", "without"),
    [
        (REAL / "cycle-entered-again.log.xz", "provisional-cache"),
        (REAL / "split-by-where-clauses.log.xz", None),
        (REAL / "second-search.log.xz", None),
        (REAL / "overflow.log.xz", None),
        (FIXTURES / "traces/ladder.trace.xz", "clear-on-rerun"),
    ],
    ids=lambda each: getattr(each, "stem", each),
)
def test_a_root_from_the_index_is_the_root_from_the_trace(file, without, indexes):
    setup = Setup(without=(without,) if without else ())
    summary = jobs.trace(str(file)).summary
    roots = [*(each.number for each in summary.costliest[:2]), summary.roots]
    quick = [all_about(file, root, setup) for root in roots]
    shutil.rmtree(indexes)
    slow = [all_about(file, root, setup) for root in roots]
    assert [is_excerpt for is_excerpt, _ in (*quick, *slow)] == [True] * 3 + [False] * 3
    assert [shown for _, shown in quick] == [shown for _, shown in slow]


def text_of(name):
    return lzma.decompress((REAL / f"{name}.log.xz").read_bytes())


def test_only_the_roots_that_are_needed_are_replayed(indexes):
    file = str(REAL / "split-by-where-clauses.log.xz")
    summary = jobs.trace(file).summary
    assert 0 < len(list(jobs.trace(file, root=summary.roots).replay.trace)) < 10 < summary.roots
    with pytest.raises(UsageError, match=f"the trace has {summary.roots}"):
        jobs.trace(file, root=summary.roots + 1)


def test_a_change_that_keeps_the_size_and_the_time_of_a_file_is_noticed(indexes, tmp_path):
    (file := tmp_path / "a.log").write_bytes(text := text_of("split-by-where-clauses"))
    root, status = jobs.trace(str(file)).summary.costliest[0].number, file.stat()
    file.write_bytes(text.replace(b"Config", b"Kontig"))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert "Kontig" in jobs.trace(str(file), root=root).summary.costliest[0].goal


@pytest.mark.parametrize("damage", [lambda old: old[:-30], lambda old: old[:99] + b"?" + old[100:]])
def test_a_damaged_index_is_passed_over(damage, indexes):
    file = REAL / "overlap.log.xz"
    jobs.trace(str(file))
    _, shown = all_about(file, 3, Setup())
    (index,) = indexes.iterdir()
    index.write_bytes(damage(index.read_bytes()))
    assert all_about(file, 3, Setup()) == (False, shown)


def test_the_index_that_was_used_longest_ago_makes_room(indexes, monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 25)
    for age, name in enumerate("abc"):
        files.keep(indexes / f"{name}.zip", b"ten bytes.")
        os.utime(indexes / f"{name}.zip", (age, age))
    assert sorted(each.name for each in indexes.iterdir()) == ["b.zip", "c.zip"]


def test_a_cache_that_cannot_be_written_does_no_harm(indexes):
    indexes.parent.parent.write_text("a file")
    assert jobs.trace(str(REAL / "overlap.log.xz")).summary.requests == 52
