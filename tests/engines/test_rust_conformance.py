"""Trait goals against the recorded verdicts of real compilers."""

import csv

import pytest
from support import FIXTURES, RULES, conformance

import newsolver

CASES = FIXTURES / "conformance" / "rust-cases"
with (CASES / "verdicts.tsv").open() as table:
    CASE_VERDICTS = list(csv.DictReader(table, delimiter="\t"))


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("case", CASE_VERDICTS, ids=lambda case: case["file"])
def test_case_has_the_compilers_verdict(case, rules):
    (answer,) = newsolver.Solver(newsolver.load(CASES / case["file"]), rules=rules).run()
    assert answer.verdict == case[rules]


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("tier", ["basic", "env", "assoc"])
def test_generated_programs_have_the_compilers_verdicts(tier, rules):
    compared, differences = 0, []
    for case in conformance("rust-programs"):
        expected = case["verdicts"].get(rules)
        if case["tier"] != tier or not expected:
            continue
        solver = newsolver.Solver(newsolver.parse(case["source"], "rust"), rules=rules)
        ours = {str(answer.line): answer.verdict for answer in solver.run()}
        compared += len(expected)
        differences += [(case["id"], line) for line in expected if ours[line] != expected[line]]
    assert compared > 100
    assert differences == []
