"""Why the old trait solver and the next one differ on a file.

The real compiler gives the verdicts, and newsolver the reasons. The old solver is not modelled.

runs.py         the installed compilers, and a file under each solver
reasons.py      a reason holds if our answer becomes the old solver's once that one rule is changed
shrinking.py    a smaller file on which they still differ, as a UI test
findings.py     all that was found, as data
report.py       and in words
"""
