"""How well a model ranks word pairs as people did, and how many analogies it completes."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.core.work import batched
from syntagma.numeric.scores.correlation import spearman
from syntagma.tasks.similarity.bias import ASSOCIATIONS, evaluate_bias
from syntagma.tasks.words.model import Criteria, NoAnswerError, WordModel
from syntagma.tasks.words.vectors.model import WordVectors
from syntagma.tasks.words.vocabulary import fold

_QUESTIONS_AT_ONCE = 64


def evaluate_pairs(model: WordModel, corpus: Corpus[Pair]) -> Evaluation:
    """Unknown pairs rank last in `spearman`, so that a smaller vocabulary gains nothing."""
    criteria = Criteria(model.measure())
    scores = np.array([_closeness(model, pair, criteria) for pair in corpus.rows])
    gold = np.array([pair.score for pair in corpus.rows])
    known, once = np.isfinite(scores), np.ones(len(gold))
    return Evaluation(
        metrics={
            "spearman": spearman(scores, gold, once),
            "spearman_known": spearman(scores, gold, once * known) if known.any() else None,
            "unknown_count": int((~known).sum()),
            "measure": criteria.measure.value,
        },
        primary="spearman",
        items=len(gold),
        rescore=lambda weights: spearman(scores, gold, weights),
        warnings=_unknown_warning(int((~known).sum()), len(gold), "pairs"),
    )


def evaluate_analogies(model: WordVectors, corpus: Corpus[str]) -> Evaluation:
    """Each row is "a b c d", or ": name" to start a section (Mikolov et al. 2013)."""
    questions, sections, places = _read_analogies(corpus)
    known = [
        row for row, words in enumerate(questions) if all(map(model.vocabulary.spellings, words))
    ]
    right, found = np.zeros(len(questions)), {}
    for rows in batched(known, _QUESTIONS_AT_ONCE):
        answers = model.analogies([questions[row][:3] for row in rows], k=1)
        for row, best in zip(rows, answers, strict=True):
            right[row] = bool(best) and fold(best[0]["word"]) == fold(questions[row][3])
            found[row] = [answer["word"] for answer in best]
    return Evaluation(
        metrics={
            "accuracy": fmean(right),
            "accuracy_known": fmean(right[known]) if known else None,
            "unknown_count": len(questions) - len(known),
            "sections": {name: fmean(right[rows]) for name, rows in sections.items() if name},
        },
        primary="accuracy",
        items=len(questions),
        rescore=lambda weights: float(np.average(right, weights=weights)),
        warnings=_unknown_warning(len(questions) - len(known), len(questions), "analogies"),
        mistakes=lambda: (
            Mistake(places[row], questions[row][3:], found.get(row, []))
            for row in np.flatnonzero(right == 0).tolist()
        ),
    )


def _closeness(model: WordModel, pair: Pair, criteria: Criteria) -> float:
    try:
        return criteria.measure.sign * model.compare(pair.a, pair.b, criteria)["score"]
    except NoAnswerError:
        return -np.inf


def _read_analogies(corpus: Corpus[str]) -> tuple[list[list[str]], dict[str, list[int]], list[int]]:
    """The questions, those of each section, and each question's index in the corpus."""
    places = []
    questions: list[list[str]] = []
    sections: dict[str, list[int]] = defaultdict(list)
    section = ""
    for number, row in enumerate(corpus.rows, 1):
        if row.lstrip().startswith(":"):
            section = row.strip(": \t")
        elif len(words := row.split()) == 4:
            sections[section].append(len(questions))
            questions.append(words)
            places.append(number - 1)
        else:
            raise InvalidInputError(
                f"dataset: row {number} has {len(words)} words, and an analogy has 4, as in "
                "'man king woman queen'. Upload word pairs with the kind `pairs`."
            )
    if not questions:
        raise InvalidInputError("dataset: it has section names, but no analogies.")
    return questions, sections, places


def _unknown_warning(unknown: int, total: int, items: str) -> tuple[str, ...]:
    warning = f"{unknown:,} of {total:,} {items} have a word that the model cannot place."
    return (warning,) if unknown else ()


def _directions(model: WordVectors, words: Sequence[str]) -> Floats:
    """Zeros for a word that the model lacks."""
    directions = np.zeros((len(words), model.vectors.shape[1]), np.float32)
    for row, word in enumerate(words):
        with suppress(NoAnswerError):
            directions[row] = model.direction(model.as_read(word))
    return directions


def _evaluate_vectors(model: WordVectors, corpus: Corpus[Any]) -> Evaluation:
    if corpus.kind == ASSOCIATIONS:
        return evaluate_bias(partial(_directions, model), corpus)
    evaluate = evaluate_pairs if corpus.kind is DatasetKind.PAIRS else evaluate_analogies
    return evaluate(model, corpus)


WORD_PAIR_EVALUATOR = Evaluator((DatasetKind.PAIRS,), evaluate_pairs)
WORD_VECTOR_EVALUATOR = Evaluator(
    (DatasetKind.PAIRS, DatasetKind.TEXT, ASSOCIATIONS), _evaluate_vectors
)
