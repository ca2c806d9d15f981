"""The least `recursion_limit`, and what is said of an overflow."""

import json

import pytest
from deep_types import PRELUDE, deep_file, is_the_least
from support import cli, exact_compiler

import newsolver
from newsolver.checking import check


def least(text):
    return check(newsolver.parse(text, "rust"), least_limit=True).least_recursion_limit


def chain(count):
    links = "".join(f"struct S{n}(Vec<S{n + 1}>);\n" for n in range(count))
    return f"{links}struct S{count};\nfn f<T: Send>() {{}}\nfn main() {{ f::<S0>() }}\n"


#: The limits are those that rustc 1.96.0 takes.
@pytest.mark.parametrize(
    ("field", "trait", "limit"),
    [
        ("BTreeMap<u32, S>", "Send", 9),
        ("BTreeMap<String, S>", "Sync", 15),
        ("BTreeSet<S>", "Unpin", 10),
        ("HashMap<u8, S>", "Send", 8),
        ("HashSet<u8>", "Unpin", 10),
        ("Mutex<u8>", "Unpin", 9),
        ("OnceLock<u8>", "Unpin", 10),
        ("std::path::PathBuf", "Send", 12),
        ("std::time::Duration", "Sync", 7),
        ("std::mem::ManuallyDrop<Box<S>>", "Send", 8),
        ("Arc<S>", "Unpin", 5),
    ],
)
def test_library_types_take_the_depth_that_they_take_in_rustc(field, trait, limit):
    text = f"struct A(B); struct B(C); struct C(S); struct S({field});\n"
    assert least(f"{PRELUDE}{text}fn f<T: {trait}>() {{}} fn main() {{ f::<A>() }}") == limit


@pytest.mark.parametrize("seed", range(4))
def test_the_least_limit_is_the_compilers(seed):
    assert is_the_least(exact_compiler(), deep_file(seed), least(deep_file(seed)))


def test_an_overflow_says_what_would_help():
    (error,) = check(newsolver.parse(chain(40), "rust")).errors
    limit, deepest, advice = error.trail
    assert limit.text.endswith(f'`#![recursion_limit = "{least(chain(40))}"]`')
    assert "through `S0` > `S1` > `S2` > `S3` > 32 more > `S36`" in deepest.text
    assert (advice.kind, advice.place.line) == ("advice", 2)
    assert "`impl Send for S1`" in advice.text


def test_the_limit_that_is_named_is_the_least_that_passes():
    limit = least(chain(40))
    verdicts = [
        check(newsolver.parse(f'#![recursion_limit = "{each}"]\n{chain(40)}', "rust")).verdict
        for each in (limit - 1, limit)
    ]
    assert verdicts == ["fails", "passes"]


def test_no_limit_helps_a_goal_that_grows():
    text = "trait A {} impl<T> A for T where Box<T>: A {} fn f<T: A>() { f::<u8>() }"
    assert least(text) is None


def test_the_flag_works_on_a_file_that_passes(tmp_path):
    (tmp_path / "a.rs").write_text(chain(3))
    done = cli("check", "a.rs", "--least-limit", "--json", cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["least_recursion_limit"]) == (0, 14)
