"""A classifier that adds up the weights of listed words and phrases."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies, Params
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.key_table import KeyIndex
from syntagma.numeric.matrices import sparse
from syntagma.numeric.probability import probabilities
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.classifier import Classifier, Evidence, Predictions, evidence_as_sent
from syntagma.tasks.classify.features.negation import (
    NEGATORS,
    Negators,
    find_negators,
    negation_distance,
)
from syntagma.tasks.classify.features.ngrams import MAX_PHRASE, phrase_keys, runs
from syntagma.tasks.classify.spans import MAX_SPANS, contrast
from syntagma.text.labels import Label, LabelMatcher, Labels
from syntagma.text.plain_models import has_plain_reading
from syntagma.text.tokens import Tokens, batches, tokenize, tokenize_in_place

POLARITIES = ("negative", "positive")
NO_MATCH = "No entry of the lexicon occurs in this text."

_TIE = 1e-6
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")


class ScoringParams(Params):
    """How a lexicon is applied, however it was made."""

    default_label: Label | None = Field(
        "neutral", description="The label of a text with no entry, or with a tie. Null for none."
    )
    negation: bool = Field(True, description="An entry soon after a negator counts the other way.")
    negators: Negators = (*NEGATORS, "cannot", "nobody", "nothing", "neither", "nor", "without")
    negation_window: int = Field(
        4, ge=1, le=100, description="How many words a negator reaches, within its clause."
    )


@dataclass(frozen=True, slots=True)
class Entry:
    text: str
    label: str
    weight: float


class _Config(BaseModel):
    labels: Labels
    default_label: Label | None
    negators: Negators
    negation_window: int = Field(ge=1, le=100)


def lexicon_artifact(
    entries: Sequence[Entry], labels: Sequence[str], params: ScoringParams
) -> Artifact:
    config = _Config(
        labels=tuple(labels),
        default_label=params.default_label,
        negators=params.negators if params.negation else (),
        negation_window=params.negation_window,
    )
    numbers = {label: number for number, label in enumerate(labels)}
    arrays = {
        "texts": pack_strings(entry.text for entry in entries),
        "labels": np.array([numbers[entry.label] for entry in entries], np.int32),
        "weights": np.array([entry.weight for entry in entries], np.float32),
    }
    return Artifact(config, arrays)


@dataclass(frozen=True)
class _Matches:
    phrases: Ints
    firsts: Ints  # tokens; a negated match starts at its negator
    lasts: Ints
    signs: Ints


class Lexicon(Classifier):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        self._config = config = artifact.config(_Config)
        self._texts = artifact.strings("texts")
        size, listed = (len(self._texts),), len(config.labels)
        self._entry_labels = artifact.array("labels", np.int32, size, within=range(listed))
        self._entry_weights = artifact.bounded("weights", np.float32, size)
        keys, lengths = phrase_keys(self._texts)
        if not len(keys) or lengths.min() < 1 or lengths.max() > MAX_PHRASE:
            raise InvalidArtifactError(f"A lexicon needs entries of 1 to {MAX_PHRASE} tokens.")
        distinct, phrases = np.unique(keys, return_inverse=True)
        self._phrases, self._longest = KeyIndex(distinct), int(lengths.max())
        cells = (self._entry_weights, (phrases, self._entry_labels))
        self._weights = sparse(cells, shape=(len(distinct), listed))

        self.labels, self._default = config.labels, None
        if config.default_label is not None:
            self._default = LabelMatcher(config.labels).find(config.default_label)
            if self._default is None:
                self.labels, self._default = (*config.labels, config.default_label), listed

    def scores(self, texts: Sequence[str]) -> Floats:
        return self.predict(texts).scores

    def predict(self, texts: Sequence[str]) -> Predictions:
        totals, matched = [], []
        for batch in batches(self.all_as_read(texts)):
            tokens = tokenize(batch)
            matches = self._match(tokens)
            rows, shape = tokens.rows[matches.firsts], (len(batch), len(self._phrases))
            counts = sparse((matches.signs, (rows, matches.phrases)), shape=shape)
            totals.append((counts @ self._weights).toarray())
            matched += np.isin(np.arange(len(batch)), rows).tolist()
        scores = probabilities(self._logits(np.concatenate(totals).astype(np.float64)))
        return Predictions(scores, self.decide(scores), [() if x else (NO_MATCH,) for x in matched])

    def explain(self, text: str, label: str) -> list[Evidence]:
        reading = self.reading(text)
        tokens, starts, ends = tokenize_in_place(reading.text)
        matches = self._match(tokens)
        direction = contrast(self.scores([text])[0], self.labels.index(label), False)
        direction = self._centred(direction[None, : len(self._config.labels)])[0]
        weights = matches.signs * (self._weights[matches.phrases] @ direction)
        spans: list[Evidence] = []
        for match in np.sort(largest(np.abs(weights), MAX_SPANS)):
            start, end = int(starts[matches.firsts[match]]), int(ends[matches.lasts[match]])
            weight = float(weights[match])
            while spans and start < spans[-1].end:  # one negator reaches both
                before = spans.pop()
                start, weight = min(start, before.start), weight + before.weight
            spans.append(Evidence(start, end, weight))
        return evidence_as_sent(reading, (span for span in spans if abs(span.weight) > _TIE))

    def entries(self) -> Iterator[Entry]:
        labels = (self._config.labels[number] for number in self._entry_labels)
        return map(Entry, self._texts, labels, self._entry_weights.tolist())

    def to_csv(self) -> Iterator[bytes]:
        """Word, label and weight, for a spreadsheet. In a polarity lexicon weights have a sign."""
        is_polar = sorted(self._config.labels) == list(POLARITIES)
        table = io.StringIO()
        writer = csv.writer(table)
        writer.writerow(("word", "label", "weight"))
        for entry in self.entries():
            weight = -entry.weight if is_polar and entry.label == "negative" else entry.weight
            writer.writerow((_as_text(entry.text), _as_text(entry.label), f"{weight:.6g}"))
        yield table.getvalue().encode("utf-8-sig")

    def _match(self, tokens: Tokens) -> _Matches:
        """Match from left to right, taking the longest entry at each place."""
        phrases, lengths = np.full(len(tokens), -1), np.zeros(len(tokens), np.int64)
        everything = np.ones(len(tokens), bool)
        ngrams = runs(tokens.keys, tokens.rows, everything, self._longest)
        for length, (keys, places) in enumerate(ngrams, 1):
            found = self._phrases.find(keys)
            phrases[places[found >= 0]], lengths[places[found >= 0]] = found[found >= 0], length

        is_negator = find_negators(tokens, self._config.negators)
        for first in np.flatnonzero(lengths > 1).tolist():
            if lengths[first]:
                end = first + lengths[first]
                lengths[first + 1 : end] = 0
                is_negator[first:end] = False  # "no doubt" has used up its "no"
        firsts = np.flatnonzero(lengths)
        distance = negation_distance(tokens, is_negator)[firsts]
        distance[distance > self._config.negation_window] = 0
        lasts = firsts + lengths[firsts] - 1
        return _Matches(phrases[firsts], firsts - distance, lasts, np.where(distance, -1, 1))

    def _logits(self, totals: Floats) -> Floats:
        logits = np.zeros((len(totals), len(self.labels)))
        logits[:, : totals.shape[1]] = self._centred(totals)
        if self._default is not None:
            top = logits.max(axis=1)
            is_tied = (logits > top[:, None] - _TIE).sum(axis=1) > 1
            logits[is_tied, self._default] = top[is_tied] + 1
        return logits

    @staticmethod
    def _centred(totals: Floats) -> Floats:
        """So that a word against one label speaks for the others, and not for the default."""
        return totals - totals.mean(axis=1, keepdims=True) if totals.shape[1] > 1 else totals


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


EXPORTERS: dict[str, Callable[[Any], Iterator[bytes]]] = {"csv": Lexicon.to_csv}
