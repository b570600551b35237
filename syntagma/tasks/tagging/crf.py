"""A linear-chain conditional random field over hashed features and, optionally, word vectors."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import (
    Algorithm,
    DatasetRef,
    Dependencies,
    ModelRef,
    Task,
    Trained,
    Training,
    stage,
)
from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checked
from syntagma.neural.weights import read_weights
from syntagma.numeric import chain
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.similarity.static_encoder import StaticEncoder
from syntagma.tasks.tagging.casing import Casing
from syntagma.tasks.tagging.evaluation import TAGGING_EVALUATOR
from syntagma.tasks.tagging.features import Words, feature_keys
from syntagma.tasks.tagging.gazetteer import MAX_LISTS, PLACES, Gazetteer
from syntagma.tasks.tagging.linear import FeatureWeights, fit_features
from syntagma.tasks.tagging.network import Network, fit_network, word_inputs
from syntagma.tasks.tagging.spans import OUTSIDE, Scheme
from syntagma.tasks.tagging.tagger import (
    MAX_STATES,
    TAGGED_KINDS,
    Examples,
    Sentences,
    Tagger,
    TaggerParams,
    TagSet,
)

_BLOCK_WORDS = 8192  # scored at a time, which bounds memory
_MARGIN = 10  # words; more than any feature or the network sees to one side
_NETWORK_SHARE = 0.6


class CrfParams(TaggerParams):
    epochs: int = Field(10, ge=1, le=200, description="Passes over the data; more if it is tiny.")
    dropout: float = Field(
        0.2, ge=0, le=0.8, description="The share of features hidden at each step of training."
    )
    encoder: Annotated[str | None, ModelRef(Task.ENCODER)] = Field(
        None,
        description="A `static` encoder, such as `en-encoder`, whose vectors a small network "
        "reads. Slower, and much better on words that training never saw.",
    )
    width: int = Field(96, ge=8, le=512, description="The size of that network's layers.")
    untagged: Annotated[str | None, DatasetRef()] = Field(
        None, description="A dataset of plain text, from which to learn which words take capitals."
    )
    names: Annotated[str | None, DatasetRef((DatasetKind.LABELLED,))] = Field(
        None,
        description="A dataset of known names, each labelled with its list, such as `city`. "
        "The model keeps them, and learns how far to trust each list.",
    )
    max_features: int | None = Field(
        None, ge=100, description="Keep only this many features, for a smaller model."
    )
    span_bias: float = Field(
        0, ge=-10, le=10, description="For span tags: above 0 favours recall, below 0 precision."
    )


class _Config(BaseModel):
    tagset: TagSet
    width: int | None = Field(None, ge=1)  # None: there is no network
    name_lists: int = Field(0, ge=0, le=MAX_LISTS)


class CrfTagger(Tagger):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(_Config)
        super().__init__(config.tagset, dependencies)
        states = len(self.tagset.states)
        learnt = read_weights(artifact, "transitions", states + 1, states + 1)
        self._transitions = learnt + _barriers(self.tagset)
        self._casing = Casing.load(artifact)
        self._features = FeatureWeights.load(artifact, states)
        lists = config.name_lists
        self._gazetteer = Gazetteer.load(artifact, lists) if lists else None
        self._network = None
        if config.width is not None:
            self._encoder = _static_encoder(dependencies)
            self._network = Network.load(
                artifact, self._encoder, config.width, states, PLACES * lists
            )

    def tag(self, sentences: Sentences) -> list[list[str]]:
        tags = []
        for block in checked(_blocks(sentences)):
            bounds = offsets_of(block)
            path = chain.best_paths(self.scores(block), self._transitions, bounds)
            tags += [self.tagset.show(path[first:end]) for first, end in pairwise(bounds)]
        return tags

    def scores(self, sentences: Sentences) -> Floats:
        """How well each state suits each word, before transitions: float32 [words, states]."""
        if len(sentences) != 1 or len(sentences[0]) <= _BLOCK_WORDS:
            return self._score(Words.of(sentences))
        pieces = []
        for first in checked(range(0, len(sentences[0]), _BLOCK_WORDS)):
            lead = min(first, _MARGIN)
            piece = sentences[0][first - lead : first + _BLOCK_WORDS + _MARGIN]
            pieces.append(self._score(Words.of([piece]))[lead : lead + _BLOCK_WORDS])
        return np.concatenate(pieces)

    def _score(self, words: Words) -> Floats:
        marks, flags = _listed(words, self._gazetteer)
        scores = self._features.scores(feature_keys(words, self._casing, marks))
        if self._network is not None and words.spellings:
            inputs = word_inputs(words.spellings, self._encoder, self._casing)
            scores += self._network.scores(inputs, words, flags)
        return scores


def _listed(words: Words, gazetteer: Gazetteer | None) -> tuple[Array | None, Array | None]:
    """The known names that each word is in, as the features and as the network read them."""
    if gazetteer is None:
        return None, None
    marks = gazetteer.marks(words.spellings, words.ids, words.bounds)
    return marks, gazetteer.flags(marks)


def _blocks(sentences: Sentences) -> Iterator[Sentences]:
    first = words = 0
    for index, sentence in enumerate(sentences):
        if words + len(sentence) > _BLOCK_WORDS and index > first:
            yield sentences[first:index]
            first, words = index, 0
        words += len(sentence)
    yield sentences[first:]


def _barriers(tagset: TagSet) -> Floats:
    return np.where(tagset.allowed(), 0, -np.inf).astype(np.float32)


def _static_encoder(dependencies: Dependencies) -> StaticEncoder:
    encoder = dependencies.get("encoder")
    if not isinstance(encoder, StaticEncoder):
        raise InvalidInputError(
            "params.encoder: a tagger reads subword vectors, which only an encoder of the "
            "algorithm `static` has. Use en-encoder."
        )
    return encoder


def _gazetteer(training: Training) -> Gazetteer | None:
    if "names" not in training.datasets:
        return None
    rows = training.datasets["names"].rows
    names = training.dependencies["tokenizer"].segment([row.text for row in rows])
    return Gazetteer.of((name.words(), row.labels) for name, row in zip(names, rows, strict=True))


def _train(training: Training, params: CrfParams) -> Trained:
    examples = Examples.read(training.train, params.column, Scheme.BIOES, MAX_STATES)
    tagset, words = examples.tagset, Words.of(examples.sentences)
    encoder = _static_encoder(training.dependencies) if params.encoder else None
    untagged = training.datasets.get("untagged")
    casing = Casing.count(untagged.texts() if untagged else ())
    gazetteer = _gazetteer(training)
    marks, flags = _listed(words, gazetteer)
    rng = np.random.default_rng(params.seed)
    first_stage = 0.2 if encoder else 1

    transitions = _barriers(tagset)
    features = fit_features(
        feature_keys(words, casing, marks),
        words.bounds,
        examples.states,
        transitions,
        epochs=params.epochs,
        dropout=params.dropout,
        rng=rng,
        progress=stage(training.progress, 0, first_stage),
        most=params.max_features,
    )
    arrays = casing.arrays() | (gazetteer.arrays() if gazetteer else {})
    if encoder:
        # Trained together, the features would memorise the names and leave the network nothing
        # to learn from. So each is trained alone, and their scores are averaged (Sutton,
        # Sindelar and McCallum 2006).
        network_transitions = _barriers(tagset)
        network = fit_network(
            word_inputs(words.spellings, encoder, casing),
            words,
            examples.states,
            network_transitions,
            width=params.width,
            epochs=params.epochs,
            dropout=params.dropout,
            rng=rng,
            progress=stage(training.progress, first_stage, 1),
            flags=flags,
        )
        network.layers[-1] *= _NETWORK_SHARE
        features = replace(features, weights=features.weights * (1 - _NETWORK_SHARE))
        transitions = transitions * (1 - _NETWORK_SHARE) + network_transitions * _NETWORK_SHARE
        arrays |= network.arrays()
    if tagset.scheme:
        transitions[:, tagset.states.index(OUTSIDE)] -= params.span_bias
    arrays |= features.arrays()
    arrays["transitions"] = np.where(tagset.allowed(), transitions, 0).astype(np.float16)
    config = _Config(
        tagset=tagset,
        width=params.width if encoder else None,
        name_lists=gazetteer.lists if gazetteer else 0,
    )
    metrics = {**examples.metrics(), "features": len(features.keys)}
    return Trained(Artifact(config, arrays), metrics, examples.warnings)


CRF = Algorithm(
    task=Task.TAGGER,
    name="crf",
    summary="A conditional random field for parts of speech, chunks or named entities.",
    params=CrfParams,
    train=_train,
    trains_on=TAGGED_KINDS,
    load=CrfTagger,
    evaluator=TAGGING_EVALUATOR,
)
