"""Models that read the plain text, and the record by which an artifact says that it is one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from syntagma.core.algorithm import Algorithm, Model, P, Progress, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, Document, LabelledText, Pair
from syntagma.text.typography import Reading, plain, read

_RECORD = "plain_reading"

MaybeCorpus = TypeVar("MaybeCorpus", Corpus[Any], Corpus[Any] | None)


class TextReader:
    """A model that may read the plain text. One without the record reads the text as sent."""

    reads_plainly = False

    def as_read(self, text: str) -> str:
        return plain(text) if self.reads_plainly else text

    def all_as_read(self, texts: Sequence[str]) -> Sequence[str]:
        return list(map(plain, texts)) if self.reads_plainly else texts

    def reading(self, text: str) -> Reading:
        return read(text) if self.reads_plainly else Reading(text)


def has_plain_reading(artifact: Artifact) -> bool:
    return _RECORD in artifact


def with_plain_reading(artifact: Artifact) -> Artifact:
    return artifact.with_part(_RECORD, Artifact({}, {}))


def reading_plainly(algorithm: Algorithm[P, Model]) -> Algorithm[P, Model]:
    """The same algorithm, which now learns from plain text and gives its artifacts the record."""
    train = algorithm.train and _on_plain_text(algorithm.train)
    importers = {name: _recording(importer) for name, importer in algorithm.importers.items()}
    return replace(algorithm, train=train, importers=importers)


def _on_plain_text(train: Callable[[Training, P], Trained]) -> Callable[[Training, P], Trained]:
    def train_plainly(training: Training, params: P) -> Trained:
        if getattr(params, "pretokenized", False):  # its words are exactly those that were given
            return train(training, params)
        plainly = replace(
            training,
            train=_plain_corpus(training.train),
            dev=_plain_corpus(training.dev),
            datasets={role: _plain_corpus(corpus) for role, corpus in training.datasets.items()},
        )
        return _recorded(train(plainly, params))

    return train_plainly


def _recording(
    importer: Callable[[Path, Progress], Trained],
) -> Callable[[Path, Progress], Trained]:
    return lambda path, progress: _recorded(importer(path, progress))


def _recorded(trained: Trained) -> Trained:
    return replace(trained, artifact=with_plain_reading(trained.artifact))


def _plain_corpus(corpus: MaybeCorpus) -> MaybeCorpus:
    if corpus is None:
        return None
    return replace(corpus, rows=list(map(_plain_row, corpus.rows)))


def _plain_row(row: object) -> object:
    """A row that is already split into words stays as it is."""
    if isinstance(row, str):
        return plain(row)
    if isinstance(row, Pair):
        return Pair(plain(row.a), plain(row.b), row.score)
    if isinstance(row, LabelledText | Document) and (text := plain(row.text)) != row.text:
        return replace(row, text=text)
    return row
