"""The served parser: ONNX Runtime computes what concerns one word, and kernels score the pairs."""

from collections.abc import Sequence

import numpy as np

from app.nlp.algorithm import Dependencies
from app.nlp.arrays import Floats, Ints, vector_kernel
from app.nlp.artifact import Artifact
from app.nlp.neural.encoder import WordEncoder
from app.nlp.neural.graph import Quantized
from app.nlp.neural.weights import read_linear, read_weights
from app.nlp.neural.word_features import INPUT_SIZE
from app.nlp.parsing.biaffine.inventory import Inventory
from app.nlp.parsing.biaffine.layout import (
    ARC_SIZE,
    DISTANCE_BUCKETS,
    HIDDEN_LIMIT,
    RELATION_SIZE,
    TAG_SIZE,
    distance_buckets,
)
from app.nlp.parsing.biaffine.lemmatizer import Lemmatizer
from app.nlp.parsing.decoders import Decoder, decode
from app.nlp.parsing.long_sentences import MAX_SENTENCE_WORDS
from app.nlp.parsing.parser import DependencyParser, Parse
from app.nlp.parsing.treebank import load_tokenizer

_BUCKETS = distance_buckets(MAX_SENTENCE_WORDS)
_BARRED = -1e9


class BiaffineParser(DependencyParser):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.tokenizer = load_tokenizer(artifact, dependencies)
        self._inventory = inventory = artifact.config(Inventory)
        self._lemmatize = Lemmatizer(artifact, inventory)
        self._encoder = WordEncoder(artifact, dependencies.get("encoder"))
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
        if not all(0 < len(words) <= MAX_SENTENCE_WORDS for words in sentences):
            raise ValueError(f"A sentence needs from 1 to {MAX_SENTENCE_WORDS} words.")
        parses = {}
        for batch, outputs in self._encoder.run(self._session, sentences):
            tag_scores, rule_scores, queries, keys, ends = outputs
            tags, rules = tag_scores.argmax(1).tolist(), rule_scores.argmax(1).tolist()
            rows = slice(0, 0)
            for index in batch:
                words = sentences[index]
                rows = slice(rows.stop, rows.stop + len(words))
                heads = decode(_arc_scores(queries[rows], keys[rows], _BUCKETS), decoder)
                parses[index] = Parse(
                    words,
                    self._lemmatize(words, tags[rows], rules[rows]),
                    list(map(self._inventory.tags.__getitem__, tags[rows])),
                    heads.tolist(),
                    self._label(ends[rows], heads),
                )
        return [parses[index] for index in range(len(sentences))]

    def _label(self, ends: Floats, heads: Ints) -> list[str]:
        weight, bias = self._relation_weight, self._relation_bias
        best = _best_relations(ends, heads, _BUCKETS, self._distances, weight, bias)
        return list(map(self._inventory.relations.__getitem__, best.tolist()))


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
    ends: Floats, heads: Ints, buckets: Ints, distances: Floats, weight: Floats, bias: Floats
) -> Ints:
    """`ends` holds each word as a dependent, then as a head. Row 1 of `bias` is for the root."""
    best = np.zeros(len(heads), np.int64)
    hidden = np.empty(RELATION_SIZE, np.float32)
    for word in range(len(heads)):
        head = heads[word] - 1 if heads[word] else word
        for unit in range(RELATION_SIZE):
            pair = ends[word, unit] + ends[head, RELATION_SIZE + unit]
            hidden[unit] = max(pair + distances[buckets[word, head], unit], np.float32(0))
        best_score = -np.inf
        for relation in range(len(weight)):
            score = bias[int(head == word), relation]
            for unit in range(RELATION_SIZE):
                score += weight[relation, unit] * hidden[unit]
            if score > best_score:
                best[word], best_score = relation, score
    return best
