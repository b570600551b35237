"""Uploading document files, and loading them into a collection."""

import gzip

import pytest

from app.services.data import extraction
from syntagma.formats.documents.file_types import FILE_TYPES, MARKDOWN
from tests.api.search.collection import Collection
from tests.archives import zipped
from tests.document_files import PICTURE, lines, pdf, saved, word
from tests.support import ok, problem, serve_in_thread, succeeded

MANUAL = pdf(lines("Fill it with water."), lines("Descale it with vinegar."), title="Kettle")
FILES = {
    "help/returns.md": "# Returns\nSend it back.\n## Refunds\nMoney arrives in five days.",
    "help/delivery.html": "<title>Delivery</title><nav>vinegar</nav><p>Parcels come by van.",
    "kettle.pdf": MANUAL,
    "leave.docx": saved(word(("Holidays", "Heading 1"), "Staff get twenty days.")),
    "notes.txt": "Two lines\nof notes",
}
SLOW = "[a](b) *c* " * 300_000


def send(client, name, content, **options):
    form = {"kind": "documents", **options}
    return client.post("/v1/datasets", files={"file": (name, content)}, data=form)


def load(shelf, files, **options):
    dataset = ok(send(shelf.client, "site.zip", zipped(files)))
    return succeeded(shelf.client, shelf.post("load", dataset=dataset["id"], **options))


def test_a_zip_is_loaded_searched_and_loaded_again(database_client):
    shelf = Collection(database_client)
    assert load(shelf, FILES)["added"] == 5

    def best(query):
        [hit] = shelf.hits(query, mode="keyword", passage=True, typos=False)
        passage = hit["passage"]
        return hit["id"], hit["metadata"]["title"], passage.get("page"), passage.get("heading")

    assert best("vinegar") == ("kettle.pdf", "Kettle", 2, None)
    assert best("money") == ("help/returns.md", "Returns", None, "Refunds")
    assert best("staff") == ("leave.docx", "Holidays", None, "Holidays")

    later = {**FILES, "notes.txt": "Fresh jottings", "kettle.pdf": MANUAL[:99], "new.md": "New"}
    del later["leave.docx"]
    result = load(shelf, later, prune=True)
    counts = [result[name] for name in ("added", "replaced", "unchanged", "removed")]
    assert counts == [1, 3, 2, 1]
    assert shelf.ids("staff", mode="keyword", typos=False) == []
    assert best("jottings")[:2] == ("notes.txt", "notes")
    assert best("vinegar")[0] == "kettle.pdf"

    result = load(shelf, {"new.md": "New"})
    assert (result["unchanged"], shelf.describe()["documents"]) == (1, 5)


def test_a_dataset_that_lost_faulty_rows_cannot_prune(client):
    rows = '{"id": "a", "text": "one"}\n{"id": "b", "text": \n{"id": "c", "text": "three"}\n'
    dataset = ok(send(client, "rows.jsonl", rows, skip_bad_rows=True))
    refusal = Collection(client).post("load", dataset=dataset["id"], prune=True)
    assert "faulty rows" in problem(refusal, 422)["detail"]


def test_rows_without_ids_cannot_prune(client):
    dataset = ok(send(client, "lines.txt", "a\nb\n"))
    refusal = Collection(client).post("load", dataset=dataset["id"], prune=True)
    assert "no ids" in problem(refusal, 422)["detail"]


@pytest.mark.parametrize(
    ("name", "content", "options", "file_format"),
    [
        ("help/a.md", "# One\n\ntwo\nthree", {}, "markdown"),
        ("download", gzip.compress(MANUAL), {}, "pdf"),
        ("download", FILES["leave.docx"], {}, "docx"),
        ("page.php", "<!-- x --><!DOCTYPE html>\n<p>a\n<p>b".encode("utf-16"), {}, "html"),
        ("a.txt", "one\ntwo", {"format": "whole_text"}, "whole_text"),
    ],
    ids=["markdown", "pdf", "docx", "html", "text"],
)
def test_a_file_is_one_document(client, name, content, options, file_format):
    dataset = ok(send(client, name, content, **options))
    assert (dataset["rows"], dataset["read_as"]["format"]) == (1, file_format)
    assert dataset["preview"][0]["id"] == name


@pytest.mark.parametrize(
    ("name", "options"), [("a.txt", {}), ("a.md", {"format": "text"}), ("a.md", {"kind": "text"})]
)
def test_lines_are_still_rows(client, name, options):
    assert ok(send(client, name, "# one\ntwo", **options))["rows"] == 2


def test_a_bad_file_is_refused_alone_and_reported_among_others(client):
    scan = pdf(PICTURE)
    assert problem(send(client, "scan.pdf", scan), 422)["code"] == "scanned_document"
    archive = zipped({"scan.pdf": scan, "long.txt": "a" * 1_000_001, "a.md": "Fine", "b.png": ""})
    dataset = ok(send(client, "all.zip", archive))
    assert [row["id"] for row in dataset["preview"]] == ["a.md"]
    assert list(dataset["read_as"]["unreadable"]) == ["long.txt", "scan.pdf"]
    assert "scan.pdf was left out: The PDF is scanned" in dataset["warnings"][1]
    strict = send(client, "all.zip", archive, skip_bad_rows="false")
    assert problem(strict, 422)["detail"].startswith("long.txt: ")


def test_a_file_that_takes_too_long_costs_only_itself(client, monkeypatch):
    check = extraction.CappedExtractor.__call__

    def call(self, data, *rest):
        monkeypatch.setattr(extraction, "FILE_MAX_SECONDS", 0.01 if len(data) > 100 else 60)
        return check(self, data, *rest)

    monkeypatch.setattr(extraction.CappedExtractor, "__call__", call)
    dataset = ok(send(client, "all.zip", zipped({"a.md": SLOW, "b.md": "Fine"})))
    assert [row["id"] for row in dataset["preview"]] == ["b.md"]
    assert "took over" in dataset["read_as"]["unreadable"]["a.md"]


def test_a_reader_that_crashes_is_reported(client, monkeypatch):
    unknown = MARKDOWN._replace(name="unknown to the child")
    assert unknown.name not in FILE_TYPES
    monkeypatch.setattr("syntagma.formats.documents.entries.type_by_name", lambda _: unknown)
    refusal = problem(send(client, "all.zip", zipped({"a.md": "Fine"})), 422)
    assert "a.md was left out: The reader crashed" in refusal["detail"]


@pytest.mark.parametrize(
    ("setting", "value", "code"),
    [("job_max_bytes", 60 * 2**20, "memory_limit"), ("job_max_seconds", 0.01, "time_limit")],
)
def test_the_caps_of_a_job_hold(new_installation, setting, value, code):
    with serve_in_thread(new_installation(**{setting: value})) as client:
        refusal = problem(send(client, "a.html", "<i></i>" * 2_000_000), 413)
    assert refusal["code"] == code
    assert f"SYNTAGMA_{setting.upper()}" in refusal["detail"]
