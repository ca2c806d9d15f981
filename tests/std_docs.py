"""The stable API of the real standard library, from the toolchain's own documentation.

Run this file to write `left_out.txt` anew.
"""

import html
import re
import subprocess
import textwrap
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

from newsolver.logic.rust_items.traits import SCALARS, STD
from newsolver.logic.types.terms import Kind, Term, scalar
from newsolver.syntax.rust import library as model

SHAPES = {"slice": Kind.SLICE, "array": Kind.ARRAY, "pointer": Kind.POINTER}
_SECTION = re.compile(
    r'<section id="(impl|method|tymethod|associatedconstant|variant)[^"]*"[^>]*>(.*?)</section>'
    r'((?:</summary>)?<span class="item-info">.{0,200}?stab unstable)?',
    re.S,
)
#: What is unstable or cannot be written, and number types that are like others that are probed.
_UNPROBED = re.compile(
    r" is !null|dyn [\w:]+ \+|PinHelper|Thin|From<!>|FnOnce\(\),"
    r"|\b[iu](?:16|32|128)\b.*::ops::|::ops::.*\b[iu](?:16|32|64|128)\b"
)


class Entry(NamedTuple):
    #: The header of the impl that it stands in, if any.
    impl: str
    #: `None` for the impl itself.
    name: str | None
    text: str


@cache
def folder():
    root = subprocess.check_output(["rustc", "--print", "sysroot"], text=True).strip()
    return found if (found := Path(root, "share/doc/rust/html/std")).is_dir() else None


def pages():
    """For each modelled type and trait that has a page, that."""
    library = model.library()
    for name in (*library.type_names(), *library.trait_names()):
        *modules, own = library.path_of(name).split("::")[1:]
        for path in folder().joinpath(*modules).glob(f"*.{own}.html"):
            text = path.read_text("utf-8")
            if moved := re.search(r'content="0;URL=(.*?)"', text):
                text = (path.parent / moved[1]).read_text("utf-8")
            yield name, text
    for name in (*SCALARS, "str", *SHAPES, "tuple", "reference", "unit"):
        yield name, (folder() / f"primitive.{name}.html").read_text("utf-8")


def _plain(markup):
    code = re.search(r'<h[34] class="code-header">(.*?)</h[34]>', markup, re.S)[1]
    code = re.sub(
        r'<a href="#" class="tooltip".*?</a>|<div class="code-attribute">.*?</div>', "", code
    )
    code = re.sub(
        r'<a class="(?:struct|enum|trait|union|type)"[^>]*title="\w+ ([\w:]+)">\w+</a>', r"\1", code
    )
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", code.replace("<div", " <div"))).split())


def entries(page):
    """The stable ones, without what a type has through `Deref` or a blanket impl."""
    page = re.sub(r'<h2 id="deref-methods.*?(?=<h2 id="trait-impl)', "", page, flags=re.S)
    page, impl = re.split(r'<h2 id="(?:synthetic|blanket)-impl', page)[0], ""
    for sort, markup, is_unstable in _SECTION.findall(page):
        text = _plain(markup)
        impl = text if sort == "impl" else impl
        name = (
            None
            if sort == "impl"
            else re.search(r"(?:fn |const (?!fn|unsafe)|^(?=[A-Z]))(\w+)", text)[1]
        )
        if not is_unstable:
            yield Entry(impl, name, text)


def is_inherent(entry):
    return entry.name is not None and not re.search(
        r" for (?!<)", entry.impl.partition(" where ")[0]
    )


def modelled_members(owner):
    library = model.library()
    if owner in library.trait_names():
        objects = library.inherent_impls(Term(Kind.DYNAMIC, owner))
        return {n for each in (library.trait_item(owner), *objects) for n in each.members.names()}
    of = Term(SHAPES[owner], "*const") if owner in SHAPES else scalar(owner)
    variants = library.adt(owner).variants if owner.startswith(STD) else ()
    impls = (
        e for e in library.inherent_impls(of) if not variants or e.self_type.term.name == owner
    )
    names = (name for impl in impls for name in impl.members.names())
    return {*names, *(each.name for each in variants)}


def left_out():
    """For each owner, as `left_out.txt` spells it, the stable members that the model lacks."""
    found = defaultdict(set)
    for owner, page in pages():
        modelled = modelled_members(owner)
        for each in filter(is_inherent, entries(page)):
            prefix = "dyn-" * each.impl.startswith(("impl dyn ", "impl<'a> dyn "))
            if each.name not in modelled:
                found[prefix + owner.removeprefix(STD)].add(each.name)
    return found


def probes():
    """Functions that compile: each needs one documented impl, or calls one documented method."""
    library = model.library()
    known = {
        library.path_of(e).rpartition("::")[2]
        for e in (*library.type_names(), *library.trait_names())
    }
    found = (_probe(each) for _, page in pages() for each in entries(page))
    return [
        each
        for each in dict.fromkeys(found)
        if each
        and not _UNPROBED.search(each)
        and known.issuperset(re.findall(r"(?:std|core)::(?:\w+::)*?([A-Z_]\w*)", each))
    ]


def _generics(text):
    """What stands in the `<…>` that `text` starts with, and the rest."""
    level = 0
    for index, character in enumerate(text.replace("->", "--") if text[:1] == "<" else ""):
        level += (character == "<") - (character == ">")
        if not level:
            return text[1:index], text[index + 1 :].strip()
    return "", text.strip()


def _without_allocators(text):
    text = re.sub(r"\bA: core::alloc::Allocator[^,]*,?", "", text)
    return re.sub(r", A(?=[>,])", "", text)


def _probe(entry):
    header = _without_allocators(entry.impl) if "Allocator" in entry.impl else entry.impl
    parameters, rest = _generics(header.removeprefix("impl"))
    rest, _, where = rest.partition(" where ")
    where = where.removesuffix("where")
    if entry.name is None:
        trait, is_of_a_trait, of = rest.removesuffix(" where").partition(" for ")
        if not is_of_a_trait or trait.startswith("!") or "…" in header or "₁" in header:
            return None
        bound, own = _with_lifetimes(f"{of}: {trait}"), f"'z, {parameters}"
        asking = f"fn ask<{own}>() where {where} {{ need::<{_names(own)}>() }}"
        return f"fn need<{own}>() where {bound}, 'z: 'z, {where} {{}} {asking}"
    found = re.search(r"fn (\w+)(.*)", entry.text)
    if not (found and entry.impl and is_inherent(entry)):
        return None
    of, (own, signature) = (
        _with_lifetimes(rest),
        _generics(_without_allocators(found[2]) if "Allocator" in entry.impl else found[2]),
    )
    signature, _, own_where = signature.partition(" where ")
    inputs, output = _arguments(signature)
    inputs = [
        re.sub(r"^(&(?:'\w+ )?(?:mut )?)?self$", r"self: \1Self", e).partition(": ")[2]
        for e in inputs
    ]
    if of.startswith(("*", "std::ptr::NonNull")):
        # The documentation does not show `where T: Sized`.
        where = ""
    listed = ", ".join(f"a{number}: {each}" for number, each in enumerate(inputs))
    types = _names(re.sub(r"'\w+(, )?", "", own))
    call = f"<{of}>::{found[1]}::<{types}>({', '.join(f'a{n}' for n in range(len(inputs)))})"
    everything = sorted(
        filter(None, f"'z, {parameters}, {own}".split(", ")), key=lambda e: e[0] != "'"
    )
    header = f"fn call<{', '.join(everything)}>({listed}) where {where} {own_where}"
    text = f"{header} {{ let _: {output} = {call}; }}"
    return re.sub(r"\bSelf\b", of, text)


def _with_lifetimes(text):
    return re.sub(r"&(?!')", "&'z ", text).replace("'_", "'z")


def _arguments(signature):
    """The inputs and the output."""
    level, inputs = 0, [""]
    for index, character in enumerate(signature.replace("->", "--")):
        level += (character in "(<[") - (character in ")>]")
        if not level:
            output = signature[index + 1 :].strip().removeprefix("->")
            return [each.strip() for each in inputs if each.strip()], output or "()"
        if character == "," and level == 1:
            inputs.append("")
        elif index:
            inputs[-1] += signature[index]
    raise ValueError(signature)


def _names(parameters):
    names = (each.split(":")[0].split()[-1] for each in parameters.split(", ") if each)
    return ", ".join(names)


def write_left_out():
    owners = defaultdict(list)
    for owner, names in sorted(left_out().items()):
        owners[" ".join(sorted(names))].append(owner)
    lines = (
        textwrap.fill(
            f"{' '.join(each)}: {names}", 100, subsequent_indent="    ", break_on_hyphens=False
        )
        for names, each in owners.items()
    )
    head = (
        "# The stable members of the real types and traits that the model leaves out. A body that\n"
        "# may call one is unchecked. `python tests/std_docs.py` writes this file.\n"
    )
    Path(model.__file__).with_name("left_out.txt").write_text(
        head + "\n".join(lines) + "\n", "utf-8"
    )


if __name__ == "__main__":
    write_left_out()
