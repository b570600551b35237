"""en-coreference learns OntoGUM's scheme, and more about people from LitBank and GAP."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from models.public_data import unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus
from syntagma.formats.reader import read_corpus
from syntagma.tasks.coreference.annotations import AnnotatedText, Coverage
from syntagma.tasks.coreference.rows import COREFERENCE, PRONOUNS, CoreferenceRow
from syntagma.tasks.coreference.transformer.algorithm import (
    TRANSFORMER,
    CoreferenceTransformerParams,
)

corpora = import_module("models.en-coreference.corpora")
with_occupations = import_module("models.en-coreference.occupations").with_occupations

# A corpus is read once for each size, so that a word meets many contexts, and short texts too.
_ONTOGUM_PASSAGES = (1400, 1400, 700, 320, 140)
_LITBANK_PASSAGES = (450,)
_GAP_READINGS = 2


def recipe(data: Path) -> Recipe:
    gap = unseen(data, read_corpus(data / "coreference/gap/train.jsonl.gz", PRONOUNS).rows)
    neutral = [row for seed in range(2) for row in with_occupations(gap, seed)]
    rows = _passages(list(corpora.ontogum(data)), _ONTOGUM_PASSAGES)
    rows += _passages(list(corpora.litbank(data)), _LITBANK_PASSAGES)
    return Recipe(
        description="Finds the mentions in an English text that refer to the same thing.",
        license="CC BY-SA 4.0, on a base whose terms vary",
        algorithm=TRANSFORMER,
        params=CoreferenceTransformerParams(
            rank=28, epochs=1, batch_pieces=800, window=192, head_learning_rate=1.5e-3, parser=None
        ),
        train=Corpus(COREFERENCE, rows),
        dev=read_corpus(data / "coreference/ontogum/dev.jsonl.gz", COREFERENCE),
        datasets={"pronouns": Corpus(PRONOUNS, gap * _GAP_READINGS + neutral)},
    )


def _passages(texts: Sequence[AnnotatedText], sizes: Sequence[int]) -> list[CoreferenceRow]:
    return [_row(part) for size in sizes for text in texts for part in text.passages(size)]


def _row(text: AnnotatedText) -> CoreferenceRow:
    return CoreferenceRow.model_validate(
        {
            "sentences": text.sentences,
            "clusters": [[own._asdict() for own in cluster] for cluster in text.clusters],
            "partial": text.coverage is not Coverage.ALL,
        }
    )
