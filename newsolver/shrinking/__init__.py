"""Making a scenario smaller, for as long as something about it stays true.

`scenarios.py` is the way in, and `what_must_stay.py` has the choices of `newsolver minimize`. Each
syntax has its own ways to get smaller: `goals_programs.py`, `rust_files.py` and `chalk_text.py`.
"""
