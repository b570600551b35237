"""Whether a text is negative, neutral or positive, and which of its parts make it so."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NotRequired, cast

from pydantic import Field, StringConstraints
from typing_extensions import TypedDict

from syntagma.core.algorithm import ModelRef, Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.work import PIECE_SIZE, checked, gather
from syntagma.tasks.classify.classifier import Classifier
from syntagma.tasks.classify.evidence import EvidenceSpan, evidence_spans
from syntagma.tasks.classify.operations import plain_labels
from syntagma.tasks.sentiment.aspects import AspectJudge, AspectOpinion
from syntagma.tasks.sentiment.polarity import POLARITIES, polarities_of
from syntagma.text.labels import quote_some
from syntagma.text.offsets import Offsets, OffsetUnit, Span, SpanOptions
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs

MAX_ASPECTS = 32

Aspect = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]


class SentimentOptions(SpanOptions):
    explain: bool = Field(False, description="Add `evidence`: the spans that drove the label.")
    by_sentence: bool = Field(False, description="Add `sentences`: each sentence judged alone.")
    aspects: list[Aspect] | None = Field(
        None,
        max_length=MAX_ASPECTS,
        description='Targets such as "food" or "battery". Add `aspects`: what the text says of '
        "each. It needs a model that has learnt aspects, such as en-sentiment-accurate.",
    )
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="The model that finds those sentences."
    )


class SentimentScores(TypedDict):
    negative: float
    neutral: float
    positive: float


class Verdict(TypedDict):
    """`polarity` is the positive score less the negative one."""

    label: str
    scores: SentimentScores
    polarity: float


class SentenceSentiment(Span, Verdict):
    pass


class AspectSentiment(TypedDict):
    """`mention_score` is the probability that the text speaks of the aspect, by name or not.

    Below one half, `mentioned` is false, and the label, scores and polarity are null.
    """

    aspect: str
    mentioned: bool
    mention_score: float
    label: str | None
    scores: SentimentScores | None
    polarity: float | None


class SentimentResult(Verdict, Result):
    evidence: NotRequired[list[EvidenceSpan]]
    sentences: NotRequired[list[SentenceSentiment]]
    aspects: NotRequired[list[AspectSentiment]]


def _analyze(
    call: Call[Classifier, SentimentOptions], texts: Sequence[str]
) -> list[SentimentResult]:
    model, options = call.model, call.options
    columns = _columns(model)
    predictions = model.predict(texts)
    results: list[SentimentResult] = [
        cast(SentimentResult, {**_verdict(text, columns, row), "warnings": list(warnings)})
        for text, row, warnings in zip(
            texts, predictions.scores.tolist(), predictions.warnings, strict=True
        )
    ]
    if options.explain:
        for text, result in zip(checked(texts), results, strict=True):
            evidence = []
            if text.strip():
                evidence = model.explain(text, model.labels[columns[result["label"]]])
            result["evidence"] = evidence_spans(text, evidence, options.offset_unit)
    if options.by_sentence:
        tokenizer: Tokenizer = call.load(options.tokenizer, Task.TOKENIZER)
        for segmentation, result in zip(segment_inputs(tokenizer, texts), results, strict=True):
            result["sentences"] = _sentences(model, columns, segmentation, options.offset_unit)
            result["warnings"] += segmentation.warnings
    if options.aspects is not None:
        for text, result in zip(texts, results, strict=True):
            result["aspects"] = [
                _aspect(aspect, _aspect_judge(model).judge_aspect(text, aspect))
                for aspect in options.aspects
            ]
    return results


def _columns(model: Classifier) -> dict[str, int]:
    """The column of the model's scores for each polarity that it has."""
    polarities = polarities_of(model.labels)
    if polarities is None or model.multi_label:
        kind = "multi-label, with" if model.multi_label else "a classifier with the labels"
        raise InvalidInputError(
            f"model: it is {kind} {quote_some(model.labels)}, and sentiment needs one label a text "
            "among negative, neutral and positive. Call /v1/classify, or rename the labels and "
            "train again.",
            code="not_a_sentiment_model",
        )
    return {POLARITIES[polarity]: column for column, polarity in enumerate(polarities)}


def _verdict(text: str, columns: Mapping[str, int], row: Sequence[float]) -> Verdict:
    return _verdict_of(dict(zip(columns, row, strict=True)) if text.strip() else {"neutral": 1.0})


def _verdict_of(known: Mapping[str, float]) -> Verdict:
    scores: SentimentScores = {
        "negative": known.get("negative", 0.0),
        "neutral": known.get("neutral", 0.0),
        "positive": known.get("positive", 0.0),
    }
    return {
        "label": max(known, key=known.__getitem__),
        "scores": scores,
        "polarity": scores["positive"] - scores["negative"],
    }


def _sentences(
    model: Classifier, columns: Mapping[str, int], segmentation: Segmentation, unit: OffsetUnit
) -> list[SentenceSentiment]:
    offsets = Offsets(segmentation.text, unit)

    def judge(part: Segmentation) -> list[SentenceSentiment]:
        spans = [(int(part.starts[own[0]]), int(part.ends[own[-1]])) for own in part.sentences()]
        texts = [part.text[start:end] for start, end in spans]
        return [
            {"start": offsets.one(start), "end": offsets.one(end), **_verdict(text, columns, row)}
            for (start, end), text, row in zip(
                spans, texts, model.scores(texts).tolist(), strict=True
            )
        ]

    return gather(map(judge, segmentation.parts(PIECE_SIZE)))


def _aspect_judge(model: Classifier) -> AspectJudge:
    if not (isinstance(model, AspectJudge) and model.knows_aspects):
        raise InvalidInputError(
            "aspects: this model judges only whole texts. Set `model` to en-sentiment-accurate, "
            "or to a `transformer_sentiment` model that was trained with `params.aspects`.",
            code="no_aspects",
        )
    return model


def _aspect(aspect: str, opinion: AspectOpinion) -> AspectSentiment:
    mentioned = opinion.mention >= 0.5
    found = {"aspect": aspect, "mentioned": mentioned, "mention_score": opinion.mention}
    if mentioned:
        known = dict(zip(POLARITIES, opinion.scores.tolist(), strict=True))
        return cast(AspectSentiment, {**found, **_verdict_of(known)})
    return cast(AspectSentiment, {**found, "label": None, "scores": None, "polarity": None})


def _plain(result: Mapping[str, Any]) -> str:
    aspects = (f"{own['aspect']}={own['label'] or 'absent'}" for own in result.get("aspects", ()))
    return "\t".join([plain_labels(result), *aspects])


def _cost(call: Call[Classifier, SentimentOptions], texts: Sequence[str]) -> float:
    readings = 1 + call.options.by_sentence + call.options.explain * call.model.readings_to_explain
    if call.options.aspects:
        _aspect_judge(call.model)  # refuse before any work is done
        readings += len(call.options.aspects)
    return readings * call.model.cost(texts)


SENTIMENT = Operation(
    name="sentiment",
    summary="Label each text negative, neutral or positive.",
    tasks=(Task.CLASSIFIER,),
    default_model="en-sentiment",
    options=SentimentOptions,
    merges=True,
    result=SentimentResult,
    example={"texts": ["The room was small, but we loved the view."], "explain": True},
    plain=_plain,
    run=_analyze,
    cost=_cost,
)

OPERATIONS = (SENTIMENT,)
