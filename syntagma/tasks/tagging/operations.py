"""A tag for each word, and the named entities that span tags mark."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NotRequired, TypeVar

from pydantic import Field

from syntagma.core.algorithm import Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call, InputKind, Operation, Result
from syntagma.core.plain import listing, sentence_lines
from syntagma.tasks.tagging.spans import OUTSIDE, read_spans
from syntagma.tasks.tagging.tagger import Sentences, Tagger, WordTagger
from syntagma.text.offsets import Offsets, OffsetUnit, Span, SpanOptions
from syntagma.text.segmentation import Segmentation
from syntagma.text.sentence_results import describe_sentences, sentences_of_tokens

Inputs = Sequence[str | list[str]]
Item = TypeVar("Item")


class TagOptions(SpanOptions):
    sentence_per_line: bool = Field(False, description="Take each line as exactly one sentence.")


class TaggedToken(Span):
    """`text` is as sent. `plain` is the word that was tagged, if typography makes it differ."""

    text: str
    plain: NotRequired[str]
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


def _describe(
    model: WordTagger,
    texts: Sequence[Segmentation],
    unit: OffsetUnit,
    describe: Callable[[Segmentation, Offsets, list[list[str]]], Iterable[Item]],
) -> Iterator[list[Item]]:
    """`tag` gets the sentences of several texts, or of part of one, so it cannot see a text."""
    if not model.reads_whole_texts:
        yield from describe_sentences(texts, unit, model.tag, describe)
        return
    for text in texts:
        tags = iter(model.tag_text(text.sentence_words()))
        yield from describe_sentences([text], unit, partial(_next_tags, tags), describe)


def _next_tags(tags: Iterator[list[str]], sentences: Sentences) -> list[list[str]]:
    return list(islice(tags, len(sentences)))


def _tag(call: Call[WordTagger, TagOptions], inputs: Inputs) -> list[TagResult]:
    model, options = call.model, call.options
    texts = model.segment(inputs, sentence_per_line=options.sentence_per_line)
    described = _describe(model, texts, options.offset_unit, partial(_sentences, model))
    return [
        {"sentences": sentences, "warnings": list(text.warnings)}
        for text, sentences in zip(texts, described, strict=True)
    ]


def _sentences(
    model: WordTagger, found: Segmentation, offsets: Offsets, tags: list[list[str]]
) -> list[TaggedSentence]:
    every_tag, tokens = list(chain.from_iterable(tags)), found
    if found.markup and every_tag:
        every_tag, tokens = found.fill_markup(every_tag, _markup_tag(model)), found.with_markup()
    sentences = sentences_of_tokens(tokens, offsets, tokens.written_words(), tag=every_tag)
    probs = model.log10_probs(found.sentence_words())
    for sentence, prob in zip(sentences, probs, strict=False):
        sentence["log10_prob"] = prob
    return sentences


def _markup_tag(model: WordTagger) -> str:
    """No model sees markup. It is outside every span, or punctuation, or else has no tag."""
    if not isinstance(model, Tagger):
        return "PUNCT"
    if model.tagset.scheme:
        return OUTSIDE
    return "PUNCT" if "PUNCT" in model.tagset.states else "_"


def _find_entities(call: Call[Tagger, TagOptions], inputs: Inputs) -> list[EntitiesResult]:
    tagset = call.model.tagset
    if tagset.scheme is None:
        raise InvalidInputError(
            f"model: its tags, such as {tagset.states[0]!r}, mark no spans. Call /v1/tag with it, "
            "or train a tagger on tags such as B-PER, I-PER and O.",
            code="no_span_tags",
        )
    model, options = call.model, call.options
    texts = model.segment(inputs, sentence_per_line=options.sentence_per_line)
    described = _describe(model, texts, options.offset_unit, _entities)
    return [
        {"entities": entities, "warnings": list(text.warnings)}
        for text, entities in zip(texts, described, strict=True)
    ]


def _entities(found: Segmentation, offsets: Offsets, tags: Sentences) -> Iterator[Entity]:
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
    result=TagResult,
    example={"texts": ["The old boats leak."]},
    plain=sentence_lines(lambda token: f"{token['text']}/{token['tag']}"),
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
    result=EntitiesResult,
    example={"texts": ["Marie Curie left Warsaw to study at the University of Paris."]},
    plain=listing("entities", "text", "label"),
    run=_find_entities,
)

OPERATIONS = (TAG, ENTITIES)
