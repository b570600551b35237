"""Fits the weights of `syntagma.tasks.answering.evidence`, on questions that no reader learnt from.

Run `python -m models.en-reader.fit_evidence --data DATA`, and copy the weights that it prints.
"""

import argparse
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from app.services.admin.startup import start_backend
from app.services.search.answering import Answerer, CollectionAnswerOptions
from app.services.search.collections import create_collection
from app.services.search.documents import upsert_documents
from app.services.search.indexes import view_of
from app.settings import Settings
from models.public_data import sample
from models.question_sets import held_out_titles, question_rows, written_rows
from syntagma.core.arrays import Floats
from syntagma.core.corpus import Document
from syntagma.numeric.probability import probabilities
from syntagma.tasks.answering.dataset import QuestionedContext
from syntagma.tasks.answering.evaluation import Outcome, questions_in
from syntagma.tasks.answering.evidence import Evidence, Supported

_SQUAD_QUESTIONS = 500
_HELP_WEIGHT = 3.0  # there are few such questions, and they are what most collections are asked
_WITHOUT_SOURCE_WEIGHT = 0.1
_RIGHT_F1 = 0.65
_PRIOR = Evidence(1, 1, 0, 0, 0, 0, 0, 0, 0, 0)  # the reader alone
_PULL_TO_PRIOR = 0.2


class Case(NamedTuple):
    question: Outcome
    candidates: list[Supported]
    from_source: list[bool]  # whether each is from the paragraph that the question was written for
    weight: float


def dev_cases(data: Path) -> list[Case]:
    held_out = held_out_titles(data)
    squad, translated = (
        [row for row in question_rows(data, name) if row.title in held_out]
        for name in ("squad_train", "squad_roundtrip")
    )
    articles = written_rows(Path(__file__).with_name("help_dev.txt"))
    return [
        *_cases([*squad, *translated], sample([*questions_in(squad)], _SQUAD_QUESTIONS), 1),
        *_cases(articles, [*questions_in(articles)], _HELP_WEIGHT),
    ]


def _cases(
    rows: Sequence[QuestionedContext], questions: Sequence[Outcome], weight: float
) -> Iterator[Case]:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(start_backend(Settings(data_dir=Path(folder)))) as backend,
    ):
        create_collection(backend, "dev")
        documents = [Document(str(number), row.context) for number, row in enumerate(rows)]
        upsert_documents(backend, "dev", documents)
        with view_of(backend, "dev") as view:
            answerer = Answerer(backend, view, CollectionAnswerOptions())
            findings = answerer.findings([own.question for own in questions])
            for question, found in zip(questions, findings, strict=True):
                ids = [found.documents[passage.document].id for passage in found.passages]
                sources = [ids[own.quote.source] == str(question.row) for own in found.candidates]
                yield Case(question, found.candidates, sources, weight)


def fitted(cases: Sequence[Case]) -> Evidence:
    """Each question is also asked without its paragraph, to learn when there is no answer."""
    choices = []
    for question, candidates, from_source, weight in cases:
        others = [own for own, is_own in zip(candidates, from_source, strict=True) if not is_own]
        choices.append((*_choice(question, candidates), weight))
        choices.append((*_choice(question, others), weight * _WITHOUT_SOURCE_WEIGHT))

    def loss(weights: Floats) -> tuple[float, Floats]:
        away = weights - _PRIOR
        total, gradient = _PULL_TO_PRIOR * away @ away / 2, _PULL_TO_PRIOR * away
        for evidence, right, weight in choices:
            shares = probabilities((evidence @ weights)[None])[0]
            among_right = probabilities((evidence[right] @ weights)[None])[0]
            total -= weight * np.log(shares[right].sum() + 1e-300)
            gradient += weight * (shares @ evidence - among_right @ evidence[right])
        return total, gradient

    found = minimize(loss, np.array(_PRIOR, float), jac=True, method="L-BFGS-B")
    return Evidence(*found.x.round(2).tolist())


def _choice(question: Outcome, candidates: Sequence[Supported]) -> tuple[Floats, list[bool]]:
    """The first row is for giving no answer, which is right only if no candidate is."""
    right = [question._replace(found=own.quote.text).f1(0) >= _RIGHT_F1 for own in candidates]
    evidence = np.array([[0] * len(_PRIOR), *(own.evidence for own in candidates)], float)
    return evidence, [not any(right), *right]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of public corpora")
    print(fitted(dev_cases(parser.parse_args().data)))


if __name__ == "__main__":
    main()
