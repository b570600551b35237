"""The quality of answers through HTTP: from a given context, and from a collection."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

import httpx

from benchmarks import harness
from models.public_data import sample
from models.question_sets import question_rows, written_rows
from syntagma.tasks.answering.choosing import DEFAULT_MIN_SCORE
from syntagma.tasks.answering.dataset import QuestionedContext
from syntagma.tasks.answering.evaluation import Outcome, questions_in
from tests.api.search.collection import Collection
from tests.support import ok

HELP_CENTRE = Path(__file__).parent / "texts" / "help_centre.txt"

_COLLECTION_QUESTIONS = 1500
_QUESTIONS_AT_ONCE = 100
_RANKED = 5


class _Reading:
    """Asks each question once, since SQuAD 2.0 repeats many of 1.1's."""

    def __init__(self, client: httpx.Client) -> None:
        self._client = client
        self._best: dict[tuple[str, str], dict] = {}

    def row(self, label: str, rows: Sequence[QuestionedContext]) -> list[str]:
        pairs = [(own.question, rows[own.row].context) for own in questions_in(rows)]
        new = [pair for pair in dict.fromkeys(pairs) if pair not in self._best]
        asked = [{"question": question, "context": context} for question, context in new]
        results = harness.call(self._client, "answer", asked, "questions", min_score=0)
        self._best |= {pair: own["answers"][0] for pair, own in zip(new, results, strict=True)}
        found = [self._best[pair] for pair in pairs]
        return _row(label, [*questions_in(rows)], found)


def _row(label: str, questions: Sequence[Outcome], found: Sequence[dict]) -> list[str]:
    outcomes = [
        own._replace(found=best["text"], score=best["score"])
        for own, best in zip(questions, found, strict=True)
    ]
    in_sentence = [
        any(right in best["sentence"]["text"] for right in own.right)
        for own, best in zip(questions, found, strict=True)
        if own.right
    ]
    shares = [
        fmean(own.f1(DEFAULT_MIN_SCORE) for own in outcomes),
        fmean(own.is_exact(DEFAULT_MIN_SCORE) for own in outcomes),
        fmean(own.f1(0) for own in outcomes),
        fmean(own.is_exact(0) for own in outcomes),
        fmean(not own.right for own in outcomes),
        fmean(in_sentence),
    ]
    return [label, f"{len(outcomes):,}", *(f"{100 * share:.1f}" for share in shares)]


def _collection_row(
    client: httpx.Client, label: str, rows: Sequence[QuestionedContext], most: int
) -> list[str]:
    collection, questions = Collection(client), sample([*questions_in(rows)], most)
    for start in range(0, len(rows), 500):
        collection.add({str(n): row.context for n, row in enumerate(rows[start:][:500], start)})
    ranked = []
    for start in range(0, len(questions), _QUESTIONS_AT_ONCE):
        asked = [own.question for own in questions[start:][:_QUESTIONS_AT_ONCE]]
        reply = ok(collection.post("answer", questions=asked, k=_RANKED, min_score=0))
        ranked += [result["answers"] for result in reply["results"]]
    for answer in (answer for answers in ranked for answer in answers):
        if rows[int(answer["id"])].context[answer["start"] : answer["end"]] != answer["text"]:
            raise SystemExit(f"This answer is not where it says: {answer}")
    ranks = map(_reciprocal_rank, questions, ranked)
    mrr = fmean(rank for own, rank in zip(questions, ranks, strict=True) if own.right)
    return [*_row(label, questions, [answers[0] for answers in ranked]), f"{mrr:.3f}"]


def _reciprocal_rank(question: Outcome, answers: Sequence[dict]) -> float:
    exact = [question._replace(found=answer["text"]).is_exact(0) for answer in answers]
    return 1 / (exact.index(True) + 1) if any(exact) else 0


def _reddit(data: Path) -> list[QuestionedContext]:
    rows = harness.json_rows(data / "qa/squadshifts/dev.jsonl.gz")
    return [QuestionedContext.model_validate(row) for row in rows if row["domain"] == "reddit"]


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    squad, articles = question_rows(data, "squad", "test"), written_rows(HELP_CENTRE)
    header = [
        *("Questions on", "Count", "F1", "Exact", "F1, always answering"),
        *("Exact, always answering", "F1, never answering", "Right sentence"),
    ]
    with harness.server(request_max_seconds=3600) as server:
        reading = _Reading(server.client)
        harness.record(
            "Answers from a context",
            "en-reader through `/v1/answer`, by SQuAD's measures. F1 and Exact are at the default "
            f"`min_score` of {DEFAULT_MIN_SCORE}, and always answering is `min_score: 0`. The last "
            "column is the share of answerable questions whose best answer's `sentence` holds a "
            "right answer. The help articles are model-written and model-labelled, as are some of "
            "en-reader's training questions, so expect less on your own.",
            header,
            [
                reading.row("SQuAD 1.1 dev", squad),
                reading.row("SQuAD 2.0 dev, 16 articles", question_rows(data, "squad", "test-v2")),
                reading.row("Reddit comments (SQuADShifts)", _reddit(data)),
                reading.row("Help articles", articles),
            ],
        )
        harness.record(
            "Answers from a collection",
            "`/v1/collections/{name}/answer` with its defaults, where each paragraph or article is "
            f"a document. SQuAD's questions are a seeded sample of {_COLLECTION_QUESTIONS:,}, and "
            "were written for one paragraph, so many are vague without it. The columns are those "
            "of the table for a context, and the mean reciprocal rank of an exact answer among "
            f"the first {_RANKED}.",
            [*header, "MRR"],
            [
                _collection_row(server.client, label, rows, _COLLECTION_QUESTIONS)
                for label, rows in (
                    (f"All {len(squad):,} paragraphs of SQuAD 1.1 dev", squad),
                    (f"{len(articles)} help articles", articles),
                )
            ],
        )


if __name__ == "__main__":
    main()
