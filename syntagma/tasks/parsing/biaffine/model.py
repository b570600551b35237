"""The served parser: ONNX Runtime computes what concerns one word, and kernels score the pairs."""

from collections.abc import Sequence
from itertools import accumulate, chain, pairwise, starmap
from typing import NamedTuple

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats, Ints, vector_kernel
from syntagma.core.artifact import Artifact
from syntagma.core.sharing import is_sharing
from syntagma.neural.bilstm.encoder import Inputs, WordEncoder
from syntagma.neural.bilstm.word_features import INPUT_SIZE
from syntagma.neural.graph import Quantized
from syntagma.neural.weights import read_linear, read_weights
from syntagma.numeric.decoders import Decoder, decode
from syntagma.tasks.parsing.biaffine.inventory import Inventory
from syntagma.tasks.parsing.biaffine.layout import (
    ARC_SIZE,
    DISTANCE_BUCKETS,
    HIDDEN_LIMIT,
    RELATION_SIZE,
    TAG_SIZE,
    distance_buckets,
)
from syntagma.tasks.parsing.biaffine.lemmatizer import Lemmatizer
from syntagma.tasks.parsing.parser import DependencyParser, Parse, Tag
from syntagma.tasks.parsing.treebank import load_tokenizer
from syntagma.text.long_sentences import MAX_SENTENCE_WORDS

_BUCKETS = distance_buckets(MAX_SENTENCE_WORDS)
_BARRED = -1e9


class Outputs(NamedTuple):
    """What the network says of some words, with a row in each array for each word."""

    tags: Floats
    rules: Floats
    queries: Floats
    keys: Floats
    ends: Floats

    def arc_scores(self) -> Floats:
        """Of one sentence, as the decoders take them."""
        return _arc_scores(self.queries, self.keys, _BUCKETS)


class BiaffineParser(DependencyParser):
    def __init__(
        self, artifact: Artifact, dependencies: Dependencies, inputs: Inputs | None = None
    ) -> None:
        self.tokenizer = load_tokenizer(artifact, dependencies)
        self._inventory = inventory = artifact.config(Inventory)
        self.relations = inventory.relations
        self._lemmatize = Lemmatizer(artifact, inventory, dependencies.get("lexicon"))
        self._encoder = WordEncoder(artifact, dependencies.get("encoder"), inputs)
        self._session = self._encoder.graph.compile(_add_heads(self._encoder, artifact, inventory))

        self._distances = read_weights(
            artifact, "relation_distance", DISTANCE_BUCKETS, RELATION_SIZE
        )
        weight, bias = read_linear(artifact, "relations", RELATION_SIZE, len(inventory.relations))
        self._relation_weight = np.ascontiguousarray(weight.T)
        seen = (inventory.inner_relations, inventory.root_relations)
        allowed = [np.isin(inventory.relations, relations) for relations in seen]
        self._relation_bias = np.where(allowed, bias, np.float32(_BARRED))

    def parse_words(self, sentences: Sequence[Sequence[str]], decoder: Decoder) -> list[Parse]:
        _check_lengths(sentences)
        parses: dict[int, Parse] = {}
        for batch, outputs in self._encoder.run(self._session, sentences):
            chosen = [sentences[index] for index in batch]
            parses.update(zip(batch, self._read_outputs(chosen, outputs, decoder), strict=True))
        return [parses[index] for index in range(len(sentences))]

    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        """Tags need no tree or lemmas, so those are found only if a parse may want them too."""
        if is_sharing():
            return super().tag(sentences)
        tags = self._inventory.tags
        return [
            [tags[number].upos for number in own.tags.argmax(1).tolist()]
            for own in self.outputs(sentences)
        ]

    def outputs(self, sentences: Sequence[Sequence[str]]) -> list[Outputs]:
        """Each sentence's, for a caller who decodes them together with another parser's."""
        _check_lengths(sentences)
        found = {}
        for batch, arrays in self._encoder.run(self._session, sentences):
            bounds = pairwise([0, *accumulate(len(sentences[index]) for index in batch)])
            for index, (first, end) in zip(batch, bounds, strict=True):
                found[index] = Outputs(*(array[first:end] for array in arrays))
        return [found[index] for index in range(len(sentences))]

    def relation_scores(self, sentence: Outputs, heads: Ints) -> Floats:
        """[words, relations], of which `_best_relations` finds only the best."""
        words = np.arange(len(heads))
        rows = np.where(heads > 0, heads - 1, words)
        pairs = sentence.ends[:, :RELATION_SIZE] + sentence.ends[rows, RELATION_SIZE:]
        hidden = np.maximum(pairs + self._distances[_BUCKETS[words, rows]], 0)
        bias = self._relation_bias[(heads == 0).astype(int)]
        scores: Floats = hidden @ self._relation_weight.T + bias
        return scores

    def lemmas_and_tags(
        self, words: Sequence[str], outputs: Outputs, relations: Sequence[str]
    ) -> tuple[list[str], list[Tag]]:
        classes, rules = outputs.tags.argmax(1).tolist(), outputs.rules.argmax(1).tolist()
        tags = list(map(self._inventory.tags.__getitem__, classes))
        return self._lemmatize(words, classes, rules, relations), tags

    def _read_outputs(
        self, sentences: Sequence[Sequence[str]], outputs: Sequence[Floats], decoder: Decoder
    ) -> list[Parse]:
        queries, keys, ends = outputs[2:]
        bounds = [0, *accumulate(map(len, sentences))]
        spans = list(starmap(slice, pairwise(bounds)))
        heads = np.concatenate(
            [decode(_arc_scores(queries[own], keys[own], _BUCKETS), decoder) for own in spans]
        )
        firsts = np.repeat(bounds[:-1], np.diff(bounds))
        weight, bias = self._relation_weight, self._relation_bias
        labels = _best_relations(ends, heads, firsts, _BUCKETS, self._distances, weight, bias)
        relations = list(map(self._inventory.relations.__getitem__, labels.tolist()))
        lemmas, tags = self.lemmas_and_tags(
            list(chain.from_iterable(sentences)), Outputs(*outputs), relations
        )
        head_list = heads.tolist()
        return [
            Parse(words, lemmas[own], tags[own], head_list[own], relations[own])
            for words, own in zip(sentences, spans, strict=True)
        ]


def _check_lengths(sentences: Sequence[Sequence[str]]) -> None:
    if not all(0 < len(words) <= MAX_SENTENCE_WORDS for words in sentences):
        raise ValueError(f"A sentence needs from 1 to {MAX_SENTENCE_WORDS} words.")


def _add_heads(encoder: WordEncoder, artifact: Artifact, inventory: Inventory) -> list[str]:
    """For each word: tag scores, lemma rule scores, arc query, arc key, and both relation ends."""
    graph, states = encoder.graph, encoder.state_size

    def hidden(name: str, inputs: int, outputs: int) -> Quantized:
        values = encoder.linear(*read_linear(artifact, name, inputs, outputs))
        return graph.quantize(values, HIDDEN_LIMIT / 255, 0)

    tagging = hidden("tag_hidden", states + INPUT_SIZE, TAG_SIZE)
    tags = read_linear(artifact, "tags", TAG_SIZE, len(inventory.tags))
    rules = read_linear(artifact, "lemma_rules", TAG_SIZE, len(inventory.lemma_rules))
    query = read_linear(artifact, "arc_query", ARC_SIZE, ARC_SIZE + DISTANCE_BUCKETS)
    dependent = read_linear(artifact, "relation_dependent", states, RELATION_SIZE)
    head = read_linear(artifact, "relation_head", states, RELATION_SIZE)
    return [
        graph.linear(tagging, *tags),
        graph.linear(tagging, *rules),
        graph.linear(hidden("arc_dependent", states, ARC_SIZE), *query),
        graph.dequantize(hidden("arc_head", states, ARC_SIZE)),
        encoder.linear(*(np.hstack(pair) for pair in zip(dependent, head, strict=True))),
    ]


@vector_kernel
def _arc_scores(queries: Floats, keys: Floats, buckets: Ints) -> Floats:
    """[words, words + 1], as the decoders take them."""
    words, size = keys.shape
    scale = np.float32(size**-0.5)
    scores = np.empty((words, words + 1), np.float32)
    for word in range(words):
        for head in range(words):
            product = np.float32(0)
            for unit in range(ARC_SIZE):
                product += queries[word, unit] * keys[head, unit]
            scores[word, head + 1] = product * scale + queries[word, size + buckets[word, head]]
        scores[word, 0] = scores[word, word + 1]
    return scores


@vector_kernel
def _best_relations(
    ends: Floats,
    heads: Ints,
    firsts: Ints,
    buckets: Ints,
    distances: Floats,
    weight: Floats,
    bias: Floats,
) -> Ints:
    """`ends` holds each word as a dependent, then as a head. Row 1 of `bias` is for the root.

    `firsts` has, for each word, the index of its sentence's first word.
    """
    best = np.zeros(len(heads), np.int64)
    hidden = np.empty(RELATION_SIZE, np.float32)
    for word in range(len(heads)):
        first = firsts[word]
        head = first + heads[word] - 1 if heads[word] else word
        bucket = buckets[word - first, head - first]
        for unit in range(RELATION_SIZE):
            pair = ends[word, unit] + ends[head, RELATION_SIZE + unit]
            hidden[unit] = max(pair + distances[bucket, unit], np.float32(0))
        best_score = np.float32(-np.inf)
        for relation in range(len(weight)):
            score = bias[int(head == word), relation]
            for unit in range(RELATION_SIZE):
                score += weight[relation, unit] * hidden[unit]
            if score > best_score:
                best[word], best_score = relation, score
    return best
