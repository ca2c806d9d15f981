"""chalk's two engines against the model-labelled examples."""

from itertools import islice

import pytest
from support import conformance

import newsolver

EXAMPLES = conformance("chalk-examples")


def solver(example, engine):
    return newsolver.Solver(newsolver.parse(example["program"], "chalk"), engine)


@pytest.mark.parametrize("engine", ["recursive", "slg"])
def test_every_answer_string_matches(engine):
    differences = []
    for example in EXAMPLES:
        answer, expected = solver(example, engine).solve(example["goal"]), example[engine]
        if expected in ("abort", "loop"):
            agrees = answer.verdict == "maybe" and f"chalk would {expected}" in str(answer)
        else:
            agrees = str(answer) == expected
        if not agrees:
            differences.append((example["program"], example["goal"], expected, str(answer)))
    assert len(EXAMPLES) == 409
    assert differences == []


def test_enumerated_answers_come_in_chalks_order():
    differences = []
    listed = [example for example in EXAMPLES if "answers" in example]
    for example in listed:
        # The examples list at most four, so a shorter list is the whole.
        answers = list(map(str, islice(solver(example, "slg").answers(example["goal"]), 4)))
        if answers != example["answers"]:
            differences.append((example["program"], example["goal"], example["answers"], answers))
    assert listed
    assert differences == []
