import gzip
import io
import json
import sys
from decimal import Decimal

import pytest

from syntagma.core.corpus import Document, LabelledText, TaggedSentence
from syntagma.core.errors import TooLargeError

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")


def parquet(columns, **features):
    metadata = {"huggingface": json.dumps({"info": {"features": features}})} if features else None
    pq.write_table(pa.table(columns, metadata=metadata), file := io.BytesIO())
    return file.getvalue()


def classes(*names):
    return {"_type": "ClassLabel", "names": names}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_class_numbers_become_names(read, pack):
    content = parquet({"text": ["a", "b"], "label": [1, 0]}, label=classes("neg", "pos"))
    dataset = read(pack(content))
    assert dataset.rows == [LabelledText("a", ("pos",)), LabelledText("b", ("neg",))]
    assert dataset.format == "parquet"


TAGS = classes("O", "B-PER")


@pytest.mark.parametrize(
    "feature", [{"_type": "Sequence", "feature": TAGS}, {"_type": "List", "feature": TAGS}, [TAGS]]
)
def test_sequences_of_classes_are_named(read, feature):
    columns = {"tokens": [["Nora", "left"]], "pos_tags": [[7, 8]], "ner_tags": [[1, 0]]}
    expected = TaggedSentence(("Nora", "left"), ("B-PER", "O"))
    assert read(parquet(columns, ner_tags=feature), "tagged").rows == [expected]


def test_classes_inside_spans_are_named(read):
    columns = {"text": ["Nora left"], "spans": [[{"start": 0, "end": 4, "label": 0}]]}
    content = parquet(columns, spans=[{"label": classes("PER")}])
    assert read(content, "tagged").rows[0].tags == ("B-PER", "O")


def test_a_hidden_label_is_no_class(refusal):
    content = parquet({"text": ["a", "b"], "label": [0, -1]}, label=classes("neg", "pos"))
    assert "row 2: the label is missing" in refusal(content)


def test_other_types_become_metadata(read):
    at = pa.array([1_714_521_600_000_000_001], pa.timestamp("ns"))
    columns = {"id": [7], "text": [b"a"], "at": at, "price": [Decimal("1.50")], "x": [float("nan")]}
    metadata = {"at": "2024-05-01T00:00:00", "price": 1.5, "x": None}
    assert read(parquet(columns), "documents").rows == [Document("7", "a", metadata)]


def test_the_size_limit_counts_repeated_values(read):
    content = parquet({"text": ["a" * 1000] * 1000})
    assert len(content) < 10_000
    with pytest.raises(TooLargeError):
        read(content, "text", max_bytes=100_000)


def test_damage_and_a_missing_package_are_explained(refusal, monkeypatch):
    content = parquet({"text": ["a"]})
    assert "not readable as Parquet" in refusal(content[:-20], "text")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert ".[parquet]" in refusal(content, "text")
