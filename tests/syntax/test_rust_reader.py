"""Rust as people write it. Every verdict here is also put to the real compiler."""

import re

import pytest
from support import RULES, events_of, named, needs_rustc

import newsolver
from newsolver.rustc.compiler import Compiler
from newsolver.rustc.crosscheck import crosscheck

PREAMBLE = """\
#![feature(rustc_attrs, marker_trait_attr, auto_traits, negative_impls)]
use std::{cell::{Cell, RefCell}, marker::{PhantomData, PhantomPinned}, rc::Rc, sync::*};
"""

#: Items, and bounds on them with their verdicts.
CASES = {
    "prelude": (
        "struct Plain(u8, String); #[derive(Debug, Clone, Copy)] struct Both<T>(T);",
        """Rc<u8>: Send no | Arc<u8>: Send yes | Arc<Cell<u8>>: Send no
        | Mutex<Cell<u8>>: Sync yes | Mutex<Rc<u8>>: Sync no | RefCell<u8>: Sync no
        | RefCell<u8>: Send yes | &Cell<u8>: Send no | &mut Cell<u8>: Send yes
        | *const u8: Sync no | Box<[Plain]>: Send yes | Vec<Rc<u8>>: Send no
        | PhantomData<Rc<u8>>: Send no | Box<PhantomPinned>: Unpin yes
        | Vec<PhantomPinned>: Unpin no | Result<u8, Option<Rc<u8>>>: Sync no
        | (u8, [Both<char>; 3]): Copy yes | Both<String>: Copy no
        | Both<String>: Clone yes | &mut u8: Clone no | Rc<Plain>: Clone yes
        | Box<str>: Clone yes | Cell<String>: Clone no | Mutex<u8>: Clone no
        | Plain: Clone no | str: Sized no | (u8, [u8]): Sized no | Mutex<str>: Sized no
        | Rc<str>: Sized yes | Vec<_>: Clone maybe""",
    ),
    "modules": (
        """mod a { pub trait T {} pub struct S; pub mod b { pub struct S; impl super::T for S {} } }
        mod c { pub use crate::a::b::*; } use a::{T as Tr, b::{self, S as Inner}};
        struct Vec; impl Tr for Vec {} type Pair<X = Inner> = (X, X);
        impl<X: Tr> Tr for Pair<X> {}""",
        """a::S: Tr no | b::S: a::T yes | c::S: Tr yes | Vec: Tr yes | std::vec::Vec<u8>: Tr no
        | Pair: Tr yes | Pair<a::S>: Tr no | self::Inner: ::core::marker::Send yes""",
    ),
    "generics": (
        """trait Eq2<R: ?Sized = Self> {} impl Eq2 for u8 {} impl<'a> Eq2<str> for &'a str {}
        trait Any {} impl<T> Any for T {} trait Len {} impl<T, const N: usize> Len for [T; N] {}
        trait Two {} impl Two for [u8; 2] {} struct Tail<T: ?Sized>(u8, T);
        enum List<T> { Nil, Cons { head: T, tail: Box<Self> } } struct Needs<T: Two>(T);
        #[cfg(test)] impl Two for u8 {} impl std::fmt::Debug for Tail<u8> {
            fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }
        impl Two for fn(u8) {} impl Two for dyn Any {}""",
        """u8: Eq2<u8> yes | u8: Eq2<i8> no | &str: Eq2<str> yes | [u8]: Any no | Tail<str>: Any no
        | Tail<u8>: Any yes | [u8; 7]: Len yes | [u8; 2]: Two yes | [u8; 3]: Two no | u8: Two no
        | List<u8>: Send yes | List<Rc<u8>>: Send no""",
    ),
    "odd but legal": (
        """trait A<T> {} impl A<u8> for () {} trait B: {} impl<T: Copy +> B for T where (): A<T> {}
        #[derive(Debug, /* why */ Clone, // and
        )] struct S where u8: Copy; #[derive(Clone)] #[repr(packed)] struct P<T>(T);
        trait N<const I: i8> {} impl N<-1> for u8 {} trait Any {} impl<T: (?Sized)> Any for T {}
        auto trait NoByte {} impl !NoByte for u8 {} auto trait NoUnit {} impl !NoUnit for () {}
        unsafe extern "C" { pub safe fn abs(i: i32) -> i32; }""",
        """u8: B yes | i8: B no | S: Clone yes | P<String>: Clone no | u8: N<-1> yes | u8: N<11> no
        | str: Any yes | str: NoByte no | PhantomData<u8>: NoUnit yes""",
    ),
    "associated types": (
        """trait Base { type Item: Copy; } trait Sub: Base {} impl Base for u8 { type Item = char; }
        impl Sub for u8 {} impl<T: Sub> Base for Vec<T> { type Item = (T::Item, Self2<T>); }
        type Self2<T> = <T as Base>::Item; trait Chars {} impl<T: Sub<Item = char>> Chars for T {}
        trait Sends {} impl<T: Base<Item: Send>> Sends for T {}
        trait Family { type Of<X: Copy>; } impl Family for () { type Of<X: Copy> = Rc<X>; }""",
        """u8: Chars yes | i8: Chars no | Vec<u8>: Base<Item = (char, char)> yes | u8: Sends yes
        | Vec<u8>: Base<Item = char> no | <() as Family>::Of<u8>: Send no
        | <() as Family>::Of<u8>: Clone yes | <i8 as Base>::Item: Copy no""",
    ),
}
IN_FUNCTIONS = """
trait Base { type Item: Copy; } trait Sub: Base + Send {} trait Conv<T> {}
impl Conv<u32> for u8 {} struct Needs<T: Sub>(T); struct S<T>(T);
fn copy<T: Copy>() {} fn send<T: Send + ?Sized>() {} fn conv<T: Conv<U>, U>() {} fn any<T>() {}
fn generic<T: Sub, U: ?Sized>() where T: Conv<i8> {
    send::<Vec<T>>(); //=> yes
    copy::<T::Item>(); //=> yes
    send::<T::Item>(); //=> no
    any::<U>(); //=> no
    conv::<T, _>(); //=> yes [?0 := i8]
    conv::<u8, _>(); //=> yes [?0 := u32]
    any::<_>(); //=> maybe
    any::<Needs<u8>>(); //=> no
}
impl<T: Copy> S<T> {
    fn method(&self) {
        struct Local(Rc<u8>);
        let _ = || copy::<Option<T>>(); //=> yes
        if std::mem::size_of::<T>() > 1 {
            send::<Local>(); //=> no
        }
    }
}
trait Family { type Of<X>: Copy where X: Copy; }
fn family<T: Family, U: ?Sized + Default>() {
    copy::<T::Of<u8>>(); //=> yes
    copy::<T::Of<String>>(); //=> no
    any::<U>(); //=> yes
}
#[test]
fn never_compiled() {
    copy::<String>();
}
trait Own: Copy {
    fn provided() {
        copy::<(Self, u8)>(); //=> yes
    }
}
"""


def as_file(items, bounds):
    lines = [PREAMBLE, items]
    for number, each in enumerate(" ".join(bounds.split()).split(" | ")):
        subject, trait, verdict = re.fullmatch(r"(.*?): (.*) (\w+)", each).groups()
        lines.append(f"fn b{number}<T: ?Sized + {trait}>() {{}}")
        lines.append(f"fn q{number}() {{ b{number}::<{subject}>(); }} //=> {verdict}")
    return "\n".join(lines)


FILES = {name: as_file(*case) for name, case in CASES.items()} | {
    "functions": PREAMBLE + IN_FUNCTIONS
}


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("name", FILES)
def test_verdicts(name, rules):
    answers = list(newsolver.Solver(newsolver.parse(FILES[name], "rust"), rules=rules).run())
    expected = re.findall(r"//=> (.*)", FILES[name])
    got = [
        answer.text if "[" in text else answer.verdict
        for answer, text in zip(answers, expected, strict=True)
    ]
    assert got == expected


@needs_rustc
@pytest.mark.parametrize("name", FILES)
def test_the_compiler_agrees(name):
    comparisons, _ = crosscheck(newsolver.parse(FILES[name], "rust"), Compiler())
    assert [each.answer.goal for each in comparisons if not each.agrees] == []


@pytest.mark.parametrize(
    ("items", "query", "words"),
    [
        ("struct S(std::net::TcpStream);", "S", "`std::net::TcpStream` is neither"),
        ("use other::Result; struct S(Result<u8>);", "S", "`Result` is neither"),
        ("struct S(field!());", "S", "`field!`"),
        ("struct S<T>(T); unsafe impl<T: Unknown> Send for S<T> {}", "S<u8>", "trait `Unknown`"),
        ("struct S; other::implement!(Send for S);", "S", "may implement `Send`"),
    ],
)
def test_what_is_not_modelled_is_an_error_once_a_query_depends_on_it(items, query, words):
    program = newsolver.parse(f"trait A {{}} impl A for u8 {{}}\n{items}", "rust")
    solver = newsolver.Solver(program)
    with pytest.raises(newsolver.UnsupportedError, match=f"^<text>:2:.*{re.escape(words)}"):
        solver.solve(f"{query}: Send")
    assert solver.solve("u8: A").result == "yes"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("struct S;\nimpl A for {}", "<text>:2:"),
        ("fn is<T>() {}\nfn main() { is::<u8>(; }", "<text>:2:"),
        ("fn main() {}\nis::<u8>();", "2:1: expected an item"),
        ("struct S;\nenum S {}", "2:1: `S` is defined twice"),
    ],
)
def test_broken_rust_is_an_error_with_its_place(text, words):
    with pytest.raises(newsolver.Error, match=re.escape(words)):
        newsolver.parse(text, "rust")


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("fn is<T>() {}\nfn main() { is::<u8, u8>(); }", "E0107", "takes 1 type argument, not 2"),
        ("type A = B;\ntype B = A;\nstruct S(A);", "E0391", "holds itself"),
    ],
)
def test_a_slip_is_an_error_of_the_file_and_the_rest_is_read(text, code, words):
    error = newsolver.check(newsolver.parse(text, "rust")).errors[0]
    assert error.code == code
    assert words in error.message


def test_a_lifetime_that_a_goal_makes_up_can_be_any():
    program = newsolver.parse("trait A {}\nimpl<T: 'static> A for T {}", "rust")
    assert newsolver.Solver(program).solve("&'a u8: A").result == "yes"


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        (
            "#[cfg(a)] fn is<T: Copy>() {} #[cfg(not(a))] fn is<T>() {} fn f() { is::<String>(); }",
            ["no"],
        ),
        ("fn is<T>() {} fn f() { #[cfg(a)] is::<u8>(); }", ["yes"]),
        ("fn is<T>() {} #[cfg(any(b, a))] mod m { fn f() { super::is::<u8>(); } }", ["yes"]),
        (
            "#[cfg_attr(not(a), derive(Clone))] struct S;"
            "fn is<T: Clone>() {} fn f() { is::<S>(); }",
            ["no"],
        ),
    ],
)
def test_a_cfg_changes_what_is_asked(text, verdicts):
    def answered(*cfg):
        solver = newsolver.Solver(newsolver.parse(text, "rust", cfg=cfg))
        return [answer.verdict for answer in solver.run()]

    assert answered("a") == verdicts != answered()


def test_directives_and_the_recursion_limit_are_read():
    text = '//@ check-pass\n//@ rules: rustc-1.96\n#![recursion_limit = "7"]\n'
    assert newsolver.parse(text, "rust").settings[:2] == ("rustc-1.96", 7)


def test_the_log_prints_rust_and_names_the_impl_and_its_line():
    text = "trait A {}\nimpl A for Vec<u32> {}\nfn is<T: A>() {}\nfn main() { is::<Vec<_>>(); }"
    events = events_of(newsolver.parse(text, "rust"), rules="rustc-1.96")
    (done,) = named(events, "candidate.done")
    assert [done[name] for name in ("goal", "candidate", "line", "result")] == [
        "Vec<?0>: A",
        "impl A for Vec<u32>",
        2,
        "yes [?0 := u32]",
    ]


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("argument", ["u8", "Vec<_>"])
def test_a_type_that_doubles_at_each_step_stays_cheap_and_short(argument, rules):
    text = "trait A {} impl<T> A for T where (T, T): A {} fn is<T: A>() {}"
    text += f"fn q() {{ is::<{argument}>(); }}"
    events = events_of(newsolver.parse(text, "rust"), rules=rules)
    assert events[-1]["result"] == "maybe:depth"
    assert max(len(event.get("goal", "")) for event in events) < 400


DEPTH_PROBE = """struct Tail<T: ?Sized>(T); struct W<T>(T); trait Step { type Out; } trait Never {}
impl<T: Never> Step for W<T> { type Out = (); }
trait IsSized {} impl<T> IsSized for T {} fn sized<T: ?Sized + IsSized>() {}
fn q<G: Step>() { %s(); }"""


@pytest.mark.parametrize(
    ("call", "older", "newer"),
    [
        ("sized::<u8>", 1, 0),
        ("sized::<G>", 1, 0),
        ("sized::<(G, G)>", 2, 1),
        ("sized::<(u8, (u8, G))>", 3, 2),
        ("sized::<Tail<Tail<G>>>", 3, 2),
        ("sized::<Tail<u8>>", 2, 0),
        ("sized::<G::Out>", 4, 3),
    ],
)
def test_sized_goals_take_the_depth_that_they_take_in_rustc(call, older, newer):
    """The depths were found by lowering the recursion limit of rustc 1.85.0 and 1.95.0."""
    program = newsolver.parse(DEPTH_PROBE % call, "rust")
    for rules, least in zip(RULES, (older, newer), strict=True):
        solver = newsolver.Solver(program, rules=rules)
        assert next(n for n in range(9) if next(solver.run(n)).verdict == "yes") == least


@pytest.mark.parametrize(("rules", "asked"), [("rustc-1.85", True), ("rustc-1.96", False)])
def test_only_1_85_asks_the_trait_goal_of_a_projection_that_fails(rules, asked):
    program = newsolver.parse(DEPTH_PROBE % "sized::<<W<u8> as Step>::Out>", "rust")
    entered = named(events_of(program, rules=rules), "goal.enter")
    assert any(each["goal"] == "W<u8>: Step" and each["depth"] for each in entered) == asked
