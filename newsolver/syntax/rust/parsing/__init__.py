"""Tokens to a syntax tree, with `cfg` applied, macros expanded and module files read."""
