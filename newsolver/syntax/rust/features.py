"""What a `#![feature]` that is not modelled does to the check of a file.

Most features only allow some syntax, attribute or library item. The reader notices each use of
those by itself, so only the features that change the rules for plain Rust are listed here.
"""

import re
from collections.abc import Iterable, Iterator

from newsolver.logic.rust_items.spans import Span
from newsolver.syntax.rust.parsing.tokens import Token

#: Those that are modelled, or that change no goal by being switched on.
MODELLED = {
    *("rustc_attrs", "marker_trait_attr", "auto_traits", "negative_impls", "trivial_bounds"),
    *("associated_type_defaults", "lazy_type_alias", "never_type", "fundamental", "unsize"),
    *("f16", "f128", "thread_local", "lint_reasons", "let_chains", "trait_upcasting"),
    *("generic_associated_types", "associated_type_bounds", "const_generics_defaults"),
    *("async_fn_in_trait", "return_position_impl_trait_in_trait", "precise_capturing"),
}
_RICH_CONSTANT = r"[<,]\s*const\s+\w+\s*:\s*+(?![iu](?:\d+|size)\b|bool\b|char\b)"
_DEFAULT = r"\bdefault\s+(?:fn|type|const|impl|unsafe|async)\b"
#: With a pattern that the text of every use has.
_SIGNS = {
    **dict.fromkeys(("adt_const_params", "unsized_const_params"), _RICH_CONSTANT),
    "generic_const_parameter_types": _RICH_CONSTANT,
    **dict.fromkeys(("specialization", "min_specialization"), _DEFAULT),
    **dict.fromkeys(("arbitrary_self_types", "arbitrary_self_types_pointers"), r"\bself\s*:(?!:)"),
    "async_fn_in_dyn_trait": r"\basync\s+fn\b",
    "coroutine_clone": r"\basync\b",
    "inherent_associated_types": r"\bimpl\b(?:(?!\bfor\b)[^{;])*\{[^}]*\btype\b",
    "more_maybe_bounds": r"[:+]\s*\?\s*(?!Sized\b)",
    "new_range": r"\.\.",
    "no_core": r"!\[no_core\]",
    "lang_items": r"\[lang\b",
    "prelude_import": r"\[prelude_import\]",
    "sized_hierarchy": r"\b(?:Meta|Pointee)Sized\b",
    "type_changing_struct_update": r"[,{]\s*\.\.\s*\w",
    "unboxed_closures": r'"rust-call"|\bFn(?:Mut|Once)?\s*<',
}
_PATTERN_ERRORS = ("E0308", "E0529")
#: These are used wherever they make an error go away: one with such a code.
_LENIENT = {
    **dict.fromkeys(("specialization", "min_specialization"), ("E0119",)),
    **dict.fromkeys(("deref_patterns", "pin_ergonomics", "reborrow"), _PATTERN_ERRORS),
    "ref_pat_eat_one_layer_2024": _PATTERN_ERRORS,
    "ref_pat_eat_one_layer_2024_structural": _PATTERN_ERRORS,
    "string_deref_patterns": _PATTERN_ERRORS,
    "supertrait_item_shadowing": ("E0034",),
    "unsized_fn_params": ("Sized",),
    "unsized_locals": ("Sized",),
    "with_negative_coherence": ("E0119", "E0592"),
}


def used_features(features: Iterable[Token], texts: Iterable[str]) -> Iterator[tuple[str, Span]]:
    """Those that may change anything in this crate."""
    signs = [each for each in features if each.text in _SIGNS]
    code = re.sub(r"//.*", "", "\n".join(texts)) if signs else ""
    return ((each.text, each.span) for each in signs if re.search(_SIGNS[each.text], code))


def lenient_features(features: Iterable[str]) -> dict[str, str]:
    """For an error code, or `Sized` for an unmet `Sized` bound: a feature that may lift it."""
    return {code: each for each in sorted(features) for code in _LENIENT.get(each, ())}
