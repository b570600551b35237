"""The kind `questions`, in each layout that SQuAD's files come in."""

import json

import pytest

from syntagma.tasks.answering.dataset import QuestionedContext

CONTEXT = "The café opened in 1902."
ROW = {
    "title": "Cafés",
    "context": CONTEXT,
    "questions": [
        {"id": "1", "question": "When?", "answers": [{"text": "1902", "start": 19, "end": 23}]},
        {"id": "2", "question": "Who?", "answers": []},
    ],
}


def official(start=19):
    answers = [{"text": "1902", "answer_start": start}]
    qas = [
        {"id": "1", "question": "When?", "answers": answers, "is_impossible": False},
        {"id": "2", "question": "Who?", "plausible_answers": answers, "is_impossible": True},
    ]
    paragraphs = [{"qas": qas, "context": CONTEXT}]
    return {"version": "v2.0", "data": [{"title": "Cafés", "paragraphs": paragraphs}]}


@pytest.mark.parametrize("name", ["upload", "squad.json"])
@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("value", [official(), official()["data"], official()["data"][0], ROW])
def test_every_layout_gives_the_same_row(read, value, indent, name):
    rows = read(json.dumps(value, indent=indent), "questions", name).rows
    assert rows == [QuestionedContext(**ROW)]


@pytest.mark.parametrize("start", ["19", 19.0])
def test_an_offset_may_be_any_spelling_of_a_whole_number(read, start):
    assert read(json.dumps(official(start)), "questions").rows == [QuestionedContext(**ROW)]


def test_flat_rows_have_one_question_each(read):
    flat = [
        {"id": "1", "question": "When?", "answers": {"text": ["1902"], "answer_start": [19]}},
        {"id": "2", "question": "Who?", "answers": {"text": [], "answer_start": []}},
    ]
    lines = "\n".join(json.dumps({"title": "Cafés", "context": CONTEXT, **own}) for own in flat)
    assert read(lines, "questions").rows == [
        QuestionedContext(**ROW | {"questions": [asked]}) for asked in ROW["questions"]
    ]


def test_a_misplaced_answer_is_refused_with_its_paragraph(refusal):
    message = refusal(json.dumps(official(start=18), indent=1), "questions")
    assert "item 1, paragraph 1" in message
    assert "is ' 190', not '1902'" in message


@pytest.mark.parametrize(
    ("asked", "named"),
    [
        ({"question": "When?"}, "questions[0].answers"),
        ({"question": " ", "answers": []}, "the question is blank"),
        ({"question": "When?", "answers": ["1902"]}, "questions[0].answers[0]"),
        ({"question": "When?", "answers": [{"text": "1902"}]}, "questions[0].answers[0].start"),
        ("When?", "questions[0]"),
    ],
)
def test_a_faulty_question_is_named(refusal, asked, named):
    assert named in refusal(json.dumps({"context": CONTEXT, "qas": [asked]}), "questions")
