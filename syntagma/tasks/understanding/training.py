"""Training for `intents_and_slots`. The encoder stays as it is, so PyTorch is not needed."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import ModelRef, Params, Progress, Task, Trained, Training, stage
from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.understanding.background import BACKGROUND
from syntagma.tasks.understanding.encoding import Encoded, encode_words
from syntagma.tasks.understanding.intents import Texts, fit_intents, name_as_text
from syntagma.tasks.understanding.lexicon import SlotLexicon
from syntagma.tasks.understanding.model import PIECE_CHARS, UnderstandingConfig
from syntagma.tasks.understanding.patterns import MAX_PATTERNS
from syntagma.tasks.understanding.slot_tagger import MAX_SLOTS, Span, fit_slots
from syntagma.tasks.understanding.understander import Occasion, SlotName
from syntagma.tasks.understanding.utterances import OUT_OF_SCOPE, Utterance
from syntagma.tasks.understanding.variations import variations
from syntagma.tasks.understanding.words import Words
from syntagma.tasks.values.extractor import Value, ValueExtractor
from syntagma.text.labels import MAX_LABELS, Label, label_key, quote_some

DEFAULT_ENCODER = "en-encoder-accurate"
DEFAULT_VALUES = "en-values"
MAX_CHARS = 10_000_000  # of all examples

_MAX_CELLS = 50_000_000  # examples times intents
_MAX_LISTS = 100
_FEW_EXAMPLES = 5


class UnderstandingParams(Params):
    encoder: Annotated[str, ModelRef(Task.ENCODER)] = Field(
        DEFAULT_ENCODER, description="The encoder whose vectors are read. It is not changed."
    )
    values: Annotated[str | None, ModelRef(Task.VALUE_EXTRACTOR)] = Field(
        DEFAULT_VALUES, description="The model that resolves dates and amounts; null for none."
    )
    out_of_scope_intents: list[Label] = Field(
        [OUT_OF_SCOPE, "out_of_scope"],
        max_length=20,
        description="The intents whose examples show what is out of scope.",
    )
    out_of_scope_share: float = Field(
        0.1,
        ge=0,
        le=0.9,
        description="The share of texts that you expect to be out of scope. A higher share "
        "rejects more, and 0 rejects only blank texts.",
    )


def train_understanding(
    training: Training, params: UnderstandingParams, *, reads_names: bool = True
) -> Trained:
    """With `reads_names`, the name of each intent is one more example of it."""
    encoder: Encoder = training.dependencies["encoder"]
    rows: Sequence[Utterance] = training.train.rows
    outside_keys = {label_key(name) for name in (OUT_OF_SCOPE, *params.out_of_scope_intents)}
    usable = [row for row in rows if row.intent and row.text.strip()]
    examples = [row for row in usable if label_key(row.intent or "") not in outside_keys]
    outside = [row.text for row in usable if label_key(row.intent or "") in outside_keys]
    counts = Counter(row.intent or "" for row in examples)
    intents = sorted(counts)
    _check_size(rows, usable, len(intents))

    slots = _SlotData(rows, examples, training.dependencies.get("values"))
    config = slots.config(intents, sorted(outside_keys))
    words = [Words.of(row.text[:PIECE_CHARS]) for row in examples]
    vectors = []
    reading = _encoded(encoder, words, stage(training.progress, 0, 0.4))
    for number, (vector, states) in enumerate(reading):
        vectors.append(vector)
        slots.keep(number, words[number], states)

    names = {intent: name_as_text(intent) for intent in intents if reads_names}
    names = {intent: text for intent, text in names.items() if text}
    named = _texts(encoder, list(names.values()))
    numbers = {intent: number for number, intent in enumerate(intents)}
    classifier, accuracy = fit_intents(
        Texts([*(own.plain for own in words), *named.texts], np.vstack([vectors, named.vectors])),
        np.array([numbers[name] for name in [*(row.intent or "" for row in examples), *names]]),
        _texts(encoder, outside),
        _texts(encoder, BACKGROUND),
        written=len(examples),
        share_outside=params.out_of_scope_share,
        seed=params.seed,
        progress=stage(training.progress, 0.4, 0.5 if config.slots else 1),
    )
    arrays = classifier.arrays()
    if config.slots:
        arrays |= slots.fit(config, encoder, params.seed, stage(training.progress, 0.5, 1))
    metrics: dict[str, Any] = {
        "examples": len(examples),
        "out_of_scope_examples": len(outside),
        "intents": len(intents),
        "slots": [*map(str, config.slots), *config.untagged_slots],
        "resolved_slots": {name: own[0] for name, own in config.lexicon.types.items()},
        "held_out_intent_accuracy": accuracy,
    }
    warnings = (*_advice(rows, usable, counts), *slots.warnings())
    return Trained(Artifact(config, arrays), metrics, warnings)


class _SlotData:
    """The examples of the intents that have slots."""

    def __init__(
        self,
        rows: Sequence[Utterance],
        examples: Sequence[Utterance],
        extractor: ValueExtractor | None,
    ) -> None:
        self._extractor = extractor
        self._intents = {row.intent or "" for row in examples if row.slots}
        self._rows = {n: row for n, row in enumerate(examples) if row.intent in self._intents}
        self._values = {n: self._values_in(row) for n, row in self._rows.items()}
        self._names = sorted(
            {SlotName(own.slot, own.role, own.group) for row in examples for own in row.slots},
            key=lambda name: (str(name), name.role or ""),
        )
        if len(self._names) > MAX_SLOTS:
            raise TooLargeError(
                f"dataset: it has {len(self._names):,} slots, counting each role and group, and "
                f"the limit is {MAX_SLOTS}. Merge some, or train a model for each domain."
            )
        # Rasa's patterns may also be named after intents, where they are only hints.
        hints = {row.intent for row in examples} - {name.slot for name in self._names} - {None}
        self._hints = sorted({row.regex for row in rows if row.regex and row.regex in hints})
        self._entries = [row for row in rows if not row.intent and row.regex not in hints]
        self._read: list[tuple[Utterance, Words, Floats, list[Value]]] = []
        self._overlaps = 0

    def config(self, intents: list[str], outside_intents: list[str]) -> UnderstandingConfig:
        values = list(self._values.values())
        lexicon = SlotLexicon.learn(self._entries, list(self._rows.values()), values)
        return UnderstandingConfig(
            intents=tuple(intents),
            outside_intents=outside_intents,
            tagged_intents=sorted(self._intents),
            slots=self._names,
            untagged_slots=sorted({*lexicon.list_names()} - {name.slot for name in self._names}),
            value_types=sorted({value.type for own in values for value in own}),
            lexicon=lexicon,
        )

    def keep(self, number: int, words: Words, states: Floats) -> None:
        if number in self._rows and len(words):
            row = self._rows[number]
            self._read.append((row, words, states.astype(np.float16), self._values[number]))

    def fit(
        self, config: UnderstandingConfig, encoder: Encoder, seed: int, progress: Progress
    ) -> dict[str, Array]:
        short = [row for row in self._rows.values() if len(row.text) <= PIECE_CHARS]
        varied = list(variations(short, config.lexicon, seed))
        words = [Words.of(row.text) for row in varied]
        reading = _encoded(encoder, words, stage(progress, 0, 0.1))
        for row, own, (_, states) in zip(varied, words, reading, strict=True):
            if len(own):
                self._read.append((row, own, states.astype(np.float16), self._values_in(row)))
        if not self._read:
            raise InvalidInputError("dataset: no example with a slot has a visible word.")
        numbers = {name: number for number, name in enumerate(self._names)}
        sentences = [
            config.sentence(own, states, row.intent or "", values)
            for row, own, states, values in self._read
        ]
        spans = [self._spans(row, own, numbers) for row, own, _, _ in self._read]
        rng = np.random.default_rng(seed)
        return fit_slots(sentences, spans, config.layout(), rng, stage(progress, 0.1, 1)).arrays()

    def warnings(self) -> Iterator[str]:
        if self._overlaps:
            yield f"Left out {self._overlaps:,} slots that share a word with an earlier one."
        if self._hints:
            yield f"Patterns for the intents {quote_some(self._hints)} are not used."

    def _values_in(self, row: Utterance) -> list[Value]:
        return Occasion().values_in(row.text[:PIECE_CHARS], self._extractor)

    def _spans(self, row: Utterance, words: Words, numbers: Mapping[SlotName, int]) -> list[Span]:
        spans: list[Span] = []
        for slot in sorted(row.slots, key=lambda slot: (slot.start, -slot.end)):
            first, end = words.covering(slot.start, slot.end)
            if spans and first < spans[-1].end:
                self._overlaps += 1
            elif first < end:
                spans.append(Span(first, end, numbers[SlotName(slot.slot, slot.role, slot.group)]))
        return spans


def _encoded(encoder: Encoder, texts: Sequence[Words], progress: Progress) -> Iterator[Encoded]:
    for first in range(0, len(texts), 500):
        progress(first / len(texts), "Encoding the examples")
        yield from encode_words(encoder, texts[first : first + 500])


def _texts(encoder: Encoder, texts: Sequence[str]) -> Texts:
    words = [Words.of(text[:PIECE_CHARS]) for text in texts]
    vectors = np.array([own.vector for own in encode_words(encoder, words)], np.float32)
    return Texts([own.plain for own in words], vectors.reshape(-1, encoder.dimensions))


def _check_size(rows: Sequence[Utterance], usable: Sequence[Utterance], intents: int) -> None:
    if not intents:
        raise InvalidInputError(
            "dataset: it has no example of an intent that is in scope. Add some.",
            code="too_few_labels",
        )
    lists = {row.lookup or row.regex for row in rows} - {None}
    for what, size, limit in (
        ("intents", intents, MAX_LABELS),
        ("for examples times intents", len(usable) * intents, _MAX_CELLS),
        ("characters of examples", sum(len(row.text) for row in usable), MAX_CHARS),
        ("patterns", sum(row.regex is not None for row in rows), MAX_PATTERNS),
        ("slots with a lookup table or a pattern", len(lists), _MAX_LISTS),
    ):
        if size > limit:
            raise TooLargeError(f"dataset: it has {size:,} {what}, and the limit is {limit:,}.")


def _advice(
    rows: Sequence[Utterance], usable: Sequence[Utterance], counts: Counter[str]
) -> Iterator[str]:
    if blank := sum(row.intent is not None for row in rows) - len(usable):
        yield f"Left out {blank:,} blank examples."
    if long := sum(len(row.text) > PIECE_CHARS for row in usable):
        yield f"Learnt from only the first {PIECE_CHARS:,} characters of {long:,} long examples."
    if few := sorted(intent for intent, count in counts.items() if count < _FEW_EXAMPLES):
        yield f"These intents have under {_FEW_EXAMPLES} examples: {quote_some(few)}. Aim for ten."
    first: dict[str, str | None] = {}
    torn = {
        row.text: None
        for row in usable
        if first.setdefault(label_key(row.text), row.intent) != row.intent
    }
    if torn:
        yield f"These examples are listed under two intents: {quote_some(list(torn), 3)}."
