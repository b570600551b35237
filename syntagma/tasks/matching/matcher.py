"""The model `patterns`: rules, with the models that tell them about words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from syntagma.core.algorithm import Dependencies
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import Costed, checked
from syntagma.tasks.matching.attributes import Sentence
from syntagma.tasks.matching.cascade import Cascade, KnownSpan, Occurrence
from syntagma.tasks.matching.definition import MatchTemplate
from syntagma.tasks.matching.rules import Source, Spans
from syntagma.tasks.parsing.noun_phrases import noun_phrases
from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.tagging.spans import OUTSIDE, read_spans
from syntagma.tasks.values.extractor import DEFAULT_LOCALE, Extraction, Value
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, segment_inputs
from syntagma.text.sentence_results import analyse_in_parts

SECONDS_A_WORD = 1e-6
_SECONDS_A_TEST = 2e-7


class Mention(NamedTuple):
    """Offsets count code points. It has a value if its words are exactly those of one."""

    start: int
    end: int
    value: Value | None = None


@dataclass(frozen=True, slots=True)
class Match:
    label: str
    id: str | None
    sentence: int
    span: Mention
    groups: dict[str, list[Mention]] = field(default_factory=dict)


class Findings(NamedTuple):
    matches: Iterator[Match]  # in order, hidden ones too
    warnings: list[str]


class Matcher(Costed):
    """`inherited` holds a stored model's rules, if these rules came with a request."""

    def __init__(
        self,
        cascade: Cascade,
        templates: Sequence[MatchTemplate],
        models: Dependencies,
        inherited: Cascade | None = None,
    ) -> None:
        self.cascade, self.templates, self._models = cascade, templates, models
        self.rules = rules = cascade.rules
        named = (own.name for own in rules.references if own.source is Source.LABEL)
        self._inherited = inherited if any(name not in rules.labels for name in named) else None
        layers = [cascade, self._inherited] if self._inherited else [cascade]
        self._needs = set[Source]().union(*(layer.rules.needs for layer in layers))
        self._has_patterns = any(layer.rules.stages for layer in layers)
        self._check_models()
        self.seconds_per_word = (
            SECONDS_A_WORD
            + _SECONDS_A_TEST * (len(cascade.unindexed) + len(rules.spellings))
            + sum(models[source.value].seconds_per_word for source in self._needs)
        )

    def extended(self, cascade: Cascade, templates: Sequence[MatchTemplate]) -> "Matcher":
        return Matcher(cascade, templates, self._models, self.cascade)

    def _check_models(self) -> None:
        for source in self._needs:
            if source.value not in self._models:
                raise InvalidInputError(
                    f"patterns: they need `{source.value}`, which this model was made without. "
                    "Leave `model` out, or make it again and name that one too."
                )
        if Source.ENTITIES in self._needs:
            tagset = self._models[Source.ENTITIES.value].tagset
            known = {state[2:] for state in tagset.states if tagset.scheme and state != OUTSIDE}
            if unknown := sorted(self.rules.entity_types() - known):
                raise InvalidInputError(
                    f"patterns: the model of entities has no type {unknown[0][:60]!r}. "
                    f"It has: {', '.join(sorted(known)) or 'none'}. Dates and amounts are "
                    "values, which are named in small letters, as in <date>.",
                    code="invalid_pattern",
                )

    def segment(self, inputs: Sequence[str | list[str]]) -> list[Segmentation]:
        """Into the words that the parser or the tagger was trained on, if there is one."""
        readers = [self._model(source) for source in (Source.PARSER, Source.ENTITIES)]
        tokenizer = next((own.tokenizer for own in readers if own), None)
        found = segment_inputs(tokenizer or self._models["tokenizer"], inputs)
        if not (self._has_patterns or self._needs):
            return found
        return list(map(split_long_sentences, found))

    def find(
        self,
        texts: Sequence[Segmentation],
        reference: date | None = None,
        locale: str = DEFAULT_LOCALE,
    ) -> Iterator[Findings]:
        """Finish a text's matches before taking the next text."""
        parser, extractor = self._model(Source.PARSER), self._model(Source.VALUES)
        analyse: Any = parser.analyse if parser else lambda sentences: [None] * len(sentences)
        for text, parts in zip(texts, analyse_in_parts(texts, analyse), strict=True):
            values, warnings = (
                extractor.extract(text.text, reference, locale) if extractor else Extraction([], [])
            )
            matches = self._find_in(parts, _by_first_word(text, values))
            yield Findings(matches, [*text.warnings, *warnings])

    def _model(self, source: Source) -> Any:
        return self._models[source.value] if source in self._needs else None

    def _find_in(
        self,
        parts: Iterable[tuple[Segmentation, list[Parse | None]]],
        values: dict[int, tuple[int, Value]],
    ) -> Iterator[Match]:
        tagger, number, done = self._model(Source.ENTITIES), 0, 0
        for part, parses in parts:
            words = part.sentence_words()
            tags = tagger.tag_text(words) if tagger else [()] * len(words)
            starts, ends = part.starts.tolist(), part.ends.tolist()
            rows = zip(part.sentences(), words, parses, tags, strict=True)
            for places, own_words, parse, own_tags in checked(rows):
                own = _Placed(starts[places.start : places.stop], ends[places.start : places.stop])
                for first in range(len(places)) if values else ():
                    length, value = values.get(done + first, (0, None))
                    if value and first + length <= len(places):
                        own.values[first, first + length] = value
                sentence = Sentence(own_words, own.gaps(), parse, [tag[2:] for tag in own_tags])
                for occurrence in self._run(sentence, _known_spans(parse, own_tags, own)):
                    yield own.match(occurrence, number)
                number, done = number + 1, done + len(places)

    def _run(self, sentence: Sentence, known: list[KnownSpan]) -> Iterator[Occurrence]:
        if self._inherited:
            earlier = self._inherited.run(sentence, known)
            known = known + [
                (Spans(Source.LABEL, own.entry.label), own.first, own.end)
                for own in earlier
                if own.entry.label not in self.rules.labels
            ]
        return self.cascade.find(sentence, known)


@dataclass
class _Placed:
    """Where a sentence's words and values lie in the text."""

    starts: list[int]
    ends: list[int]
    values: dict[tuple[int, int], Value] = field(default_factory=dict)

    def gaps(self) -> list[bool]:
        return [start > end for start, end in zip(self.starts, [0, *self.ends], strict=False)]

    def match(self, occurrence: Occurrence, sentence: int) -> Match:
        """Its span takes in its groups, which arcs may lead far from its words."""
        groups: dict[str, list[Mention]] = {}
        first, end = occurrence.first, occurrence.end
        for capture in occurrence.captures:
            groups.setdefault(capture.group, []).append(self._mention(capture.first, capture.end))
            first, end = min(first, capture.first), max(end, capture.end)
        entry = occurrence.entry
        return Match(entry.label, entry.id, sentence, self._mention(first, end), groups)

    def _mention(self, first: int, end: int) -> Mention:
        return Mention(self.starts[first], self.ends[end - 1], self.values.get((first, end)))


def _by_first_word(text: Segmentation, values: Sequence[Value]) -> dict[int, tuple[int, Value]]:
    """Each value with how many words it touches. Of two in one word, the first is kept."""
    if not values:
        return {}
    firsts = text.ends.searchsorted([value.start for value in values], "right").tolist()
    ends = text.starts.searchsorted([value.end for value in values]).tolist()
    placed = reversed(list(zip(firsts, ends, values, strict=True)))
    return {first: (end - first, value) for first, end, value in placed if first < end}


def _known_spans(parse: Parse | None, tags: Sequence[str], placed: _Placed) -> list[KnownSpan]:
    named = [(Source.ENTITIES, own.label, own.first, own.end) for own in read_spans(tags)]
    named += [(Source.VALUES, own.type, *span) for span, own in placed.values.items()]
    named += [
        (Source.PARSER, "", own.first - 1, own.last)
        for own in (noun_phrases(parse) if parse else ())
    ]
    return [
        (Spans(source, name), first, end) for source, own, first, end in named for name in {own, ""}
    ]
