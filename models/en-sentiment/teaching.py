"""Plain text of many kinds, labelled by the transformer of en-sentiment-accurate."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from models.public_data import json_rows, key, sample, unseen
from syntagma.bundled import bundled_models, load_bundled
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind, LabelledText
from syntagma.formats.reader import read_corpus
from syntagma.numeric.probability import probabilities
from syntagma.tasks.sentiment.transformer_model import TransformerSentiment

_SURE = 0.6  # the teacher's score, below which a text is left out
_LONGEST = 240  # characters
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z])")
_TEXTS = {
    "sentiment/complaints": 3000,
    "sentiment/cebab": 9000,
    "sentiment/absa14": 6000,
    "sentiment/product_reviews": 6000,
    "sentiment/financial_tweets": 6000,
    "sentiment/sentfin": 5000,
    "dialogue/banking77": 8000,
    "dialogue/clinc150": 5000,
}
_REVIEW_SENTENCES = 22_000


def taught_rows(data: Path, reviews: list[LabelledText]) -> list[LabelledText]:
    """`reviews` are cut into sentences, which the teacher labels one by one."""
    texts = list(_texts(data, reviews))
    teacher = _teacher()
    messages = teacher.messages(texts)
    # Its own logits, so that weighing it against a new companion changes no label here.
    logits = np.array([teacher.assess(own).opinions[:, ::2].sum(1) for own in messages])
    return [
        LabelledText(text, (teacher.labels[scores.argmax()],))
        for text, scores in zip(texts, probabilities(logits), strict=True)
        if scores.max() >= _SURE
    ]


def _texts(data: Path, reviews: list[LabelledText]) -> Iterator[str]:
    def some(texts: list[str], count: int) -> list[str]:
        distinct = {key(text): text for text in texts if 10 < len(text) <= _LONGEST}
        rows = unseen(data, (LabelledText(text, ()) for text in distinct.values()))
        return [row.text for row in sample(rows, count)]

    for folder, count in _TEXTS.items():
        paths = sorted(data.glob(f"{folder}/*train.jsonl.gz"))
        yield from some([row["text"] for path in paths for row in json_rows(path)], count)
    web = read_corpus(data / "treebanks/en_ewt/train.conllu.gz", DatasetKind.TEXT).texts()
    yield from some(web, 7000)
    sentences = [part for row in reviews for part in _SENTENCE_END.split(row.text)]
    yield from some(sentences, _REVIEW_SENTENCES)


def _teacher() -> TransformerSentiment:
    """Without its companion, which is the model being built."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model")
        bundled_models()["en-sentiment-accurate"].unpack(path)
        return TransformerSentiment(Artifact.read(path), {"base": load_bundled("en-transformer")})
