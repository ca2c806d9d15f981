"""The model of the standard library, against the real one."""

import pytest
import std_docs
from support import needs_rustc, newer_compiler

import newsolver
from newsolver.syntax.rust.library import library

FEATURES = (
    "step_trait unsize unboxed_closures coerce_unsized try_trait_v2 slice_concat_trait pattern "
    "nonzero_internals"
)
PREAMBLE = f"#![feature({FEATURES.replace(' ', ', ')})]\nstruct Bare(*mut std::cell::Cell<u8>);"
#: One element has nearly every trait, and the other nearly none.
ELEMENTS = ("u8", "Bare")
BUILT_IN = (
    *("u8", "i32", "usize", "u128", "f64", "bool", "char", "str", "()", "&'static str"),
    *("{}", "[{}]", "[{}; 2]", "({}, {})", "&'static {}", "&'static mut {}", "&'static [{}]"),
    *("*const {}", "*mut {}", "fn({}) -> {}", "dyn std::any::Any", "Box<[{}]>", "Box<str>"),
)
ITERATOR = "std::vec::IntoIter<{}>"
#: By the name of the parameter, where the element will not do.
ARGUMENTS = {"I": ITERATOR, "U": ITERATOR, "N": "2", "Ptr": "Box<{}>", "F": "fn({}) -> {}"}
#: By the name of the type.
WHOLE = {
    "Chain": f"{ITERATOR}, {ITERATOR}",
    "Zip": f"{ITERATOR}, {ITERATOR}",
    "Flatten": ITERATOR.format("Option<{}>"),
    "FlatMap": f"{ITERATOR}, {ITERATOR}, fn({{}}) -> {ITERATOR}",
    "Filter": f"{ITERATOR}, fn(&{{}}) -> bool",
    "Cow": "'static, [u8]",
    "Split": "'static, char",
    "HashMap": "{}, {}",
    "HashSet": "{}",
    "NonZero": "u8",
}


def types():
    patterns = list(BUILT_IN)
    for name in library().type_names():
        parameters = library().adt(name).parameters
        listed = ", ".join("'static" if p[0] == "'" else ARGUMENTS.get(p, "{}") for p in parameters)
        patterns.append(f"{library().path_of(name)}<{WHOLE.get(name[5:], listed)}>")
    return list(dict.fromkeys(each.replace("{}", of) for each in patterns for of in ELEMENTS))


def bounds():
    for name in library().trait_names():
        parameters = library().trait(name).parameters[1:]
        arguments = (
            ("(u8,)",) if parameters == ("Args",) else ("u8", "Self") if parameters else ("",)
        )
        yield from (f"{library().path_of(name)}<{each}>" for each in arguments)


def probe(number, bound, verdicts):
    """Compiles only if each verdict is right: the inherent constant is found where it holds."""
    subject = "T" if "<Self>" in bound else "T: ?Sized"
    yield f"struct Is{number}<T: ?Sized>(*const T); impl<T: ?Sized> Not for Is{number}<T> {{}}"
    own = bound.replace("Self", "T")
    yield f"impl<{subject}> Is{number}<T> where T: {own} {{ const HOLDS: u8 = 0; }}"
    for of, holds in verdicts:
        line = f"let _: {'u8' if holds else '()'} = <Is{number}<{of}>>::HOLDS;"
        yield f"const _: () = {{ {line} }}; // `{of}: {bound}` is {holds} here"


@needs_rustc
def test_every_modelled_type_has_each_modelled_trait_just_if_the_real_one_has():
    compiler = newer_compiler(timeout=300)
    solver = newsolver.Solver(newsolver.parse(PREAMBLE, "rust"), rules="rustc-1.96")

    def holds(of, bound):
        return solver.solve(f"{of}: {bound.replace('Self', of)}").verdict == "yes"

    all_types = types()
    sized = [of for of in all_types if holds(of, "Sized")]
    lines = [*PREAMBLE.split("\n"), "trait Not { const HOLDS: () = (); }"]
    for number, bound in enumerate(bounds()):
        subjects = sized if "<Self>" in bound else all_types
        lines += probe(number, bound, [(of, holds(of, bound)) for of in subjects])
    assert len(lines) > 30_000
    errors = compiler.errors("\n".join(lines))
    assert [f"{lines[e.line - 1].rpartition('// ')[2]}: {e.code}" for e in errors] == []


@pytest.mark.parametrize(
    ("of", "least"),
    [("Vec<u8>", 5), ("String", 6), ("Box<Deep>", 9), ("Vec<Deep>", 10), ("HashMap<u8, Deep>", 11)],
)
def test_an_auto_trait_takes_the_depth_that_it_takes_in_rustc(of, least):
    """The depths were found by lowering the recursion limit of rustc 1.96.0."""
    text = "use std::collections::HashMap; struct Y; struct Deep(((((((Y,),),),),),));"
    solver = newsolver.Solver(newsolver.parse(text, "rust"), rules="rustc-1.96")
    assert next(n for n in range(20) if solver.solve(f"{of}: Send", n).verdict == "yes") == least


@pytest.fixture
def documented():
    if not newer_compiler().version.startswith("rustc 1.95") or not std_docs.folder():
        pytest.skip("this needs the documentation of Rust 1.95")


@needs_rustc
def test_each_stable_member_is_modelled_or_known_by_name(documented):
    lacking = std_docs.left_out()
    assert len(lacking) > 50
    known = {owner: set(names) for owner, names in library()._left_out.items()}
    assert known == lacking


@needs_rustc
def test_each_documented_impl_and_method_of_modelled_types_can_be_used(documented):
    probes = std_docs.probes()
    text = "\n".join(f"mod m{number} {{ {each} }}" for number, each in enumerate(probes))
    report = newsolver.check(newsolver.parse(text, "rust"), effort=0)
    # The probes do not state what must outlive what.
    errors = [each for each in report.errors if "lifetime" not in each.message]
    assert [(probes[each.line - 1], each.message) for each in errors] == []
    assert len(probes) - len({each.line for each in report.unchecked}) > 2_500


def test_the_impls_for_one_type_are_found_without_reading_the_others():
    for trait in library().trait_names():
        impls = library().impls_of(trait)
        for shape in {each.key[1] for each in impls}:
            expected = [each for each in impls if each.key[1] == shape]
            assert sorted(map(id, library().impls_for(trait, shape))) == sorted(map(id, expected))
