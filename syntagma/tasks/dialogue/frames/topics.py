"""Which frame or FAQ entry a clause is about, by the file's own examples or by a named model."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from syntagma.core.errors import InvalidInputError
from syntagma.formats.annotations.rasa import annotated_example
from syntagma.tasks.dialogue.frames.definition import Definition, FaqEntry
from syntagma.tasks.dialogue.frames.signals import Signal
from syntagma.tasks.understanding.intents import name_as_text
from syntagma.tasks.understanding.understander import FoundSlot, Occasion, Understander
from syntagma.tasks.understanding.utterances import OUT_OF_SCOPE, Utterance
from syntagma.tasks.understanding.words import PhraseTable, phrase_of
from syntagma.text.labels import quote_some

FRAME, FAQ = "frame:", "faq:"

# Bare answers and noise are close to any short example, so they are taught as having no topic.
_WITHOUT_TOPIC = (
    *("tomorrow", "today", "noon", "7 pm", "Friday", "Sunday", "April", "next week", "3", "twenty"),
    *("Smith", "Maria", "London", "blah", "asdf", "whatever", "ugh", "lol", "this is useless"),
    *("that one", "the other one", "something else", "yes", "no"),
)


class Topic(NamedTuple):
    key: str  # FRAME and a name, or FAQ and a number
    score: float

    @property
    def frame(self) -> str | None:
        return self.key.removeprefix(FRAME) if self.key.startswith(FRAME) else None


def own_utterances(definition: Definition) -> Iterator[Utterance]:
    """The file's examples as a dataset, whose intents are the keys of topics."""
    for name, frame in definition.frames.items():
        marked: set[str] = set()
        title = frame.title or name_as_text(name)
        for example in [*frame.examples, title] if frame.examples and title else frame.examples:
            parsed = annotated_example(example)
            slots = [
                {
                    "slot": own.get("role") or own["slot"],
                    **{k: own.get(k) for k in ("start", "end", "value")},
                }
                for own in parsed["slots"]
            ]
            marked |= {own["slot"] for own in slots}
            yield Utterance(text=parsed["text"], intent=FRAME + name, slots=slots)
        for slot in sorted(marked):
            for value, synonyms in frame.slots[slot].values.items():
                yield from (Utterance(text=own, lookup=slot) for own in (value, *synonyms))
    for number, entry in enumerate(definition.faq):
        for question in entry.questions:
            yield Utterance(text=annotated_example(question)["text"], intent=f"{FAQ}{number}")
    for text in (*definition.out_of_scope, *_WITHOUT_TOPIC):
        yield Utterance(text=text, intent=OUT_OF_SCOPE)


class Topics:
    def __init__(
        self,
        definition: Definition,
        own: Understander | None,
        named: Understander | None,
        signals: PhraseTable[Signal],
    ) -> None:
        self.faq: dict[str, FaqEntry] = {f"{FAQ}{n}": e for n, e in enumerate(definition.faq)}
        self.keys = {*self.faq, *(FRAME + name for name in definition.frames)}
        # Each model, with its intent for each topic that it knows.
        self._models: list[tuple[Understander, dict[str, str]]] = []
        if named:
            self._models.append((named, _named_intents(definition, named)))
        # The signals in each topic's examples. Those of a named model are not known.
        self.signals: dict[str, set[Signal]] = {}
        learnt_elsewhere = {key for _, intents in self._models for key in intents}
        for row in own_utterances(definition):
            if row.intent and row.intent in self.keys and row.intent not in learnt_elsewhere:
                found = self.signals.setdefault(row.intent, set())
                for _, _, meanings in signals.find(phrase_of(row.text)):
                    found.update(meanings)
        if own:
            self._models.append((own, {key: key for key in own.intents if key in self.keys}))

    def best(self, texts: Sequence[str]) -> list[Topic | None]:
        found: list[list[Topic]] = [[] for _ in texts]
        for model, intents in self._models:
            for topics, own in zip(found, model.understand(texts, Occasion()), strict=True):
                topics += [Topic(key, own.scores[intent]) for key, intent in intents.items()]
        return [max(topics, key=lambda topic: topic.score, default=None) for topics in found]

    def slots(self, text: str, frame: str, occasion: Occasion) -> list[FoundSlot]:
        key = FRAME + frame
        known = ((model, intents[key]) for model, intents in self._models if key in intents)
        return [slot for model, intent in known for slot in model.slots(text, intent, occasion)]


def _named_intents(definition: Definition, model: Understander) -> dict[str, str]:
    intents = {f"{FAQ}{n}": own.intent for n, own in enumerate(definition.faq) if own.intent}
    for name, frame in definition.frames.items():
        has_other_way = frame.examples or name == definition.first_frame
        if frame.intent or name in model.intents or not has_other_way:
            intents[FRAME + name] = frame.intent or name
    if unknown := sorted({*intents.values()} - {*model.intents}):
        raise InvalidInputError(
            f"file: the model {definition.understanding} has no intent {quote_some(unknown)}. Set "
            f"`intent` to one of {quote_some(model.intents, 30)}, or give examples."
        )
    return intents
