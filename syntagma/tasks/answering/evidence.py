"""Scores the candidates from several passages by their evidence (Ferrucci et al. 2010).

No candidate is thrown out for its type. Each kind of evidence has a weight in one softmax over
all the candidates and there being no answer.
"""

import math
from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cache
from typing import NamedTuple

import numpy as np

from syntagma.core.work import checked
from syntagma.numeric.probability import softmax
from syntagma.tasks.answering.answer_types import expected_type, has_type, is_value
from syntagma.tasks.answering.choosing import Quote, best_answers
from syntagma.tasks.answering.context import Context
from syntagma.tasks.answering.passages import Passage
from syntagma.tasks.answering.reader import LEAST_PROBABILITY, Reader
from syntagma.tasks.search.bm25 import idf
from syntagma.tasks.values.extractor import Value, ValueExtractor
from syntagma.text.analyzer import Analyzer

_SPANS_A_PASSAGE = 12
_SUREST_LOG_ODDS = 8.0


class Evidence(NamedTuple):
    in_passage: float  # the reader's log probability, among the spans of this passage
    answerable: float  # the reader's log-odds that the passage has an answer
    relevance: float  # the search's score for the passage, as a share of the best
    rank: float  # the logarithm of the passage's place, from 1
    right_type: float  # 1 if the question expects a type and the span has it
    wrong_type: float  # 1 if the question expects a type and the span lacks it
    repeats_question: float  # the share of the span's terms that the question has
    sentence_match: float  # the share of the question's terms in the span's sentence, by rarity
    passage_match: float  # the same, in the passage and its title
    bias: float = 1.0


# From `python -m models.en-reader.fit_evidence`, on articles that en-reader never learnt from.
WEIGHTS = Evidence(
    in_passage=0.85,
    answerable=0.75,
    relevance=2.74,
    rank=-0.75,
    right_type=0.91,
    wrong_type=-1.01,
    repeats_question=-0.91,
    sentence_match=2.3,
    passage_match=1.51,
    bias=-4.39,
)


class Supported(NamedTuple):
    quote: Quote  # its source is the index of its passage, and its score is the reader's
    evidence: Evidence


class Tools(NamedTuple):
    reader: Reader
    analyzer: Analyzer
    values: ValueExtractor | None  # None: the expected type of answer is left out


def weighed_answers(
    candidates: Sequence[Supported], k: int, weights: Evidence = WEIGHTS
) -> list[Quote]:
    """Best first. An answer that several passages give has the support of them all."""
    logits = [0.0, *(np.dot(weights, candidate.evidence) for candidate in candidates)]
    shares = softmax(np.array([logits]))[0, 1:].tolist()
    scored = zip(candidates, shares, strict=True)
    return best_answers((own.quote._replace(score=share) for own, share in scored), k)


def supported_candidates(
    question: str, passages: Sequence[Passage], contexts: Sequence[Context], tools: Tools
) -> Iterator[Supported]:
    """`passages` are best first, and `contexts` are their texts as the reader sees them."""
    reader, analyzer, values = tools
    kind = expected_type(question) if values else None
    terms_of = cache(lambda text: frozenset(analyzer.terms(text)))
    in_passages = [terms_of(own.text) | terms_of(own.title) for own in passages]
    rarities = _rarities([*analyzer.query(question)], in_passages)

    @cache
    def values_in(sentence: str) -> list[Value]:
        return values.find(sentence) if values and is_value(kind) else []

    for index, context in enumerate(checked(contexts)):
        spans, log_odds = reader.candidates(question, context)
        for start, end, probability in spans[:_SPANS_A_PASSAGE]:
            first, last = context.sentences_around(start, end)
            text, sentence = context.as_sent[start:end], context.as_sent[first:last]
            within = (
                v for v in values_in(sentence) if v.start < end - first and v.end > start - first
            )
            fits = None if kind is None else has_type(kind, text, within)
            evidence = Evidence(
                in_passage=math.log(max(probability, LEAST_PROBABILITY)),
                answerable=min(max(log_odds, -_SUREST_LOG_ODDS), _SUREST_LOG_ODDS),
                relevance=passages[index].relevance,
                rank=math.log(index + 1),
                right_type=fits is True,
                wrong_type=fits is False,
                repeats_question=len(terms_of(text) & rarities.keys()) / (len(terms_of(text)) or 1),
                sentence_match=_share_in(terms_of(sentence), rarities),
                passage_match=_share_in(in_passages[index], rarities),
            )
            yield Supported(Quote(index, start, end, text, probability), evidence)


def _rarities(terms: Sequence[bytes], passages: Sequence[Set[bytes]]) -> dict[bytes, float]:
    """Shares that sum to 1. A term that every passage has says little about which is right."""
    counts = np.array([sum(term in own for own in passages) for term in terms], np.int64)
    weights = 1 + idf(len(passages), np.maximum(counts, 1))
    return dict(zip(terms, (weights / (weights.sum() or 1)).tolist(), strict=True))


def _share_in(terms: Set[bytes], rarities: Mapping[bytes, float]) -> float:
    return sum(share for term, share in rarities.items() if term in terms)
