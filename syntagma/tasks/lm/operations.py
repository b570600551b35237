"""Language-model scores, next tokens and generated text."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from operator import itemgetter
from typing import NotRequired

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.arrays import Floats, Ints
from syntagma.core.errors import TooLargeError
from syntagma.core.operation import Call, Operation, Options, Result
from syntagma.core.plain import listing
from syntagma.core.work import checked, count_words, gather, slices
from syntagma.tasks.lm.generation import likeliest, sample
from syntagma.tasks.lm.interface import NOT_A_PROBABILITY, Scores, TokenPredictor, perplexity
from syntagma.tasks.lm.preprocessing import PRETOKENIZED
from syntagma.tasks.lm.vocabulary import END, UNKNOWN
from syntagma.text.offsets import Offsets, OffsetUnit, Span, SpanOptions

MAX_GENERATED_TOKENS = 50_000  # in one request

_SECONDS_A_LISTED_TOKEN = 1e-6
_RAMBLING = 3  # a temperature
_SHORT_CONTINUATION = 5  # tokens


class TextOptions(Options):
    pretokenized: bool = Field(
        False,
        description="Read each text as one sentence split on white space and otherwise untouched, "
        "instead of as the model read its training text.",
    )


class ScoreOptions(TextOptions, SpanOptions):
    per_token: bool = Field(False, description="Also give each token's score, order and offsets.")
    start_marker: bool = Field(True, description="Condition each sentence on `<s>`.")
    end_marker: bool = Field(True, description="Score `</s>` after each sentence.")


class NextOptions(TextOptions):
    k: int = Field(10, ge=1, le=1000, description="How many candidates to give.")


class GenerateOptions(TextOptions):
    seed: int = Field(0, ge=0, lt=2**63, description="The same seed gives the same text.")
    temperature: float = Field(
        1, ge=0, le=100, description="Below 1 favours likely tokens; 0 always takes the likeliest."
    )
    max_tokens: int = Field(50, ge=1, le=1000, description="The most tokens to add to a text.")


class ScoredToken(Span):
    """`order` is the length of the n-gram that matched. `</s>` has an empty span."""

    text: str
    log10_prob: float | None
    order: int
    unknown: bool


class ScoreResult(Result):
    """Null is a probability of zero, an infinite perplexity, or the perplexity of no tokens."""

    log10_prob: float | None
    perplexity: float | None
    perplexity_known: float | None
    token_count: int
    unknown_count: int
    tokens: NotRequired[list[ScoredToken]]


class NextCandidate(TypedDict):
    token: str
    probability: float


class NextResult(Result):
    candidates: list[NextCandidate]


class GenerateResult(Result):
    """`text` is the prefix and its continuation; `tokens` is the continuation alone."""

    text: str
    tokens: list[str]


def _score(call: Call[TokenPredictor, ScoreOptions], texts: Sequence[str]) -> list[ScoreResult]:
    options = call.options
    scores = call.model.score(
        texts,
        pretokenized=options.pretokenized,
        start_marker=options.start_marker,
        end_marker=options.end_marker,
        with_spans=options.per_token,
    )
    log10_probs, known_log10_probs, tokens, unknown = scores.totals()
    warnings = _warnings(call.model)
    results: list[ScoreResult] = [
        {
            "log10_prob": log10_prob,
            "perplexity": of_all,
            "perplexity_known": of_known,
            "token_count": token_count,
            "unknown_count": unknown_count,
            "warnings": [*warnings],
        }
        for log10_prob, of_all, of_known, token_count, unknown_count in zip(
            _nullable(log10_probs),
            _nullable(perplexity(log10_probs, tokens)),
            _nullable(perplexity(known_log10_probs, tokens - unknown)),
            tokens.tolist(),
            unknown.tolist(),
            strict=True,
        )
    ]
    if options.per_token:
        per_text = _scored_tokens(scores, texts, options.offset_unit)
        for result, scored_tokens in zip(results, per_text, strict=True):
            result["tokens"] = scored_tokens
    return results


def _scored_tokens(
    scores: Scores, texts: Sequence[str], unit: OffsetUnit
) -> Iterator[list[ScoredToken]]:
    bounds = pairwise([*scores.firsts.tolist(), len(scores.tokens)])
    for text, (first, last) in zip(texts, bounds, strict=True):
        positions = first + np.flatnonzero(scores.scored[first:last])
        describe = partial(_describe_tokens, scores, text, Offsets(text, unit))
        yield gather(describe(positions[own]) for own in slices(len(positions)))


def _describe_tokens(
    scores: Scores, text: str, offsets: Offsets, positions: Ints
) -> list[ScoredToken]:
    spans = scores.spans[positions]
    return [
        {
            "text": "</s>" if word == END else text[span[0] : span[1]],
            "start": start,
            "end": end,
            "log10_prob": log10_prob,
            "order": order,
            "unknown": word == UNKNOWN,
        }
        for word, span, start, end, log10_prob, order in zip(
            scores.tokens[positions].tolist(),
            spans.tolist(),
            offsets.many(spans[:, 0]),
            offsets.many(spans[:, 1]),
            _nullable(scores.token_scores[positions]),
            scores.orders[positions].tolist(),
            strict=True,
        )
    ]


def _cost_of_scoring(call: Call[TokenPredictor, ScoreOptions], texts: Sequence[str]) -> float:
    details = count_words(texts) * _SECONDS_A_LISTED_TOKEN if call.options.per_token else 0
    return call.model.cost(texts) + details


def _next(call: Call[TokenPredictor, NextOptions], texts: Sequence[str]) -> list[NextResult]:
    model, options = call.model, call.options
    return [
        {
            "candidates": [
                {"token": token, "probability": probability}
                for token, probability in likeliest(model, history, options.k)
            ],
            "warnings": _warnings(model),
        }
        for history in checked(model.histories(texts, pretokenized=options.pretokenized))
    ]


def _cost_of_next(call: Call[TokenPredictor, NextOptions], texts: Sequence[str]) -> float:
    each = call.model.seconds_per_distribution + call.options.k * _SECONDS_A_LISTED_TOKEN
    return call.model.cost(texts) + len(texts) * each


def _generate(
    call: Call[TokenPredictor, GenerateOptions], texts: Sequence[str]
) -> list[GenerateResult]:
    model, options = call.model, call.options
    spacing = PRETOKENIZED if options.pretokenized else model.preprocessing
    cut = f"The sentence had not ended at max_tokens ({options.max_tokens})."
    results: list[GenerateResult] = []
    histories = model.histories(texts, pretokenized=options.pretokenized)
    for text, history in zip(texts, histories, strict=True):
        tokens, ended = sample(
            model, history, options.seed, options.temperature, options.max_tokens
        )
        warnings = [] if ended else [cut]
        results.append(
            {"text": spacing.extend(text, tokens), "tokens": tokens, "warnings": warnings}
        )
    return results


def _cost_of_generating(call: Call[TokenPredictor, GenerateOptions], texts: Sequence[str]) -> float:
    options = call.options
    if len(texts) * options.max_tokens > MAX_GENERATED_TOKENS:
        raise TooLargeError(
            f"max_tokens: {options.max_tokens:,} for each of {len(texts):,} texts is more than "
            f"{MAX_GENERATED_TOKENS:,} in all. Lower it, or send fewer texts."
        )
    # At a high temperature the end of a sentence is no likelier than any other word.
    length = options.max_tokens if options.temperature > _RAMBLING else _SHORT_CONTINUATION
    tokens = len(texts) * min(length, options.max_tokens, len(call.model.vocabulary))
    return call.model.cost(texts) + tokens * call.model.seconds_per_distribution


def _warnings(model: TokenPredictor) -> list[str]:
    return [] if model.is_probability else [NOT_A_PROBABILITY]


def _nullable(values: Floats) -> list[float | None]:
    numbers: list[float | None] = values.tolist()
    for index in np.flatnonzero(~np.isfinite(values)):
        numbers[index] = None
    return numbers


SCORE = Operation(
    name="lm/score",
    summary="Give each text's log probability and perplexity.",
    tasks=(Task.LM,),
    default_model="en-lm",
    options=ScoreOptions,
    merges=True,
    result=ScoreResult,
    example={"texts": ["The lamp is on the table.", "Table the on is lamp the."]},
    run=_score,
    cost=_cost_of_scoring,
)

NEXT = Operation(
    name="lm/next",
    summary="List the tokens that are likeliest to follow each text.",
    tasks=(Task.LM,),
    default_model="en-lm",
    options=NextOptions,
    result=NextResult,
    example={"texts": ["Thank you very"], "k": 3},
    plain=listing("candidates", "token", "probability"),
    run=_next,
    cost=_cost_of_next,
)

GENERATE = Operation(
    name="lm/generate",
    summary="Continue each text to the end of its sentence, by seeded sampling.",
    tasks=(Task.LM,),
    default_model="en-lm",
    options=GenerateOptions,
    result=GenerateResult,
    example={"texts": ["The committee"], "seed": 7, "temperature": 0.8},
    plain=itemgetter("text"),
    run=_generate,
    cost=_cost_of_generating,
)

OPERATIONS = (SCORE, NEXT, GENERATE)
