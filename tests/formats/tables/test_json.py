import json
import random
import tracemalloc

import pytest

from syntagma.core.corpus import DatasetKind, Document, LabelledText, TaggedSentence
from syntagma.formats.files import decoding
from syntagma.formats.reader import open_dataset

RECORDS = [{"text": " thé 🍵\u2028", "label": "a"}, {"text": "two", "label": 1}]
ROWS = [LabelledText(" thé 🍵\u2028", ("a",)), LabelledText("two", ("1",))]
SHAPES = {
    "lines": "\n\n".join(json.dumps(record, ensure_ascii=False) for record in RECORDS),
    "array": json.dumps(RECORDS),
    "indented": json.dumps(RECORDS, indent=2),
    "a row a line": "[\n" + ",\n".join(map(json.dumps, RECORDS)) + "\n]",
    "one after another": "\n".join(json.dumps(record, indent=2) for record in RECORDS),
    "wrapped": json.dumps({"version": 1, "data": RECORDS}),
    "columns": json.dumps({key: [record[key] for record in RECORDS] for key in RECORDS[0]}),
    "pandas": json.dumps({k: {i: r[k] for i, r in enumerate(RECORDS)} for k in RECORDS[0]}),
    "lists": json.dumps([["label", "text"], ["a", "thé"], [1, "two"]]),
    "respelt": json.dumps([RECORDS[0], {"Text": "two", "labels": [1.0]}]),
}


@pytest.mark.parametrize("name", ["upload", "a.csv", "a.json", "a.jsonl"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_reads_the_same(read, shape, name):
    first = LabelledText("thé", ("a",)) if shape == "lists" else ROWS[0]
    assert read(SHAPES[shape], name=name).rows == [first, ROWS[1]]


def test_streaming_agrees_with_the_json_module_wherever_blocks_end(read, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 61)
    chance = random.Random(2)
    records = [
        {
            "id": str(number),
            "text": "a" + "".join(chance.choices('x"\\\n]},é🍵', k=chance.randrange(900))),
            "more": [chance.random(), {"deep": None}, True] * chance.randrange(60),
        }
        for number in range(60)
    ]
    expected = [Document(r["id"], r["text"], {"more": r["more"]}) for r in records]
    assert read(json.dumps(records, indent=1), "documents").rows == expected


def test_an_array_is_not_held_in_memory(tmp_path):
    path = tmp_path / "rows.json"
    path.write_text(json.dumps([{"text": "a" * 5000}] * 4000))
    tracemalloc.start()
    try:
        with open_dataset(path, DatasetKind.TEXT) as dataset:
            assert sum(1 for _ in dataset.rows) == 4000
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < path.stat().st_size / 3


GOOD = '{"text": "a", "label": "x"}'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f'{GOOD}\n{{"text": "b", \n{GOOD}', "line 2: this is not valid JSON"),
        (f'{GOOD}\n{{"text": "b"}}', "line 2: the label is missing"),
        (f'{GOOD}\n{{"text": "b", "label": NaN}}', "line 2: the label is missing"),
        (f'{GOOD}\n{{"text": "\\ud83c", "label": "x"}}', "line 2: the text has a lone surrogate"),
        (f'{GOOD}\n{{"text": "b", "label": "\\u0000"}}', "line 2: the label has a NUL"),
        (f'{GOOD}\n{{"text": ["b"], "label": "x"}}', "line 2: the text is ['b'], not text"),
        (f"{GOOD}\n7", "line 2: a row should be a JSON object"),
        (f"{GOOD}\n" + "[" * 100_000, "line 2: the JSON is nested too deeply"),
        (f'[{GOOD},\n{{"label": "x"}}]', "line 2, item 2: the text is missing"),
        (f"[{GOOD},\n{GOOD}", "line 2: this is not valid JSON: ',' should come here, but the file"),
        (f"[{GOOD}] x", "more follows"),
        (f'{{"train": [{GOOD}], "test": [{GOOD}]}}', "`json_key`"),
        ("[]", "no rows"),
    ],
    ids=lambda value: repr(value[-30:]),
)
def test_faults(refusal, content, message):
    assert message in refusal(content)


def test_no_depth_of_nesting_crashes(refusal):
    for depth in range(850, 1010, 3):
        content = f'{{"text": "a", "more": {"[" * depth}{"]" * depth}}}\n' * 2
        assert "nested" in refusal(content, "documents")


def test_json_key_chooses_among_lists(read):
    content = json.dumps({"train": RECORDS[:1], "test": RECORDS[1:]})
    assert read(content, json_key="test").rows == ROWS[1:]


def test_other_kinds(read):
    assert read('["a", "b"]', "text").rows == ["a", "b"]
    tagged = read('{"tokens": ["Rome"], "ner_tags": ["B-LOC"]}', "tagged")
    assert tagged.rows == [TaggedSentence(("Rome",), ("B-LOC",))]
    long_id = '{"_id": 123456789012345678901, "text": "a", "metadata": {"n": 1}, "title": "T"}'
    assert read(long_id, "documents").rows == [
        Document("123456789012345678901", "a", {"n": 1, "title": "T"})
    ]
