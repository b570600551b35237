"""Reads the question sets that en-reader learns from and is tuned on."""

import re
from pathlib import Path

from models.public_data import json_rows, sample
from syntagma.core.span_rows import SpanRow
from syntagma.tasks.answering.dataset import AskedQuestion, QuestionedContext

_HELD_OUT_ARTICLES = 20


def question_rows(data: Path, name: str, split: str = "train") -> list[QuestionedContext]:
    rows = json_rows(data / f"qa/{name}/{split}.jsonl.gz")
    return [QuestionedContext.model_validate(row) for row in rows]


def held_out_titles(data: Path) -> set[str | None]:
    """The articles of SQuAD's training set that serve as dev, in both of its folders."""
    titles = {row["title"] for row in json_rows(data / "qa/squad_train/train.jsonl.gz")}
    return set(sample(sorted(titles), _HELD_OUT_ARTICLES))


def written_rows(path: Path) -> list[QuestionedContext]:
    """Each article follows a line `== title`, and ends in lines `? question | answer | answer`."""
    rows = []
    for article in path.read_text(encoding="utf-8").split("\n== ")[1:]:
        text, *lines = article.strip().split("\n? ")
        title, context = text.split("\n", 1)
        questions = tuple(_written_question(line, context) for line in lines)
        rows.append(QuestionedContext(title=title, context=context, questions=questions))
    return rows


def _written_question(line: str, context: str) -> AskedQuestion:
    question, *answers = line.split(" | ")
    spans = []
    for answer in answers:
        found = [*re.finditer(rf"(?<!\w){re.escape(answer)}(?!\w)", context)]
        if len(found) != 1:
            raise ValueError(f"{answer!r} must occur exactly once in its article.")
        spans.append(SpanRow(start=found[0].start(), end=found[0].end()))
    return AskedQuestion(question=question, answers=tuple(spans))
