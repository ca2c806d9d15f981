"""A large trace as its first replay left it, so that a look at one root need not read it again.

An index is disposable. Where there is none, or it is damaged, the trace itself is read.

files.py      where indexes lie, when one is valid, and how many are kept
tables.py     numbered rows in compressed blocks
writing.py    roots to rows, each with the earlier roots that it depends on
reading.py    rows to some roots, and all that they depend on
"""
