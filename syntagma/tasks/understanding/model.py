"""The algorithm `intents_and_slots`, as it is served."""

import re
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from pydantic import BaseModel, Field, model_validator

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.work import batched, checked
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.understanding.encoding import encode_words
from syntagma.tasks.understanding.intents import IntentClassifier, Texts
from syntagma.tasks.understanding.lexicon import Mark, SlotLexicon, value_at
from syntagma.tasks.understanding.slot_tagger import MAX_SLOTS, Layout, Sentence, SlotTagger
from syntagma.tasks.understanding.understander import (
    FoundSlot,
    Occasion,
    SlotName,
    Understander,
    Understood,
)
from syntagma.tasks.understanding.words import Words
from syntagma.tasks.values.extractor import Value, ValueExtractor, ValueType
from syntagma.text.labels import Labels
from syntagma.text.typography import plain

PIECE_CHARS = 2000  # a longer text is tagged in pieces, which bounds memory

_PIECE = re.compile(
    rf".{{1,{PIECE_CHARS}}}\Z|.{{500,{PIECE_CHARS}}}(?<=[.!?\n]\s)|.{{500,{PIECE_CHARS}}}(?<=\s)"
    rf"|.{{{PIECE_CHARS}}}",
    re.DOTALL,
)
_BATCH_CHARS = 8000


class UnderstandingConfig(BaseModel):
    intents: Labels
    outside_intents: list[str]
    tagged_intents: list[str]  # those whose examples have slots
    slots: list[SlotName] = Field(max_length=MAX_SLOTS)
    untagged_slots: list[str]  # known only by a lookup table or a pattern, with no example
    value_types: list[ValueType]  # that the tagger knows
    lexicon: SlotLexicon

    @model_validator(mode="after")
    def _has_slots_to_tag(self) -> Self:
        if bool(self.slots) != bool(self.tagged_intents):
            raise ValueError("there must be both slots and intents that have them, or neither")
        return self

    def layout(self) -> Layout:
        marks = [*(f"<{kind}>" for kind in self.value_types), *self.lexicon.list_names()]
        return Layout(len(self.slots), len(self.tagged_intents), marks)

    def sentence(
        self, words: Words, states: Floats, intent: str, values: Sequence[Value]
    ) -> Sentence:
        known = (value for value in values if value.type in self.value_types)
        marks = [Mark(*words.covering(own.start, own.end), f"<{own.type}>") for own in known]
        marks = [mark for mark in marks if mark.first < mark.end]
        marks += self.lexicon.listed(words)
        return Sentence(words, states, self.tagged_intents.index(intent), marks)


class IntentsAndSlots(Understander):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._config = config = artifact.config(UnderstandingConfig)
        self._encoder: Encoder = dependencies["encoder"]
        self._values: ValueExtractor | None = dependencies.get("values")
        self.intents, self.outside_intents = config.intents, config.outside_intents
        self.slot_names = [*config.slots, *map(SlotName, config.untagged_slots)]
        self.seconds_per_word = self._encoder.seconds_per_word
        dimensions = self._encoder.dimensions
        self._classifier = IntentClassifier.load(artifact, len(self.intents), dimensions)
        self._tagger = None
        if config.slots:
            self._tagger = SlotTagger.load(artifact, config.layout(), dimensions)

    def understand(self, texts: Sequence[str], occasion: Occasion) -> list[Understood]:
        batches = batched(texts, _BATCH_CHARS, lambda text: len(text) + 20)
        return [own for batch in batches for own in self._understand(batch, occasion)]

    def slots(self, text: str, intent: str, occasion: Occasion) -> list[FoundSlot]:
        if intent not in self._config.tagged_intents and not self._config.untagged_slots:
            return []
        slots = []
        for piece in checked(_PIECE.finditer(text)):
            words, shift = Words.of(piece[0]), piece.start()
            states = next(encode_words(self._encoder, [words])).states
            own = self._slots(words, states, intent, occasion)
            slots += [slot._replace(start=slot.start + shift, end=slot.end + shift) for slot in own]
        return slots

    def _understand(self, texts: Sequence[str], occasion: Occasion) -> Iterator[Understood]:
        short = [Words.of(text if len(text) <= PIECE_CHARS else "") for text in texts]
        encoded = list(encode_words(self._encoder, short))
        vectors = np.array([own.vector for own in encoded])
        for row, text in enumerate(texts):
            if len(text) > PIECE_CHARS:
                vectors[row] = self._encoder.encode([text])[0]
        plains = list(map(plain, texts))
        scores = self._classifier.scores(Texts(plains, vectors))
        for row, (text, own) in enumerate(checked(zip(texts, scores, strict=True))):
            if not plains[row].strip():
                own = np.arange(len(own)) == len(self.intents)
            *inside, outside = own.astype(float).tolist()
            intent = self.intents[own.argmax()] if max(inside) >= outside else None
            if intent is None:
                slots = []
            elif len(text) > PIECE_CHARS:
                slots = self.slots(text, intent, occasion)
            else:
                slots = self._slots(short[row], encoded[row].states, intent, occasion)
            yield Understood(intent, dict(zip(self.intents, inside, strict=True)), outside, slots)

    def _slots(
        self, words: Words, states: Floats, intent: str, occasion: Occasion
    ) -> list[FoundSlot]:
        config = self._config
        spans: list[tuple[int, int, SlotName, float]] = []
        values: list[Value] = []
        if self._tagger and intent in config.tagged_intents:
            values = occasion.values_in(words.text, self._values)
            tagged = self._tagger.tag(config.sentence(words, states, intent, values))
            spans = [(first, end, config.slots[slot], score) for first, end, slot, score in tagged]
        if config.untagged_slots:
            taken = {word for first, end, *_ in spans for word in range(first, end)}
            for first, end, name in config.lexicon.listed(words):
                if name in config.untagged_slots and taken.isdisjoint(range(first, end)):
                    spans.append((first, end, SlotName(name), 1.0))
                    taken.update(range(first, end))
        spans.sort(key=lambda span: span[0])
        return [self._with_value(words, *span, values, occasion) for span in spans]

    def _with_value(
        self,
        words: Words,
        first: int,
        end: int,
        name: SlotName,
        score: float,
        values: Sequence[Value],
        occasion: Occasion,
    ) -> FoundSlot:
        lexicon, written = self._config.lexicon, words.spelling(first, end)
        found = FoundSlot(words.starts[first], words.ends[end - 1], name, written, score)
        if synonym := lexicon.synonym(name.slot, words.folded[first:end]):
            return found._replace(value=synonym)
        if not (kinds := lexicon.types.get(name.slot)):
            return found
        value = value_at(found.start, found.end, values)
        if value is None or value.type not in kinds:
            # The "Friday" of "Friday at 7", or the "3" of "3 nights", is a value by itself.
            alone = value_at(0, len(written), occasion.values_in(written, self._values))
            value = alone if alone and (value is None or alone.type in kinds) else value
        is_code = written.isdigit() and value is not None and value.type is ValueType.NUMBER
        if value is None or (is_code and written.startswith("0")):
            return found
        return found._replace(value=value.value, resolved=value)
