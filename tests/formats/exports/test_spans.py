import csv
import io
import json
import random

import pytest

from syntagma.core.corpus import TaggedSentence

TEXT = "Nora moved to Oslo."
ROW = TaggedSentence(("Nora", "moved", "to", "Oslo", "."), ("B-PER", "O", "O", "B-LOC", "O"))
TRIPLES = [[0, 4, "PER"], [14, 18, "LOC"]]
OBJECTS = [{"start": start, "end": end, "label": label} for start, end, label in TRIPLES]
OFFSETS = [{"start_offset": a, "end_offset": b, "label": label} for a, b, label in TRIPLES]
REGIONS = [{"start": a, "end": b, "text": TEXT[a:b], "labels": [label]} for a, b, label in TRIPLES]
TOKENS = [{"text": "Nora", "start": 0, "end": 4, "id": 0, "ws": True}]
RESULT = [{"from_name": "ner", "type": "labels", "value": region} for region in REGIONS]
FLAT = {"id": 1, "text": TEXT, "ner": REGIONS, "annotator": 1, "annotation_id": 5}


def lines(*rows):
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


def table(*rows):
    csv.writer(file := io.StringIO()).writerows(rows)
    return file.getvalue()


def entities(dataset):
    found = []
    for row in dataset.rows:
        for word, tag in zip(row.words, row.tags, strict=True):
            if tag[0] == "B":
                found.append(f"{tag[2:]} {word}")
            elif tag[0] == "I":
                found[-1] += f" {word}"
    return found


EXPORTS = {
    "doccano": {"id": 1, "text": TEXT, "label": TRIPLES, "Comments": []},
    "doccano 1.6": {"id": 1, "data": TEXT, "label": TRIPLES},
    "doccano relations": {"text": TEXT, "entities": OFFSETS, "relations": [{"from_id": 1}]},
    "doccano slots": {"text": TEXT, "entities": TRIPLES, "cats": ["moving"]},
    "Prodigy": {"text": TEXT, "tokens": TOKENS, "spans": OBJECTS, "answer": "accept"},
    "spans first": {"spans": OBJECTS, "text": TEXT},
    "spaCy": {"text": TEXT, "entities": TRIPLES},
    "spaCy pair": [TEXT, {"entities": TRIPLES}],
    "spaCy Doc": {"text": TEXT, "ents": OBJECTS, "sents": [{"start": 0, "end": 19}]},
    "spaCy groups": {"text": TEXT, "spans": {"sc": OBJECTS}},
    "Label Studio": {"id": 1, "annotations": [{"result": RESULT}], "data": {"body": TEXT}},
    "Label Studio storage": {"id": 5, "result": RESULT, "task": {"data": {"text": TEXT}}},
    "Label Studio minimal": FLAT,
}


@pytest.mark.parametrize("row", EXPORTS.values(), ids=EXPORTS)
def test_each_tool_gives_the_same_sentence(read, row):
    for content in (lines(row), json.dumps([row], indent=1), json.dumps(row, indent=1)):
        if not content.startswith('[\n "'):
            assert read(content, "tagged").rows == [ROW]
    other = row | {"id": 2} if isinstance(row, dict) else row
    assert read(lines(row, other), "tagged").rows == [ROW, ROW]


def test_examples_under_a_key_are_read(read):
    content = {"classes": ["PER"], "annotations": [None, [TEXT, {"entities": TRIPLES}], None]}
    assert read(json.dumps(content), "tagged").rows == [ROW]


@pytest.mark.parametrize(
    "cell", [json.dumps(REGIONS), str(OBJECTS), str(list(map(tuple, TRIPLES)))]
)
def test_spans_in_a_cell_are_read(read, cell):
    assert read(table(["text", "label"], [TEXT, cell]), "tagged").rows == [ROW]


def test_a_cell_keeps_the_spaces_and_line_ends_that_its_offsets_count(read):
    spans = [{"start": 6, "end": 10, "text": "Nora", "labels": ["PER"]}]
    content = table(["text", "label"], ["  Hi\r\nNora left", json.dumps(spans)], ["None", ""])
    dataset = read(content, "tagged")
    assert (entities(dataset), len(dataset.rows)) == (["PER Nora"], 2)


@pytest.mark.parametrize(
    ("text", "spans", "expected", "warning"),
    [
        ("Ask Nora Berg now", [[3, 14, "PER"]], ["PER Nora Berg"], None),
        ("Oslo Bergen", [[0, 4, "LOC"], [5, 11, "LOC"]], ["LOC Oslo", "LOC Bergen"], None),
        ("Oslo", [[0, 4, "LOC"], [0, 4, "LOC"]], ["LOC Oslo"], None),
        ("an Oslobased firm", [[3, 7, "LOC"]], ["LOC Oslo"], "'Oslobased'"),
        ("Bank of Oslo", [[8, 12, "LOC"], [0, 12, "ORG"]], ["ORG Bank of Oslo"], "overlap"),
        ("in Oslo", [[2, 3, "LOC"]], [], "cover no word"),
        ("我在北京", [[2, 4, "LOC"]], ["LOC 北 京"], None),
        ("😀 Nora left", [[2, 6, "PER"]], ["PER Nora"], None),
        ("😀 Nora left", [[3, 7, "PER"]], ["PER Nora"], "utf16"),
        ("😀😀 to Oslo", [[8, 12, "LOC"]], ["LOC Oslo"], "utf16"),
        ("Zoe\u0308 in Malmo\u0308.", [[7, 12, "LOC"]], ["LOC Malmo\u0308"], "accents"),
        (" Nora left", [[0, 4, "PER"]], ["PER Nora"], "first space"),
        ("a\r\nb\r\nNora left", [[4, 8, "PER"]], ["PER Nora"], "CRLF"),
    ],
)
def test_awkward_spans(read, text, spans, expected, warning):
    dataset = read(lines({"text": text, "label": spans}), "tagged")
    assert entities(dataset) == expected
    assert "".join(dataset.rows[0].words) == "".join(text.split())
    assert warning in dataset.warnings[0] if warning else dataset.warnings == []


def test_a_row_that_fits_both_countings_follows_the_others(read):
    unclear = {"text": "😀😀😀😀 Ada Bob Cyd", "label": [[9, 12, "PER"]]}
    clear = {"text": "😀 Nora left", "label": [[3, 7, "PER"]]}
    alone = read(lines(unclear), "tagged")
    assert (entities(alone), "`offset_unit`" in alone.warnings[0]) == (["PER Bob"], True)
    assert entities(read(lines(unclear, clear), "tagged")) == ["PER Ada", "PER Nora"]
    assert entities(read(lines(unclear), "tagged", offset_unit="utf16")) == ["PER Ada"]


@pytest.mark.parametrize(
    ("unit", "codec", "size"), [("utf16", "utf-16-le", 2), ("utf8", "utf-8", 1)]
)
def test_offsets_agree_with_encoding_the_text(read, unit, codec, size):
    generator, rows, expected = random.Random(0), [], []
    for _ in range(50):
        words = generator.choices(["é", "😀", "Oslo", "𝒜da", "ж"], k=6)
        at = generator.randrange(6)
        start = len("".join(f"{word} " for word in words[:at]).encode(codec)) // size
        span = [start, start + len(words[at].encode(codec)) // size, "X"]
        rows.append({"text": " ".join(words), "label": [span]})
        expected.append(at)
    dataset = read(lines(*rows), "tagged", offset_unit=unit)
    assert [row.tags.index("B-X") for row in dataset.rows] == expected


@pytest.mark.parametrize(
    ("span", "cause"),
    [
        ([14, 40, "LOC"], "runs past"),
        ([4, 0, "PER"], "in that order"),
        ([0, 4, ""], "label of a span is missing"),
        ({"start": 1, "end": 5, "label": "PER", "text": "Nora"}, "covers 'ora '"),
    ],
)
def test_a_faulty_span_names_its_line(read, refusal, span, cause):
    content = lines({"text": TEXT, "spans": TRIPLES}, {"text": TEXT, "spans": [span]})
    assert "line 2" in refusal(content, "tagged")
    assert cause in refusal(content, "tagged")
    assert read(content, "tagged", skip_bad_rows=True).rows == [ROW]


def test_the_advice_for_the_wrong_kind_works(refusal):
    assert "`kind` to tagged" in refusal(lines(EXPORTS["doccano"]))
    assert "`kind` to tagged" in refusal(lines(EXPORTS["Label Studio"]))


def test_two_lists_of_spans_need_a_choice(read, refusal):
    content = lines({"text": TEXT, "gold": TRIPLES, "guess": TRIPLES[:1]})
    assert "`tag_column`" in refusal(content, "tagged")
    assert read(content, "tagged", tag_column="gold").rows == [ROW]


def test_words_and_tags_win_over_spans(read):
    row = {"text": "a b", "tokens": ["a b"], "tags": ["X"], "spans": [[0, 1, "Y"]]}
    assert read(lines(row), "tagged").rows == [TaggedSentence(("a b",), ("X",))]


def test_only_accepted_tasks_and_spans_are_read(read):
    spans = [OBJECTS[0], OBJECTS[1] | {"answer": "reject"}]
    tasks = [
        {"text": TEXT, "spans": spans, "answer": own} for own in ("accept", "reject", "ignore")
    ]
    dataset = read(lines(*tasks, {"text": "Nobody", "answer": "accept"}), "tagged")
    assert (entities(dataset), len(dataset.rows), len(dataset.warnings)) == (["PER Nora"], 2, 2)
