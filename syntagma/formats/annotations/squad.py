"""Reads SQuAD's nested JSON, and Hugging Face's flat rows, as rows of the kind `questions`."""

from collections.abc import Iterator
from typing import Any

from pydantic import TypeAdapter, ValidationError

from syntagma.formats.reading import Items, Reading

KIND = "questions"

_WHOLE_NUMBER = TypeAdapter(int)

_Placed = tuple[int | str, Any]


def squad_items(items: Items, reading: Reading) -> Items:
    """Whatever has neither layout passes unchanged, to be checked as a row."""
    for place, item in items:
        if _lists(item, "data"):
            for number, article in enumerate(item["data"], 1):
                yield from _of_article(f"{reading.where(place)}, item {number}", article, reading)
        else:
            yield from _of_article(place, item, reading)


def _of_article(place: int | str, article: Any, reading: Reading) -> Iterator[_Placed]:
    if not _lists(article, "paragraphs"):
        yield place, _row(article)
        return
    for number, paragraph in enumerate(article["paragraphs"], 1):
        row = _row(paragraph)
        titled = {"title": article.get("title"), **row} if isinstance(row, dict) else row
        yield f"{reading.where(place)}, paragraph {number}", titled


def _row(item: Any) -> Any:
    if not isinstance(item, dict):
        return item
    row = dict(item)
    if "questions" not in row and "qas" in row:
        row["questions"] = row.pop("qas")
    elif "questions" not in row and "question" in row:
        own = ("id", "question", "answers", "is_impossible")
        row["questions"] = [{key: row.pop(key) for key in own if key in row}]
    if _lists(row, "questions"):
        row["questions"] = [*map(_question, row["questions"])]
    return row


def _question(asked: Any) -> Any:
    if not isinstance(asked, dict):
        return asked
    if asked.get("is_impossible") is True:
        return {**asked, "answers": []}
    answers: Any = asked.get("answers")
    if _lists(answers, "text") and _lists(answers, "answer_start"):
        texts, starts = answers["text"], answers["answer_start"]
        if len(texts) == len(starts):
            pairs = zip(texts, starts, strict=True)
            answers = [{"text": text, "answer_start": start} for text, start in pairs]
    return {**asked, "answers": [*map(_span, answers)]} if isinstance(answers, list) else asked


def _span(answer: Any) -> Any:
    if not isinstance(answer, dict):
        return answer
    span = {"start": answer["answer_start"], **answer} if "answer_start" in answer else answer
    try:
        # Annotation tools and spreadsheets write "19" and 19.0.
        return {"end": _WHOLE_NUMBER.validate_python(span["start"]) + len(span["text"]), **span}
    except (KeyError, TypeError, ValidationError):
        return span


def _lists(value: Any, key: str) -> bool:
    return isinstance(value, dict) and isinstance(value.get(key), list)
