"""The senses that a word can have, and the one that it has in a text."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import ModelRef, Task
from syntagma.core.operation import Call, Operation, Options, Result
from syntagma.core.plain import listing
from syntagma.core.work import checked
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.tasks.words.model import NoAnswerError, PartOfSpeech, unknown_word
from syntagma.tasks.words.taxonomy.disambiguator import Disambiguator, Method
from syntagma.tasks.words.taxonomy.inventory import Inventory
from syntagma.tasks.words.taxonomy.lesk import lesk_for
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.text.offsets import Offsets, Span, SpanOptions
from syntagma.text.segmentation import Segmentation
from syntagma.text.sentence_results import describe_sentences
from syntagma.text.typography import plain

_SECONDS_A_LOOKUP = 5e-4


class SensesOptions(Options):
    pos: PartOfSpeech | None = Field(None, description="Only senses of this part of speech.")


class DisambiguateOptions(SpanOptions):
    parser: Annotated[str, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser", description="Finds sentences, lemmas and parts of speech."
    )


class Sense(TypedDict):
    """`relations` has the ids of related senses, under names such as hypernym and antonym."""

    id: str
    pos: PartOfSpeech
    lemmas: list[str]
    definition: str
    examples: list[str]
    count: int
    information_content: float
    relations: dict[str, list[str]]


class SensesResult(Result):
    senses: list[Sense]


class SenseSpan(Span):
    """`key` is WordNet's sense key. `overlap` has the sentence's words that speak for the sense."""

    text: str
    lemma: str
    sense: str
    key: str | None
    definition: str
    method: Method
    score: float | None
    overlap: list[str]


class DisambiguateResult(Result):
    words: list[SenseSpan]


def _senses(
    call: Call[Disambiguator | Taxonomy, SensesOptions], words: Sequence[str]
) -> list[SensesResult]:
    model, pos = call.model, call.options.pos

    def answer(word: str) -> SensesResult:
        try:
            if isinstance(model, Taxonomy):
                senses = [_describe(model, own) for own in model.known(model.as_read(word), pos)]
            else:
                senses = _offered(model.inventory, plain(word), pos)
        except NoAnswerError as error:
            return {"senses": [], "warnings": [error.detail]}
        return {"senses": senses, "warnings": []}

    return [answer(word) for word in checked(words)]


def _offered(inventory: Inventory, word: str, pos: PartOfSpeech | None) -> list[Sense]:
    """The senses that a disambiguator chooses among for a word."""
    senses = dict.fromkeys(
        sense
        for part in ([pos] if pos else PartOfSpeech)
        for lemma in inventory.lemmatize(word, part)
        for sense in inventory.entry(lemma, part)
    )
    if not senses:
        raise unknown_word(word)
    return [_describe_offered(inventory, sense) for sense in senses]


def _describe_offered(inventory: Inventory, sense: int) -> Sense:
    if (own := inventory.own_sense(sense)) is None:
        return _describe(inventory.listed, sense)
    return {
        "id": own.name,
        "pos": own.pos,
        "lemmas": [own.lemma.replace("_", " ")],
        "definition": own.definition,
        "examples": own.examples,
        "count": own.count,
        "information_content": math.log2(inventory.own_total / (own.count + 1)),
        "relations": {},
    }


def _describe(taxonomy: Taxonomy, sense: int) -> Sense:
    return {
        "id": taxonomy.names[sense],
        "pos": taxonomy.pos(sense),
        "lemmas": taxonomy.lemmas(sense),
        "definition": taxonomy.definition(sense),
        "examples": taxonomy.examples(sense),
        "count": int(taxonomy.counts[sense]),
        "information_content": float(taxonomy.information[sense]),
        "relations": {
            relation: [taxonomy.names[target] for target in targets]
            for relation, targets in taxonomy.relations(sense).items()
        },
    }


def _disambiguate(
    call: Call[Disambiguator | Taxonomy, DisambiguateOptions], texts: Sequence[str]
) -> list[DisambiguateResult]:
    parser: DependencyParser = call.load(call.options.parser, Task.DEPENDENCY_PARSER)
    found = parser.segment(texts)
    model = lesk_for(call.model) if isinstance(call.model, Taxonomy) else call.model
    describe = partial(_sense_spans, model)
    described = describe_sentences(found, call.options.offset_unit, parser.analyse, describe)
    return [
        {"words": words, "warnings": list(text.warnings)}
        for text, words in zip(found, described, strict=True)
    ]


def _cost_of_disambiguating(
    call: Call[Disambiguator | Taxonomy, DisambiguateOptions], texts: Sequence[str]
) -> float:
    parser: DependencyParser = call.load(call.options.parser, Task.DEPENDENCY_PARSER)
    return parser.cost(texts) + call.model.cost(texts)


def _sense_spans(
    model: Disambiguator, segmentation: Segmentation, offsets: Offsets, parses: list[Parse]
) -> Iterator[SenseSpan]:
    inventory = model.inventory
    for words, choices in zip(
        segmentation.sentences(), model.disambiguate_each(parses), strict=True
    ):
        for choice in choices:
            start = int(segmentation.starts[words[choice.first]])
            end = int(segmentation.ends[words[choice.last]])
            yield {
                "text": segmentation.text[start:end],
                "start": offsets.one(start),
                "end": offsets.one(end),
                "lemma": choice.lemma.replace("_", " "),
                "sense": inventory.name(choice.sense),
                "key": inventory.key(choice.lemma, choice.sense),
                "definition": inventory.definition(choice.sense),
                "method": choice.method,
                "score": choice.score,
                "overlap": choice.overlap,
            }


SENSES = Operation(
    name="words/senses",
    summary="List each word's senses, with their definitions and relations.",
    tasks=(Task.TAXONOMY, Task.DISAMBIGUATOR),
    default_model=None,
    options=SensesOptions,
    result=SensesResult,
    example={"model": "wordnet", "texts": ["bank"], "pos": "noun"},
    plain=listing("senses", "id", "definition"),
    run=_senses,
    cost=lambda call, words: len(words) * _SECONDS_A_LOOKUP,
)

DISAMBIGUATE = Operation(
    name="words/disambiguate",
    summary="Choose the sense of each noun, verb, adjective and adverb in a text.",
    tasks=(Task.TAXONOMY, Task.DISAMBIGUATOR),
    default_model=None,
    options=DisambiguateOptions,
    result=DisambiguateResult,
    example={"model": "wordnet", "texts": ["The bank lends money for mortgages."]},
    plain=listing("words", "text", "sense"),
    run=_disambiguate,
    cost=_cost_of_disambiguating,
)

OPERATIONS = (SENSES, DISAMBIGUATE)
