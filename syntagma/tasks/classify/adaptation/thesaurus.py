"""The sentiment-sensitive thesaurus of Bollegala, Weir and Carroll (2011).

Words count as related when they share contexts, among which are the labels of the texts that
they occur in. Each text is then extended by the words most related to its own.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies, Trained, Training, stage
from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import slices
from syntagma.numeric.association import positive_pmi
from syntagma.numeric.matrices import Matrix, presence, sparse, stack, unit_rows
from syntagma.numeric.top_k import top_of_rows
from syntagma.tasks.classify.adaptation.params import AdaptationParams
from syntagma.tasks.classify.features.cooccurrence import content_vocabulary, sentence_features
from syntagma.tasks.classify.features.examples import label_set, label_targets
from syntagma.tasks.classify.features.ngrams import Ngrams
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.tasks.classify.linear.logistic import train_logistic
from syntagma.tasks.classify.linear.model import LinearClassifier, linear_algorithm
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.text.plain_models import reading_plainly

MAX_ELEMENTS = 10_000
_MIN_SHARED_SENTENCES = 2
_BLOCK = 256


class ThesaurusParams(AdaptationParams):
    elements: int = Field(
        4000, ge=10, le=MAX_ELEMENTS, description="How many words and word pairs to relate."
    )
    expansions: int = Field(400, ge=1, le=2000, description="How many entries extend each text.")
    strength: float = Field(
        0.3, gt=0, le=10, description="The say of the entries, against a text's own words."
    )


class _Config(BaseModel):
    ngrams: Ngrams
    expansions: int = Field(ge=1)
    strength: float = Field(gt=0, le=10)


class Expansion(Encoder):
    """A text as the entries most related to it, valued by 1 / rank, at length `strength`."""

    def __init__(self, artifact: Artifact) -> None:
        config = artifact.config(_Config)
        self._vocabulary = Vocabulary(config.ngrams, artifact.array("keys", np.uint64, (None,)))
        self.dimensions = size = len(self._vocabulary)
        if not 1 <= size <= MAX_ELEMENTS:
            raise InvalidArtifactError(f"A thesaurus has 1 to {MAX_ELEMENTS:,} entries.")
        values = artifact.bounded("relatedness", np.float32, (None,))
        pairs = artifact.array("pairs", np.int16, (2, len(values)), within=range(size))
        self._relatedness = sparse((values, tuple(pairs.astype(np.int32))), shape=(size, size))
        self._config = config

    def encode(self, texts: Sequence[str]) -> Floats:
        scores = (self._vocabulary.count(texts) @ self._relatedness).toarray()
        best = top_of_rows(scores, self._config.expansions)
        values = np.zeros_like(scores)
        np.put_along_axis(values, best, 1 / np.arange(1, best.shape[1] + 1), axis=1)
        return self._config.strength * unit_rows(values * (scores > 0))


def relatedness(weights: Matrix) -> Matrix:
    """[v, u]: the share of u's weight [elements, contexts] that lies on contexts which v has too.

    The first contexts are the elements themselves, and u lists only those that it occurs with.
    """
    size = weights.shape[0]
    totals, has = np.maximum(weights.sum(axis=1), 1e-12), presence(weights)
    listed = has[:, :size].T.tocsr()
    blocks = []
    for block in slices(size, _BLOCK):
        shared = (weights @ has[block].T).toarray().T / totals
        blocks.append(sparse(listed[block].multiply(shared)))
    return stack(blocks)


def _context_weights(vocabulary: Vocabulary, texts: Sequence[str], targets: Array) -> Matrix:
    """PMI with each element, and then with each element in a text of each label.

    `targets` [source texts, labels] covers the first texts; the others have no label.
    """
    features, rows = sentence_features(vocabulary, texts)
    labels = np.pad(targets, ((0, len(texts) - len(targets)), (0, 0)))[rows]
    itself = np.arange(len(vocabulary))
    weights = []
    for wanted in (np.ones(len(rows), bool), *labels.T):
        contexts = sparse(features.multiply(wanted[:, None]))
        contexts.eliminate_zeros()
        weights.append(positive_pmi(features, contexts, itself, min_count=_MIN_SHARED_SENTENCES))
    return stack(weights, side_by_side=True)


def _train(training: Training, params: ThesaurusParams) -> Trained:
    labels, _ = label_set(training.train.rows, multi_label=False)
    texts = [*training.train.texts(), *training.datasets["target"].texts()]
    training.progress(0, "Building the thesaurus")
    vocabulary = content_vocabulary(texts, params.elements)
    weights = _context_weights(vocabulary, texts, label_targets(training.train.rows, labels))
    related = relatedness(weights).tocoo()
    arrays = {
        "keys": vocabulary.keys,
        "pairs": np.array(related.coords, np.int16),
        "relatedness": related.data,
    }
    config = _Config(
        ngrams=vocabulary.ngrams, expansions=params.expansions, strength=params.strength
    )
    thesaurus = Artifact(config, arrays)

    extended = replace(
        training,
        dependencies={"encoder": Expansion(thesaurus)},
        progress=stage(training.progress, 0.5, 1),
    )
    trained = train_logistic(extended, params.logistic())
    return replace(trained, artifact=trained.artifact.with_part("thesaurus", thesaurus))


def _load(artifact: Artifact, dependencies: Dependencies) -> LinearClassifier:
    return LinearClassifier(artifact, {"encoder": Expansion(artifact.part("thesaurus"))})


SENTIMENT_THESAURUS = reading_plainly(
    linear_algorithm(
        name="sentiment_thesaurus",
        summary="Logistic regression on texts extended by a thesaurus of both domains.",
        params=ThesaurusParams,
        load=_load,
        train=_train,
    )
)
