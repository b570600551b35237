"""Answers questions from a collection: search, read the best passages, and weigh the evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, NotRequired

import numpy as np
import orjson
from pydantic import Field

from app.services.backend import Backend
from app.services.search.contents import passages_of, sections_of
from app.services.search.filtering import Filtered
from app.services.search.hits import HitReader
from app.services.search.indexes import View, scheme_of, view_of
from app.services.search.options import SearchOptions
from app.services.search.retrieval import Retrieved, Retriever
from app.storage.documents import Content
from syntagma.core.algorithm import Task
from syntagma.core.language import with_language_warnings
from syntagma.core.operation import Result
from syntagma.core.sections import section_at
from syntagma.core.work import checked, expect, gather
from syntagma.numeric.fixed_point import ONE
from syntagma.tasks.answering.choosing import Quote
from syntagma.tasks.answering.context import Context
from syntagma.tasks.answering.evidence import (
    Supported,
    Tools,
    supported_candidates,
    weighed_answers,
)
from syntagma.tasks.answering.passages import (
    FoundDocument,
    Passage,
    passages_of_document,
    shares_of_best,
)
from syntagma.tasks.answering.reader import QUESTION_CUT
from syntagma.tasks.answering.replies import (
    BLANK_QUESTION,
    DEFAULT_READER,
    AnswerOptions,
    QuotedAnswer,
    quoted_answer,
)
from syntagma.tasks.search.ranking import Mode
from syntagma.text.analyzer import analyzer_for, language_code
from syntagma.text.offsets import Offsets

_MOST_ASSUMED_WORDS = 80  # of a passage that has not been found yet
_NOTHING_FOUND = "The search found no text to read."


class CollectionAnswerOptions(Filtered, AnswerOptions):
    model: str = Field(DEFAULT_READER, description="The reader.")
    depth: int = Field(6, ge=1, le=50, description="How many passages are read for each question.")
    mode: Mode = Field(Mode.HYBRID, description="How the passages are searched for.")
    values: str | None = Field(
        "en-values",
        description="The model that tells whether an answer is the date or amount that an English "
        "question asks for. With null, the expected type of answer is not weighed.",
    )


class CitedAnswer(QuotedAnswer):
    """The offsets point into the text of the document `id`."""

    id: str
    metadata: dict[str, Any]
    page: NotRequired[int]
    heading: NotRequired[str]


class CollectionAnswerResult(Result):
    answers: list[CitedAnswer]


@dataclass(frozen=True)
class Answered:
    model: str
    encoder: str
    results: list[CollectionAnswerResult]


def answer(
    backend: Backend, name: str, questions: Sequence[str], options: CollectionAnswerOptions
) -> Answered:
    with view_of(backend, name) as view:
        return Answerer(backend, view, options).answer(questions)


class Findings(NamedTuple):
    """All that was read for one question."""

    documents: list[Content]
    passages: list[Passage]
    contexts: list[Context]  # of each passage
    candidates: list[Supported]


class Answerer:
    """Serves the questions of one request."""

    def __init__(self, backend: Backend, view: View, options: CollectionAnswerOptions) -> None:
        models, language = backend.models, view.collection.language
        self._view, self._options = view, options
        self._version = models.resolve(options.model, (Task.READER,))
        values = None
        if options.values is not None and language_code(language) == "en":
            values = models.get(options.values, Task.VALUE_EXTRACTOR)
        self._tools = Tools(models.load(self._version), analyzer_for(language), values)
        search = SearchOptions.model_construct(
            k=options.depth, mode=options.mode, filter=options.filter
        )
        self._retriever = Retriever(models.load(view.encoder_version), view, search)
        self._hits = HitReader(view, options.offset_unit)

    def answer(self, questions: Sequence[str]) -> Answered:
        expect(self._least_cost(questions))
        results = map(self._result, checked(self._retriever.for_texts(questions)))
        gathered = gather(self._hits.in_pieces(results))
        return Answered(self._version.model, self._view.collection.model, gathered)

    def findings(self, questions: Sequence[str]) -> Iterator[Findings]:
        """The candidates with their evidence, before it is weighed."""
        return map(self._findings, self._retriever.for_texts(questions))

    def _least_cost(self, questions: Sequence[str]) -> float:
        index, asked = self._view.index, [own for own in questions if own.strip()]
        lengths = (
            index.mean_lengths[:1] if scheme_of(self._view.collection) else [index.mean_length]
        )
        passages = min(self._options.depth, self._retriever.rows)
        words = len(asked) * min(int(sum(lengths)) // 2, _MOST_ASSUMED_WORDS)
        return self._retriever.cost(questions) + passages * self._tools.reader.cost_of(asked, words)

    def _result(self, retrieved: Retrieved) -> CollectionAnswerResult:
        question, reader, options = retrieved.text, self._tools.reader, self._options
        if not question.strip():
            return {"answers": [], "warnings": [BLANK_QUESTION]}
        findings = self._findings(retrieved)
        warnings = [*retrieved.warnings]
        if not findings.candidates:
            warnings.append(_NOTHING_FOUND)
        if reader.truncates(question):
            warnings.append(QUESTION_CUT)
        quotes = weighed_answers(findings.candidates, options.k)
        answers = [self._cited(own, findings) for own in quotes if own.score >= options.min_score]
        [result] = with_language_warnings(
            reader, [question], [{"answers": answers, "warnings": warnings}]
        )
        return CollectionAnswerResult(answers=answers, warnings=result["warnings"])

    def _findings(self, retrieved: Retrieved) -> Findings:
        question, depth, reader = retrieved.text, self._options.depth, self._tools.reader
        if not (total := retrieved.results.total(None)):
            return Findings([], [], [], [])
        ranking = retrieved.results.best(min(depth, total))
        documents = [*self._hits.contents(ranking.rows, whole=True)]
        passages = []
        for index, share in enumerate(checked(shares_of_best(ranking.scores).tolist())):
            found = _found(documents[index], retrieved, share)
            passages += passages_of_document(index, found, question, self._tools.analyzer, depth)
        passages = sorted(passages, key=lambda passage: -passage.relevance)[:depth]
        contexts = [reader.context(passage.text) for passage in passages]
        candidates = [*supported_candidates(question, passages, contexts, self._tools)]
        return Findings(documents, passages, contexts, candidates)

    def _cited(self, quote: Quote, findings: Findings) -> CitedAnswer:
        passage = findings.passages[quote.source]
        content = findings.documents[passage.document]
        offsets = Offsets(content.text or "", self._options.offset_unit)
        quoted = quoted_answer(quote, findings.contexts[quote.source], offsets, passage.start)
        self._hits.count(2 * len(quoted["sentence"]["text"]) + len(content.metadata), "k")
        metadata = orjson.loads(content.metadata)
        cited = CitedAnswer(id=content.id, **quoted, metadata=metadata)  # type: ignore[typeddict-item]
        if section := section_at(sections_of(content), passage.start + quote.start):
            if section.page is not None:
                cited["page"] = section.page
            if section.heading is not None:
                cited["heading"] = section.heading
        return cited


def _found(content: Content, retrieved: Retrieved, relevance: float) -> FoundDocument:
    passages, title = passages_of(content), orjson.loads(content.metadata).get("title")
    cosines = passages.vectors @ (retrieved.vector / np.float32(ONE**2))
    named = title if isinstance(title, str) else ""
    return FoundDocument(content.text or "", named, passages.bounds, cosines, relevance)
