"""The facts that a text states, and the relation between two spans that the caller gives."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple, NotRequired, cast

from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import ModelRef, Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.plain import shown
from syntagma.core.records import Records
from syntagma.core.validation import Request
from syntagma.core.work import checked
from syntagma.tasks.relations.antecedents import by_clusters, by_salience
from syntagma.tasks.relations.extractor import Mention, Passage, RelationExtractor, words_at
from syntagma.tasks.relations.open_triples.model import ReVerb
from syntagma.tasks.relations.resolution import Resolved, resolved
from syntagma.tasks.relations.rows import write_label
from syntagma.text.normalize import normalize
from syntagma.text.offsets import Offsets, SpanOptions, TextSpan
from syntagma.text.segmentation import Segmentation

_LEAST_SCORE = 0.01  # lower would list every type for every pair
_LONGEST_SPAN = 200  # words
_MOST_FACTS = 200  # of a sentence: a list of names could otherwise give thousands
_CROWDED = f"A sentence had more than {_MOST_FACTS} relations, so only its best were kept."


class RelationsOptions(SpanOptions):
    open: bool = Field(
        False, description="Give open triples, whose type is the phrase that the text uses."
    )
    min_score: float | None = Field(
        None, ge=_LEAST_SCORE, le=1, description="The least score. Default: the model's threshold."
    )
    resolve_pronouns: bool = Field(
        True, description='Put names in place of pronouns and of words such as "the company".'
    )
    coreference: Annotated[str | None, ModelRef(Task.COREFERENCE)] = Field(
        None, description="A coreference model, whose choices overrule the built-in rules."
    )
    open_model: Annotated[str, ModelRef(Task.RELATION_EXTRACTOR)] = Field(
        "en-open-relations", description="The `reverb` model for `open`, if `model` is not one."
    )


class RelationArgument(TextSpan):
    """`mention` is the pronoun or description that stood for this name where the fact is stated."""

    label: str
    mention: NotRequired[TextSpan]


class FoundRelation(TypedDict):
    """Only an open triple has `phrase`, the span of its type."""

    type: str
    subject: RelationArgument
    object: RelationArgument
    score: float
    phrase: NotRequired[TextSpan]


class RelationsResult(Result):
    relations: list[FoundRelation]


def _extractor(call: Call[RelationExtractor, RelationsOptions]) -> RelationExtractor:
    if not call.options.open or isinstance(call.model, ReVerb):
        return call.model
    model = call.load(call.options.open_model, Task.RELATION_EXTRACTOR)
    if not isinstance(model, ReVerb):
        raise InvalidInputError("open_model: its algorithm must be `reverb`.")
    return model


def _cost(call: Call[RelationExtractor, RelationsOptions], texts: Sequence[str]) -> float:
    options, seconds = call.options, _extractor(call).cost(texts)
    if options.coreference and options.resolve_pronouns:
        seconds += call.load(options.coreference, Task.COREFERENCE).cost(texts)
    return seconds


def _find_relations(
    call: Call[RelationExtractor, RelationsOptions], texts: Sequence[str]
) -> list[RelationsResult]:
    model = _extractor(call)
    results: list[RelationsResult] = []
    for text in checked(model.segment(texts)):
        passages, warnings = [], list(text.warnings)
        for passage in model.extract(text, call.options.min_score or model.threshold):
            if len(passage.facts) > _MOST_FACTS:
                best = heapq.nlargest(_MOST_FACTS, passage.facts, key=lambda fact: fact.score)
                passage, warnings = passage._replace(facts=best), [*text.warnings, _CROWDED]
            passages.append(passage)
        offsets = Offsets(text.text, call.options.offset_unit)
        relations = [_described(own, text, offsets) for own in _facts(call, model, text, passages)]
        results.append({"relations": relations, "warnings": warnings})
    return results


def _facts(
    call: Call[RelationExtractor, RelationsOptions],
    model: RelationExtractor,
    text: Segmentation,
    passages: Sequence[Passage],
) -> list[Resolved]:
    options = call.options
    if not options.resolve_pronouns or not any(passage.facts for passage in passages):
        return [Resolved(fact, fact) for passage in passages for fact in passage.facts]
    words = [normalize(word) for word in text.words()]
    antecedents = by_salience(words, passages)
    if options.coreference:
        resolver = call.load(options.coreference, Task.COREFERENCE)
        antecedents |= by_clusters(words, passages, resolver.resolve(text.sentence_words()))
    return [own for each in passages for own in resolved(each.facts, words, antecedents, model)]


def _described(found: Resolved, text: Segmentation, offsets: Offsets) -> FoundRelation:
    def argument(name: Mention, stated: Mention) -> RelationArgument:
        own = cast(RelationArgument, {**offsets.span(*name.characters(text)), "label": name.label})
        if stated != name:
            own["mention"] = offsets.span(*stated.characters(text))
        return own

    fact, stated = found
    relation: FoundRelation = {
        "type": fact.type,
        "subject": argument(fact.subject, stated.subject),
        "object": argument(fact.object, stated.object),
        "score": fact.score,
    }
    if fact.phrase:
        relation["phrase"] = offsets.span(*fact.phrase.characters(text))
    return relation


def _triple(relation: Mapping[str, Any]) -> str:
    subject, object_ = (" ".join(relation[role]["text"].split()) for role in ("subject", "object"))
    return f"({subject}; {relation['type']}; {object_})"


class GivenSpan(Request):
    start: int = Field(ge=0)
    end: int = Field(ge=1)
    text: str | None = Field(None, description="Optional, and only checked against the offsets.")


class SpanPair(NamedTuple):
    """A text, and two spans of it."""

    text: str
    e1: GivenSpan
    e2: GivenSpan


class RelationClassifyResult(Result):
    """`label` is written as in SemEval-2010. With no relation it is `Other`, and `type` is null."""

    label: str
    type: str | None
    subject: TextSpan | None
    object: TextSpan | None
    score: float
    scores: dict[str, float]


def _classify(
    call: Call[RelationExtractor, SpanOptions], pairs: Sequence[SpanPair]
) -> list[RelationClassifyResult]:
    model, results = call.model, list[RelationClassifyResult]()
    texts = model.segment([pair.text for pair in pairs])
    for number, (pair, text) in enumerate(checked(zip(pairs, texts, strict=True)), call.first):
        offsets = Offsets(pair.text, call.options.offset_unit)
        a, e1 = _located(pair.e1, text, offsets, f"pairs[{number}].e1")
        b, e2 = _located(pair.e2, text, offsets, f"pairs[{number}].e2")
        if a.overlaps(b):
            raise InvalidInputError(f"pairs[{number}]: e1 and e2 share a word.")
        scores = model.judge(text, a, b)
        best = model.choose(scores)
        subject, object_ = (None, None) if best is None else (e1, e2) if best.forward else (e2, e1)
        results.append(
            {
                "label": write_label(best),
                "type": best.type if best else None,
                "subject": subject,
                "object": object_,
                "score": scores[best] if best else model.chance_of_none(scores),
                "scores": {write_label(relation): score for relation, score in scores.items()},
                "warnings": [],
            }
        )
    return results


def _located(
    span: GivenSpan, text: Segmentation, offsets: Offsets, field: str
) -> tuple[Mention, TextSpan]:
    start, end = offsets.code_point(span.start), offsets.code_point(span.end)
    if start is None or end is None:
        raise InvalidInputError(
            f"{field}: it runs past the text or cuts a character. Check `offset_unit`."
        )
    found, words = offsets.span(start, end), words_at(text, start, end)
    if span.text not in (None, found["text"]):
        raise InvalidInputError(
            f"{field}: the text at these offsets is {found['text'][:60]!r}. Check `offset_unit`."
        )
    if start >= end or words is None or words.end - words.first > _LONGEST_SPAN:
        raise InvalidInputError(f"{field}: a span needs from 1 to {_LONGEST_SPAN} words.")
    return words, found


RELATIONS = Operation(
    name="relations",
    summary="Find facts such as who works for whom, with pronouns resolved, or else open triples.",
    tasks=(Task.RELATION_EXTRACTOR,),
    default_model="en-relations",
    options=RelationsOptions,
    result=RelationsResult,
    example={"texts": ["Ada Reyes is a chemist. She works for Norvik."]},
    plain=lambda result: "\t".join(map(_triple, result["relations"])),
    run=_find_relations,
    cost=_cost,
)

CLASSIFY = Operation(
    name="relations/classify",
    summary="Say which relation holds between two given spans of a text.",
    tasks=(Task.RELATION_EXTRACTOR,),
    default_model="en-relations",
    records=Records("pairs", SpanPair),
    options=SpanOptions,
    result=RelationClassifyResult,
    example={
        "pairs": [
            {
                "text": "Ada Reyes works for Norvik.",
                "e1": {"start": 0, "end": 9},
                "e2": {"start": 20, "end": 26},
            }
        ]
    },
    plain=lambda result: f"{result['label']}\t{shown(result['score'])}",
    run=_classify,
    cost=lambda call, pairs: call.model.cost_of_pairs([pair.text for pair in pairs]),
)

OPERATIONS = (RELATIONS, CLASSIFY)
