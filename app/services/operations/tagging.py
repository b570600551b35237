"""A tag for each word, and the named entities that span tags mark."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NotRequired

from pydantic import Field

from app.errors import InvalidInputError
from app.nlp.algorithm import Task
from app.nlp.parsing.parser import DependencyParser
from app.nlp.tagging.hmm import HmmTagger
from app.nlp.tagging.spans import read_spans
from app.nlp.tagging.tagger import Sentences, Tagger
from app.nlp.text.offsets import Offsets, OffsetUnit
from app.nlp.text.segmentation import Segmentation, segment_inputs
from app.services.operations.operation import Call, InputKind, Operation, Result, Span, SpanOptions

Inputs = Sequence[str | list[str]]


class TagOptions(SpanOptions):
    sentence_per_line: bool = Field(False, description="Take each line as exactly one sentence.")


class TaggedToken(Span):
    text: str
    tag: str


class TaggedSentence(Span):
    """Only `hmm` models give `log10_prob`: the likelihood of the words, or null if it is zero."""

    tokens: list[TaggedToken]
    log10_prob: NotRequired[float | None]


class TagResult(Result):
    sentences: list[TaggedSentence]


class Entity(Span):
    text: str
    label: str


class EntitiesResult(Result):
    entities: list[Entity]


def _tag_texts(
    model: Tagger | DependencyParser, inputs: Inputs, options: TagOptions
) -> Iterator[tuple[Segmentation, Sentences]]:
    """Each input's words, and the tags of each of its sentences."""
    if isinstance(model, DependencyParser):
        for parsed in model.parse(inputs, sentence_per_line=options.sentence_per_line):
            upos = [[tag.upos for tag in parse.tags] for parse in parsed.sentences]
            yield parsed.segmentation, upos
        return
    texts = segment_inputs(model.tokenizer, inputs, sentence_per_line=options.sentence_per_line)
    tags = iter(model.tag([words for text in texts for words in text.sentence_words()]))
    for text in texts:
        yield text, list(islice(tags, len(text.sentence_ends)))


def _tag(call: Call[Tagger | DependencyParser, TagOptions], inputs: Inputs) -> list[TagResult]:
    results: list[TagResult] = []
    for found, tags in _tag_texts(call.model, inputs, call.options):
        sentences = _sentences(found, tags, call.options.offset_unit)
        if isinstance(call.model, HmmTagger):
            probs = call.model.log10_probs(found.sentence_words())
            for sentence, prob in zip(sentences, probs, strict=True):
                sentence["log10_prob"] = prob
        results.append({"sentences": sentences, "warnings": list(found.warnings)})
    return results


def _sentences(found: Segmentation, tags: Sentences, unit: OffsetUnit) -> list[TaggedSentence]:
    offsets = Offsets(found.text, unit)
    starts, ends = offsets.many(found.starts), offsets.many(found.ends)
    every_tag = (tag for sentence in tags for tag in sentence)
    tokens: list[TaggedToken] = [
        {"text": word, "start": start, "end": end, "tag": tag}
        for word, start, end, tag in zip(found.words(), starts, ends, every_tag, strict=True)
    ]
    return [
        {"start": starts[own[0]], "end": ends[own[-1]], "tokens": tokens[own.start : own.stop]}
        for own in found.sentences()
    ]


def _find_entities(call: Call[Tagger, TagOptions], inputs: Inputs) -> list[EntitiesResult]:
    tagset = call.model.tagset
    if tagset.scheme is None:
        raise InvalidInputError(
            f"model: its tags, such as {tagset.states[0]!r}, mark no spans. Call /v1/tag with it, "
            "or train a tagger on tags such as B-PER, I-PER and O.",
            code="no_span_tags",
        )
    unit = call.options.offset_unit
    return [
        {"entities": list(_entities(found, tags, unit)), "warnings": list(found.warnings)}
        for found, tags in _tag_texts(call.model, inputs, call.options)
    ]


def _entities(found: Segmentation, tags: Sentences, unit: OffsetUnit) -> Iterator[Entity]:
    offsets = Offsets(found.text, unit)
    for own, sentence in zip(found.sentences(), tags, strict=True):
        for span in read_spans(sentence):
            start, end = found.starts[own[span.first]], found.ends[own[span.end - 1]]
            yield {
                "text": found.text[start:end],
                "start": offsets.one(start),
                "end": offsets.one(end),
                "label": span.label,
            }


TAG = Operation(
    name="tag",
    summary="Give each word a tag: by default, its universal part of speech.",
    tasks=(Task.TAGGER, Task.DEPENDENCY_PARSER),
    default_model="en-parser",
    inputs=InputKind.TEXT_OR_WORDS,
    options=TagOptions,
    merges=True,
    run=_tag,
)

ENTITIES = Operation(
    name="entities",
    summary="Find the names of people, organisations and places, or a model's own kinds of span.",
    tasks=(Task.TAGGER,),
    default_model="en-entities",
    inputs=InputKind.TEXT_OR_WORDS,
    options=TagOptions,
    merges=True,
    run=_find_entities,
)

OPERATIONS = (TAG, ENTITIES)
