"""What a dataset's texts, and a treebank's trees, are like."""

from dataclasses import dataclass

from app.services.backend import Backend
from app.services.data.datasets import get_dataset, iterate_rows
from syntagma.core.algorithm import Task
from syntagma.core.corpus import DatasetKind, row_text
from syntagma.core.errors import TooLargeError
from syntagma.core.work import checked, expect
from syntagma.tasks.lm.statistics import CorpusStatistics, corpus_statistics
from syntagma.tasks.parsing.statistics import TreebankStatistics, treebank_statistics

# Counting happens within a request.
MAX_CHARS = 100_000_000

_SECONDS_A_ROW = 2e-6


@dataclass(frozen=True)
class DatasetStatistics:
    tokenizer: str | None
    text: CorpusStatistics
    treebank: TreebankStatistics | None


def dataset_statistics(
    backend: Backend, dataset_id: str, *, tokenizer: str | None, top: int, rows: int | None
) -> DatasetStatistics:
    """Describe the first `rows` rows, or all. With no tokenizer, words are split on spaces."""
    dataset = get_dataset(backend, dataset_id)
    version = None if tokenizer is None else backend.models.resolve(tokenizer, (Task.TOKENIZER,))
    expect(min(rows or dataset.rows, dataset.rows) * _SECONDS_A_ROW)
    texts: list[str] = []
    chars = 0
    for text in map(row_text, checked(iterate_rows(backend, dataset, stop=rows))):
        chars += len(text)
        if chars > MAX_CHARS:
            raise TooLargeError(
                f"Statistics cover up to {MAX_CHARS:,} characters. Add rows={len(texts)} or fewer."
            )
        texts.append(text)
    is_treebank = dataset.kind == DatasetKind.TREEBANK
    return DatasetStatistics(
        tokenizer=version.model if version else None,
        text=corpus_statistics(texts, backend.models.load(version) if version else None, top),
        treebank=treebank_statistics(checked(iterate_rows(backend, dataset, stop=rows)))
        if is_treebank
        else None,
    )
