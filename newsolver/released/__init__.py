"""Keeps programs working that were written for an earlier release. Nothing new belongs here.

old_names.py    where each module and name that has moved is now
importing.py    makes `import` follow that table
subclasses.py   for subclasses that treat the search graph's sets as plain integers
masks.py        the functions that such subclasses import
functions.py    functions and classes that something else has replaced
cargo.py        likewise, for Cargo
lowering.py     likewise, for the Rust reader
"""
