"""The share of texts whose language is named rightly."""

import re
from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, mistakes_in
from syntagma.core.language import CODE_PATTERN
from syntagma.tasks.language.identifier import LanguageIdentifier


def language_of(row: LabelledText) -> str:
    if len(row.labels) != 1 or not re.fullmatch(CODE_PATTERN, row.labels[0]):
        raise InvalidInputError(
            f"dataset: a text is labelled {', '.join(row.labels)[:60]!r}. Give each text one "
            "ISO 639-1 code in lower case, such as 'fr'."
        )
    return row.labels[0]


def _evaluate(identifier: LanguageIdentifier, corpus: Corpus[Any]) -> Evaluation:
    gold = np.array([language_of(row) for row in corpus.rows])
    guesses = identifier.identify([row.text for row in corpus.rows])
    right = gold == np.array([guess.language or "" for guess in guesses])
    per_language = {
        code: {"recall": float(right[gold == code].mean()), "support": int((gold == code).sum())}
        for code in np.unique(gold).tolist()
    }
    unknown = ", ".join(sorted(per_language.keys() - identifier.languages))
    return Evaluation(
        metrics={"accuracy": float(right.mean()), "per_language": per_language},
        primary="accuracy",
        items=len(gold),
        rescore=lambda weights: float(np.average(right, weights=weights)),
        mistakes=lambda: mistakes_in(
            (row, corpus.rows[row].labels, [guess.language] if guess.language else [])
            for row, guess in enumerate(guesses)
        ),
        warnings=(f"The model does not know these languages: {unknown}.",) if unknown else (),
    )


LANGUAGE_EVALUATOR = Evaluator((DatasetKind.LABELLED,), _evaluate)
