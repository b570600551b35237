"""Encoders that learn from a corpus alone: tf-idf, and latent semantic analysis on top of it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, Field

from syntagma.core.algorithm import Algorithm, Dependencies, Params, Task, Trained, Training
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import ANY_TEXT
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.numeric.matrices import sparse, unit_rows
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR
from syntagma.text.analyzer import analyzer_for, language_code
from syntagma.text.plain_models import has_plain_reading, reading_plainly

_MAX_DIMENSIONS = 8192

TermFrequency = Literal["log", "log1p", "raw"]


def _known_language(language: str) -> str:
    try:
        return language_code(language)
    except InvalidInputError as error:
        raise ValueError(error.detail.removeprefix("language: ")) from None


Language = Annotated[str, Field(max_length=30), AfterValidator(_known_language)]


class _TermParams(Params):
    language: Language = Field("en", description="Chooses the stemmer; `none` for whole words.")
    tf: TermFrequency = Field(
        "log", description="A count c weighs 1 + log10 c (log), log10(1 + c) (log1p), or c (raw)."
    )
    smooth_idf: bool = Field(
        True, description="log10(1 + N/df), by which no term weighs 0. Otherwise log10(N/df)."
    )
    min_df: int = Field(1, ge=1, le=10**6, description="Terms in fewer rows are left out.")
    max_terms: int = Field(100_000, ge=1, le=10**6, description="The commonest are kept.")


class TfidfParams(_TermParams):
    dimensions: int = Field(
        2048, ge=2, le=_MAX_DIMENSIONS, description="With more terms than this, they share axes."
    )


class LsaParams(_TermParams):
    dimensions: int = Field(200, ge=1, le=1000, description="The length of each vector.")


class _Config(BaseModel):
    language: Language
    tf: TermFrequency
    dimensions: int = Field(ge=1, le=_MAX_DIMENSIONS)


class TermWeights:
    def __init__(self, artifact: Artifact) -> None:
        self.config = artifact.config(_Config)
        self.terms = artifact.strings("terms")
        self._idf = _bounded(artifact, "idf", (len(self.terms),))
        self._rows = {term.encode(errors="replace"): row for row, term in enumerate(self.terms)}
        self._analyzer = analyzer_for(self.config.language)

    def weigh(self, text: str) -> tuple[Ints, Floats]:
        """The rows of the text's known terms, and the tf-idf of each."""
        counted = Counter(map(self._rows.get, self._analyzer.terms(text)))
        counted.pop(None, None)
        rows, tf = np.fromiter(counted, np.int32), np.fromiter(counted.values(), np.float64)
        if self.config.tf != "raw":
            tf = 1 + np.log10(tf) if self.config.tf == "log" else np.log10(1 + tf)
        return rows, tf * self._idf[rows]


class TfidfEncoder(Encoder):
    """Terms that share an axis have random signs, so that collisions cancel out on average.

    See Weinberger et al. (2009). While every term has an axis of its own, cosines are exact.
    """

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        self.weights = TermWeights(artifact)
        self.dimensions = self.weights.config.dimensions
        self._signs = artifact.array("signs", np.int8, (len(self.weights.terms),))

    def encode(self, texts: Sequence[str]) -> Floats:
        vectors = np.zeros((len(texts), self.dimensions), np.float32)
        weighed = map(self.weights.weigh, self.all_as_read(texts))
        for vector, (rows, weights) in zip(vectors, weighed, strict=True):
            np.add.at(vector, rows % self.dimensions, weights * self._signs[rows])
        return unit_rows(vectors)


class LsaEncoder(Encoder):
    """tf-idf, projected on the corpus's first singular vectors (Deerwester et al. 1990)."""

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        self.weights = TermWeights(artifact)
        self.dimensions = self.weights.config.dimensions
        self._axes = _bounded(artifact, "axes", (len(self.weights.terms), self.dimensions))

    def encode(self, texts: Sequence[str]) -> Floats:
        vectors = np.zeros((len(texts), self.dimensions), np.float32)
        weighed = map(self.weights.weigh, self.all_as_read(texts))
        for vector, (rows, weights) in zip(vectors, weighed, strict=True):
            vector[:] = weights @ self._axes[rows]
        vectors[np.linalg.norm(vectors, axis=1) < 1e-6] = 0  # terms outside the space leave noise
        return unit_rows(vectors)


def _bounded(artifact: Artifact, name: str, shape: tuple[int, ...]) -> Floats:
    array = artifact.array(name, np.float32, shape)
    if not array.size or max(array.max(), -array.min()) > 100:
        raise InvalidArtifactError(f"Array {name!r} is empty, or holds a value past 100.")
    return array


def _train_tfidf(training: Training, params: TfidfParams) -> Trained:
    arrays, warnings = _learn_terms(training, params)
    terms = len(arrays["idf"])
    signs = np.random.default_rng(params.seed).choice(np.array([-1, 1], np.int8), terms)
    signs[: params.dimensions] = 1
    if terms > params.dimensions:
        warnings.append(
            f"{terms:,} terms share {params.dimensions:,} dimensions, so cosines are off by about "
            f"{params.dimensions**-0.5:.2f}. Raise `dimensions` to lessen that."
        )
    return _trained(params, min(terms, params.dimensions), {**arrays, "signs": signs}, warnings)


def _train_lsa(training: Training, params: LsaParams) -> Trained:
    from sklearn.utils.extmath import randomized_svd

    arrays, warnings = _learn_terms(training, params)
    weights = TermWeights(_trained(params, params.dimensions, arrays, []).artifact)
    training.progress(0.3, "weighing terms")
    rows, values = zip(*map(weights.weigh, training.train.texts()), strict=True)
    units = np.concatenate([own / (np.linalg.norm(own) or 1) for own in values])
    shape = (len(rows), len(weights.terms))
    matrix = sparse(units, np.concatenate(rows), offsets_of(rows), shape=shape)
    training.progress(0.6, "factorising")
    rank = min(params.dimensions, *shape)
    _, strengths, axes = randomized_svd(matrix, rank, n_iter=5, random_state=params.seed)
    axes = axes[strengths > strengths[0] * 1e-5]
    if len(axes) < params.dimensions:
        warnings.append(f"The corpus supports only {len(axes)} of {params.dimensions} dimensions.")
    return _trained(params, len(axes), {**arrays, "axes": axes.T.astype(np.float32)}, warnings)


def _learn_terms(training: Training, params: _TermParams) -> tuple[dict[str, Array], list[str]]:
    """The terms, commonest first, and their idf."""
    training.progress(0, "counting terms")
    analyzer, texts = analyzer_for(params.language), training.train.texts()
    spread = Counter(term for text in texts for term in dict.fromkeys(analyzer.terms(text)))
    frequent = [(term, df) for term, df in spread.most_common() if df >= params.min_df]
    kept = frequent[: params.max_terms]
    idf = np.log10(params.smooth_idf + len(texts) / np.array([df for _, df in kept]))
    if not idf.any():
        raise InvalidInputError(
            "dataset: no term has any weight. Add texts with words in them, lower `min_df`, "
            "or set `smooth_idf`.",
            code="no_features",
        )
    arrays = {"terms": pack_strings(term.decode() for term, _ in kept), "idf": idf.astype("f4")}
    warning = f"Only the {len(kept):,} commonest of {len(frequent):,} terms fit `max_terms`."
    return arrays, [warning] if len(kept) < len(frequent) else []


def _trained(
    params: _TermParams, dimensions: int, arrays: Mapping[str, Array], warnings: list[str]
) -> Trained:
    config = _Config(language=params.language, tf=params.tf, dimensions=dimensions)
    metrics: dict[str, Any] = {"terms": len(arrays["idf"]), "dimensions": dimensions}
    return Trained(Artifact(config, arrays), metrics, tuple(warnings))


TFIDF = reading_plainly(
    Algorithm(
        task=Task.ENCODER,
        name="tfidf",
        summary="Stemmed words, weighted by how rare they are in your corpus.",
        params=TfidfParams,
        train=_train_tfidf,
        trains_on=ANY_TEXT,
        load=TfidfEncoder,
        evaluator=ENCODER_EVALUATOR,
    )
)

LSA = reading_plainly(
    Algorithm(
        task=Task.ENCODER,
        name="lsa",
        summary="Latent semantic analysis: tf-idf reduced to the main themes of your corpus.",
        params=LsaParams,
        train=_train_lsa,
        trains_on=ANY_TEXT,
        load=LsaEncoder,
        evaluator=ENCODER_EVALUATOR,
    )
)
