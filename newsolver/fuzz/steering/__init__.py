"""Steering the search for faults: keep the programs that do something new, and mutate those.

trails.py      what one run decided, and the combinations of decisions in it
probing.py     how near one program comes to a fault
patches.py     what a setup changes of rustc's rules, and which of its lines ran
pool.py        the programs that are kept, and which are mutated next
evolution.py   one batch of mutated programs
corpus.py      the scenarios that a campaign starts from
"""
