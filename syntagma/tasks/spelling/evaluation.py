"""How often a speller suggests the intended word for a misspelling that stands alone."""

import numpy as np

from syntagma.core.corpus import Corpus, DatasetKind, LabelledText, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.tasks.spelling.checker import SpellChecker, apply_corrections
from syntagma.text.prose_words import dictionary_form

_ROWS_AT_ONCE = 500


def spelling_pairs(corpus: Corpus[LabelledText | Pair]) -> list[tuple[str, str]]:
    """(typed, intended): a text and its label, or the two sides of a pair."""
    pairs = []
    for number, row in enumerate(corpus.rows, 1):
        sides = (row.a, row.b) if isinstance(row, Pair) else (row.text, *row.labels)
        if len(sides) != 2:
            raise InvalidInputError(f"Row {number} needs exactly one label: the intended word.")
        pairs.append((sides[0].strip(), sides[1].strip()))
    return pairs


def _evaluate(speller: SpellChecker, corpus: Corpus[LabelledText | Pair]) -> Evaluation:
    pairs = spelling_pairs(corpus)
    outcomes: list[tuple[bool, ...]] = []
    mistakes = []
    for first in range(0, len(pairs), _ROWS_AT_ONCE):
        batch = pairs[first : first + _ROWS_AT_ONCE]
        checked = speller.review([typed for typed, _ in batch])
        for (typed, intended), findings in zip(batch, checked, strict=True):
            corrections = [finding.correction for finding in findings]
            answers = [apply_corrections(typed, corrections)]
            answers += corrections[0].suggestions[1:5] if corrections else []
            hits = [dictionary_form(answer) == dictionary_form(intended) for answer in answers]
            if not hits[0]:
                mistakes.append(Mistake(len(outcomes), [intended], answers[:1]))
            outcomes.append((hits[0], any(hits), not any(each.applied for each in findings)))
    correct, in_five, unchanged = np.array(outcomes, np.float64).reshape(-1, 3).T
    shares = {"accuracy": correct, "accuracy_at_5": in_five, "unchanged": unchanged}
    return Evaluation(
        metrics={name: float(rows.mean()) if pairs else None for name, rows in shares.items()},
        primary="accuracy",
        items=len(pairs),
        rescore=lambda weights: float(weights @ correct / weights.sum()),
        mistakes=lambda: mistakes,
    )


SPELLING_EVALUATOR = Evaluator((DatasetKind.LABELLED, DatasetKind.PAIRS), _evaluate)
