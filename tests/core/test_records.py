"""A new operation with records as inputs gets its route and function from its one row."""

from typing import NamedTuple

import pytest

from app.api.operations.routes import router_of
from app.main import create_app
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Operation, Options, Result
from syntagma.core.records import Records
from syntagma.core.work import count_characters
from syntagma.library import function_for
from tests import support
from tests.support import problem, results, serve_in_thread


class Question(NamedTuple):
    question: str
    context: str
    start: int = 0


class FindResult(Result):
    at: int


QUESTIONS = Records("questions", Question)
FIND = Operation(
    name="find",
    summary="Find each question in its context.",
    tasks=(),
    default_model=None,
    records=QUESTIONS,
    options=Options,
    result=FindResult,
    run=lambda call, inputs: [
        {"at": own.context.find(own.question, own.start), "warnings": []} for own in inputs
    ],
    cost=lambda call, inputs: count_characters(inputs) * 1e-9,
)


def test_the_route_and_the_function_take_records(new_installation, monkeypatch):
    def with_route(settings):
        app = create_app(settings)
        app.router.routes[:0] = router_of([FIND]).routes
        return app

    monkeypatch.setattr(support, "create_app", with_route)
    questions = [{"question": "a", "context": "banana", "start": 2}]
    with serve_in_thread(new_installation(max_text_chars=10)) as client:
        assert results(client, "find", questions=questions) == [{"at": 3, "warnings": []}]
        long = {"questions": [{"question": "a", "context": "a" * 11}]}
        assert "questions[0]" in problem(client.post("/v1/find", json=long), 413)["detail"]
    assert [own["at"] for own in function_for(FIND)([*questions, ("a", "banana")])] == [3, 1]


@pytest.mark.parametrize(
    ("line", "record"),
    [
        ("a\tbanana\t2", ("a", "banana", 2)),
        ("{a\tb}", ("{a", "b}", 0)),
        ('{"context": "a\\tb", "question": "a"}', ("a", "a\tb", 0)),
    ],
)
def test_a_line_has_tabs_or_is_json(line, record):
    assert QUESTIONS.read(line) == record


@pytest.mark.parametrize(
    ("line", "named"),
    [("a", "3 fields"), ("a\tb\tc", "start"), ('{"question": "a"}', "context"), ("{", "JSON")],
)
def test_a_faulty_line_is_refused(line, named):
    with pytest.raises(InvalidInputError, match=named):
        QUESTIONS.read(line)
