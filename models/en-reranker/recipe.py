"""en-reranker learns the scores that a public cross-encoder gives to searches of public text."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from models.public_data import unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.numeric.probability import probabilities
from syntagma.tasks.reranking.reranker import Reranker
from syntagma.tasks.reranking.transformer import TRANSFORMER, RerankerParams

searches = import_module("models.en-reranker.searches").searches
load_teacher = import_module("models.en-reranker.teacher").load_teacher

_TEMPERATURE = 2.5  # the teacher's logits run from -11 to 11, where probabilities all look alike
_MATCH_BONUS = 3.0
_HOPELESS = -10.5


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="Scores English texts for a query, by reading the two together.",
        license="No licence as a whole; its teacher learnt from MS MARCO, which is non-commercial",
        algorithm=TRANSFORMER,
        params=RerankerParams(
            rank=32,
            epochs=1,
            max_steps=3400,
            negatives=0,
            batch_pieces=768,
            companion="en-encoder-accurate",
        ),
        train=Corpus(DatasetKind.PAIRS, unseen(data, labelled_pairs(data))),
    )


def labelled_pairs(data: Path) -> list[Pair]:
    teacher = load_teacher()
    return [pair for search in searches(data) for pair in _labelled(search, teacher)]


def _labelled(search: Any, teacher: Reranker) -> Iterator[Pair]:
    """One hopeless text teaches as much as three, so the others are left out."""
    logits = teacher.logits(search.query, search.texts)
    logits[0] += _MATCH_BONUS * search.first_matches
    scores = probabilities(logits / _TEMPERATURE, multi_label=True)
    hopeless = [index for index, logit in enumerate(logits) if logit < _HOPELESS]
    if len(hopeless) < len(logits):
        for index, text in enumerate(search.texts):
            if index not in hopeless[1:]:
                yield Pair(search.query, text, round(float(scores[index]), 4))
