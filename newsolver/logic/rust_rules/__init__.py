"""Rust's rules that take no search, such as what a type needs in order to be well formed."""
