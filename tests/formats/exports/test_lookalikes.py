"""Ordinary files that resemble an annotation tool's export."""

import json

import pytest

from syntagma.formats.reader import read_corpus

ROW = {"body": "hello there", "data": {"k": 1}, "annotations": []}
SHARED_ID = "id,annotation_id,annotator,text,label\n1,1,4,It broke,bad\n1,2,4,It works,good\n"


@pytest.mark.parametrize(
    ("name", "content", "kind", "texts"),
    [
        ("rows.jsonl", json.dumps(ROW), "text", ["hello there"]),
        ("rows.csv", SHARED_ID, "labelled", ["It broke", "It works"]),
        ("notes.txt", '["a", {b}] is a list', "text", ['["a", {b}] is a list']),
    ],
)
def test_they_are_read_as_they_stand(tmp_path, name, content, kind, texts):
    (tmp_path / name).write_text(content)
    assert read_corpus(tmp_path / name, kind).texts() == texts
