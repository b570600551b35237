"""The scores of a labeller whose answers are known, and the checks on a dataset's rows."""

import pytest
from pydantic import ValidationError

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus
from syntagma.tasks.roles.evaluation import ROLE_EVALUATOR
from syntagma.tasks.roles.labeller import Argument, Predicate, RoleLabeller
from syntagma.tasks.roles.rows import ROLE_SENTENCES, RoleSentenceRow


class SecondWord(RoleLabeller):
    """Takes the second word as the predicate, and the word on each side as an argument."""

    tokenizer = load_bundled("en-tokenizer")

    def label(self, sentences):
        arguments = [Argument(0, 1, "ARG0", None), Argument(2, 3, "ARG1", None)]
        return [[Predicate(1, 2, "see.01", None, arguments)] for _ in sentences]


def row(tokens, *arguments, roleset="see.01", **fields):
    spans = [{"role": role, "start": start, "end": end} for role, start, end in arguments]
    predicates = [{"roleset": roleset, "start": 1, "end": 2, "arguments": spans}]
    return RoleSentenceRow(tokens=tokens.split(), predicates=predicates, **fields)


def test_an_argument_needs_its_exact_span_and_role():
    rows = [
        row("Ann saw Bo", ("ARG0", 0, 1), ("ARG1", 2, 3)),
        row("Ann saw the cat", ("ARG0", 0, 1), ("ARG1", 2, 4)),
        row("Ann ran home", ("ARG1", 0, 1), roleset="run.02"),
    ]
    evaluation = ROLE_EVALUATOR.run(SecondWord(), Corpus(ROLE_SENTENCES, rows))
    metrics = evaluation.metrics
    assert (metrics["precision"], metrics["recall"]) == (3 / 6, 3 / 5)
    assert (metrics["predicate_f1"], metrics["roleset_f1"]) == (1, 2 / 3)
    assert next(iter(evaluation.mistakes())) == (1, ["saw → the cat: ARG1"], ["saw → the: ARG1"])


@pytest.mark.parametrize(
    ("text", "f1", "from_text"), [("Ann  saw Bo!", 0.5, 1), (None, 1, 0), ("Other words", 1, 0)]
)
def test_a_text_is_split_afresh_if_it_holds_the_tokens(text, f1, from_text):
    rows = [row("Ann saw Bo!", ("ARG0", 0, 1), ("ARG1", 2, 3), text=text)]
    metrics = ROLE_EVALUATOR.run(SecondWord(), Corpus(ROLE_SENTENCES, rows)).metrics
    assert (metrics["f1"], metrics["rows_from_text"]) == (f1, from_text)


@pytest.mark.parametrize(
    ("argument", "named"),
    [
        (("ARG1", 8, 10), "not characters"),
        (("ARG1", 1, 3), "overlap"),
        (("ARG1", 2, 2), "is empty"),
        (("V", 2, 3), "the predicate itself"),
    ],
)
def test_a_faulty_row_is_refused_with_its_cause(argument, named):
    with pytest.raises(ValidationError, match=named):
        row("Ann saw Bo", argument)
