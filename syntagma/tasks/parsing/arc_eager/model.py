"""The served parser: tags from a CRF, then arcs, then their relations."""

from collections.abc import Sequence
from functools import partial
from zlib import crc32

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked
from syntagma.neural.weights import read_weights
from syntagma.numeric.decoders import Decoder
from syntagma.tasks.parsing.arc_eager.labeller import label_arcs
from syntagma.tasks.parsing.arc_eager.morphology import Morphology
from syntagma.tasks.parsing.arc_eager.perceptron import ATTRIBUTES
from syntagma.tasks.parsing.arc_eager.search import best_heads
from syntagma.tasks.parsing.arc_eager.transitions import MOVES
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.tasks.parsing.treebank import load_tokenizer
from syntagma.tasks.tagging.crf import CrfTagger
from syntagma.text.normalize import normalize

WIDEST_BEAM = 32

_NO_GOLD = np.zeros(0, np.int64)


class ArcEagerConfig(BaseModel):
    beam: int = Field(ge=1, le=WIDEST_BEAM)
    relations: list[str] = Field(min_length=1)
    root_relation: str


class ArcEagerParser(DependencyParser):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.tokenizer = load_tokenizer(artifact, dependencies)
        self._config = artifact.config(ArcEagerConfig)
        self._tagger = CrfTagger(artifact.part("tagger"), {})
        self._morphology = artifact.part("morphology").config(Morphology)
        self._lexicon = dependencies.get("lexicon")
        self._moves = _read_table(artifact, "moves", MOVES)
        self._labels = _read_table(artifact, "labels", len(self._config.relations))

    def parse_words(self, sentences: Sequence[Sequence[str]], decoder: Decoder) -> list[Parse]:
        """Transitions build a projective tree, so there is nothing for `decoder` to choose."""
        tags = self._tagger.tag(sentences) if sentences else []
        return list(map(self._parse, checked(sentences), tags))

    def _parse(self, words: Sequence[str], upos: Sequence[str]) -> Parse:
        config = self._config
        attributes = word_attributes(words, upos)
        heads = best_heads(self._moves, attributes, config.beam)
        classes = len(config.relations)
        labels = label_arcs(self._labels, attributes, np.array(heads), classes, _NO_GOLD, 0)
        relations = [config.relations[label] for label in labels.tolist()]
        relations[heads.index(0)] = config.root_relation
        analyse = partial(self._morphology.analyse, lexicon=self._lexicon)
        tags, lemmas = zip(*map(analyse, words, upos, relations), strict=True)
        return Parse(words, list(lemmas), list(tags), heads, relations)


def word_attributes(words: Sequence[str], upos: Sequence[str]) -> Ints:
    """Hashes [words + 1, ATTRIBUTES]. The last row, of zeros, is for an absent word."""
    lowered = (normalize(word).lower() for word in words)
    values = (
        value for word, tag in zip(lowered, upos, strict=True) for value in (word, tag, word[-3:])
    )
    hashes = [crc32(value.encode(errors="replace")) for value in values] + [0] * len(ATTRIBUTES)
    return np.array(hashes, np.int64).reshape(-1, len(ATTRIBUTES))


def _read_table(artifact: Artifact, name: str, classes: int) -> Floats:
    weights = read_weights(artifact, name, None)
    if len(weights) <= classes:
        raise InvalidArtifactError(f"Array {name!r} is too short for its {classes} classes.")
    return weights[None]
