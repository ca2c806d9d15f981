"""Rust, as people write it for compiler tests and bug reports."""
