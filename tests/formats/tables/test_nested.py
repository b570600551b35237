import json

from syntagma.core.corpus import Document, LabelledText

ROWS = json.dumps(
    [{"id": 1, "review": {"body": "Good", "by": "Ana"}, "topics": [{"name": "x"}, {"name": "y"}]}]
)


def test_a_path_chooses_a_field(read):
    dataset = read(ROWS, text_column="review.body", label_column="topics.name")
    assert dataset.rows == [LabelledText("Good", ("x", "y"))]
    assert dataset.columns == {"text": "review.body", "label": "topics.name"}
    for path in ("topics.1.name", "topics[1].name"):
        assert read(ROWS, text_column="review.body", label_column=path).rows[0].labels == ("y",)


def test_a_key_with_a_dot_comes_first(read):
    content = json.dumps([{"a.b": "key", "a": {"b": "path"}}])
    assert read(content, "text", text_column="a.b").rows == ["key"]


def test_a_document_does_not_keep_its_text_twice(read):
    content = json.dumps([{"id": 1, "review": {"body": "Good", "by": "Ana"}}])
    expected = Document("1", "Good", {"review": {"by": "Ana"}})
    assert read(content, "documents", text_column="review.body").rows == [expected]


def test_a_wrong_path_is_answered_with_the_right_ones(refusal):
    assert "'review.body', 'review.by'" in refusal(ROWS, "text", text_column="review.bdy")
