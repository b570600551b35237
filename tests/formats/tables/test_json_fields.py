import json
from unittest.mock import patch

import pytest
from pydantic import model_validator

from syntagma.core import kinds
from syntagma.core.corpus import ANY_KIND, ANY_TEXT, row_from_json, row_text, row_to_json
from syntagma.core.kinds import JsonRow, Kind


class Answer(JsonRow):
    start: int
    end: int


class Question(JsonRow):
    text: str
    context: str
    answers: tuple[Answer, ...] = ()

    @model_validator(mode="after")
    def _inside(self):
        if any(answer.end > len(self.context) for answer in self.answers):
            raise ValueError("an answer ends after its context")
        return self


ROW = {"text": "Who?", "context": "Ana sang.", "answers": [{"start": 0, "end": 3}]}
LINE = json.dumps(ROW)
QUESTION = Question(text="Who?", context="Ana sang.", answers=(Answer(start=0, end=3),))


@pytest.fixture(autouse=True)
def _questions():
    with patch.dict(kinds.KINDS), patch.dict(kinds._KINDS_BY_ROW):
        Kind("quiz", Question, text=lambda row: f"{row.text} {row.context}").declare()
        yield


@pytest.mark.parametrize(
    "content",
    [
        LINE,  # its list of answers is not the list of rows
        f"[{LINE}]",
        f'{{"version": 2, "data": [{LINE}]}}',
        json.dumps(dict(reversed(ROW.items())), indent=2),
        f"\r\n{LINE}\r\n".encode("utf-16"),
        LINE.replace('"text"', '" Text"').replace('"answers"', '"ANSWERS"'),
        LINE.replace("3", '"3"'),
    ],
)
def test_a_row_reads_the_same_however_it_was_saved(read, content):
    assert read(content, "quiz").rows == [QUESTION]


def test_a_row_has_a_stored_form_and_a_text():
    assert row_to_json(QUESTION) == ROW
    assert row_from_json("quiz", ROW) == QUESTION
    assert row_text(QUESTION) == "Who? Ana sang."


def test_a_null_or_default_is_not_stored(read):
    lines = (f'{{"text": 1, "context": "", "answers": {value}}}' for value in ("null", "[]"))
    rows = read("\n".join(lines), "quiz").rows
    assert list(map(row_to_json, rows)) == [{"text": "1", "context": ""}] * 2


def test_an_empty_text_is_kept_and_reported(read):
    found = read(f'{LINE}\n{{"text": "", "context": " "}}', "quiz")
    assert len(found.rows) == 2
    assert found.warnings == ["Empty texts, which were kept: 1. The first: line 2."]


def test_an_option_names_a_key_and_other_keys_are_reported(read):
    found = read(json.dumps({**ROW, "text": "old", "q": "Who?"}), "quiz", text_column="q")
    assert found.rows == [QUESTION]
    assert found.warnings == [
        "Rows with other keys, which were left out: 1. The first: line 1. 'text'"
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"text": "a"}', "row.context: this is required. The fields of quiz are 'text', "),
        ('{"text": null, "context": "a"}', "row.text: Input should be a valid string"),
        (LINE.replace("3", '"x"'), "row.answers[0].end: Input should be a valid integer"),
        (LINE.replace("3", "30"), "row: an answer ends after its context"),
        (LINE.replace("0", f'"{10**30}"'), "the row has a number too large"),
        (LINE.replace("Who", "\\u0000"), "the field text has a NUL"),
        (LINE.replace("Who", "\\ud83d"), "the field text has a lone surrogate"),
        (json.dumps({**ROW, "Text": "a"}), "two keys could each be the field text"),
        ('"Who?"', "a row should be a JSON object"),
        (LINE[:-1], "this is not valid JSON"),
    ],
)
def test_a_faulty_row_is_named_or_left_out(read, refusal, line, cause):
    content = f"{LINE}\n{line}\n"
    assert refusal(content, "quiz").startswith(f"At line 2: {cause}")
    assert read(content, "quiz", skip_bad_rows=True).rows == [QUESTION]


def test_a_table_is_refused_with_the_formats_that_fit(refusal):
    assert "which takes jsonl, json" in refusal("text,context\na,b\n", "quiz", "quiz.csv")


def test_an_unknown_kind_is_refused_with_the_known_ones(refusal):
    assert {"documents", "quiz"} <= set(refusal(LINE, "quizz").rstrip(".").split(", "))


def test_algorithms_that_need_only_texts_take_a_later_kind():
    assert "quiz" in ANY_KIND
    assert [*ANY_TEXT] == ["text", *(kind for kind in ANY_KIND if kind != "text")]


@pytest.mark.parametrize(
    ("name", "row", "error"),
    [("text", Answer, ValueError), ("again", Question, ValueError), ("plain", int, TypeError)],
)
def test_a_faulty_declaration_is_refused(name, row, error):
    with pytest.raises(error):
        Kind(name, row, text=str).declare()
    assert kinds.KINDS["text"].row is str
