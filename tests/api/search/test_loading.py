"""Loading files that have no ids: none overwrites a document, and none is added twice."""

import gzip
import io
import tarfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import insert

from app.services.backend import Backend
from app.services.jobs.queue import get_job
from app.services.jobs.run import JobRun
from app.services.search.loading import run_load
from app.storage.jobs import JobStatus
from app.storage.records import new_id
from app.storage.tables.registry import jobs
from tests.api.search.collection import Collection
from tests.archives import zipped
from tests.conftest import DATABASES
from tests.support import finished, ok, problem, serve_in_thread, succeeded, upload

FIRST = ["red kite", "blue lake", "green barn"]
SECOND = ["old bridge", "tall tower"]


@pytest.fixture(scope="module", params=DATABASES)
def installation(request, new_installation):
    settings = new_installation(request.param, job_slots=2)
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        yield client, backend


@pytest.fixture
def shelf(installation):
    return Collection(installation[0])


@pytest.fixture
def backend(installation):
    return installation[1]


def table(texts):
    return "text,shelf\n" + "".join(f"{text},b\n" for text in texts)


def dataset_of(shelf, texts):
    return upload(shelf.client, "documents", table(texts))


def load(shelf, dataset):
    return succeeded(shelf.client, shelf.post("load", dataset=dataset))


def counts(result):
    return result["added"], result["replaced"]


def contents(shelf):
    page = ok(shelf.client.get(f"{shelf.url}/documents", params={"limit": 1000}))
    return {document["id"]: document["text"] for document in page["items"]}


def numbered(texts, prefix=""):
    return {f"{prefix}{number}": text for number, text in enumerate(texts, 1)}


def test_a_second_file_adds_its_rows_and_a_repeat_adds_nothing(shelf):
    first, second = dataset_of(shelf, FIRST), dataset_of(shelf, SECOND)
    result = load(shelf, first)
    assert (*counts(result), result["id_prefix"], result["warnings"]) == (3, 0, None, [])
    result = load(shelf, second)
    assert counts(result) == (2, 0)
    assert result["id_prefix"] in result["warnings"][0]
    expected = numbered(FIRST) | numbered(SECOND, result["id_prefix"])
    assert contents(shelf) == expected

    assert counts(load(shelf, first)) == (0, 3)
    ok(shelf.client.delete(f"/v1/datasets/{second}"))
    uploaded_again = upload(shelf.client, "documents", gzip.compress(table(SECOND).encode()))
    assert counts(load(shelf, uploaded_again)) == (0, 2)
    assert contents(shelf) == expected

    judged = [
        {"text": "lake", "relevant": {"2": 1}},
        {"text": "tower", "relevant": {f"{result['id_prefix']}2": 1}},
    ]
    assert ok(shelf.post("evaluate", queries=judged, mode="keyword"))["metrics"]["mrr"] == 1


@pytest.mark.parametrize(
    "content", ["red kite\n\nold bridge\n", '"red kite"\n"old bridge"\n', table(["red kite", "x"])]
)
def test_a_file_of_any_format_adds_even_the_rows_that_it_shares(shelf, content):
    load(shelf, dataset_of(shelf, FIRST))
    assert counts(load(shelf, upload(shelf.client, "documents", content))) == (2, 0)
    assert numbered(FIRST).items() < contents(shelf).items()


def test_row_numbers_give_way_to_ids_that_the_user_chose(shelf):
    assert counts(shelf.add({"2": "my own"})) == (1, 0)
    dataset = dataset_of(shelf, FIRST)
    moved = f"{load(shelf, dataset)['id_prefix']}2"
    expected = {"1": "red kite", "2": "my own", "3": "green barn", moved: "blue lake"}
    assert contents(shelf) == expected

    ok(shelf.delete(moved))
    assert counts(load(shelf, dataset)) == (1, 2)
    assert contents(shelf) == expected


def test_a_chosen_id_replaces_a_numbered_row_and_outlasts_a_repeat(shelf):
    dataset = dataset_of(shelf, FIRST)
    load(shelf, dataset)
    rows = [{"id": 2, "text": "my own"}, {"id": "new", "text": "more"}]
    result = load(shelf, upload(shelf.client, "documents", rows))
    assert counts(result) == (1, 1)
    assert result["warnings"][0].startswith("1 of the documents replaced a different one")

    result = load(shelf, dataset)
    assert counts(result) == (0, 2)
    assert "changed after" in result["warnings"][0]
    assert contents(shelf) == numbered(FIRST) | {"2": "my own", "new": "more"}


def test_numbers_are_free_after_a_failed_load_and_in_an_emptied_collection(shelf):
    spoilt = upload(shelf.client, "documents", [{"text": "a", "x" * 300: 1}])
    assert finished(shelf.client, shelf.post("load", dataset=spoilt))["status"] == "failed"
    first = dataset_of(shelf, FIRST)
    load(shelf, first)
    for number in "123":
        ok(shelf.delete(number))
    load(shelf, dataset_of(shelf, SECOND))
    assert contents(shelf) == numbered(SECOND)
    assert counts(load(shelf, first)) == (3, 0)
    assert sorted(contents(shelf).values()) == sorted(FIRST + SECOND)


def test_loads_are_remembered_through_a_reindex_but_not_a_deletion(shelf):
    first, second = dataset_of(shelf, FIRST), dataset_of(shelf, SECOND)
    load(shelf, first)
    load(shelf, second)
    succeeded(shelf.client, shelf.post("reindex", language="none"))
    assert counts(load(shelf, second)) == (0, 2)

    ok(shelf.client.delete(shelf.url))
    shelf = Collection(shelf.client, shelf.name)
    load(shelf, second)
    assert contents(shelf) == numbered(SECOND)


def test_loads_at_the_same_time_add_each_row_once(shelf):
    files = [[f"file {file} row {row}" for row in range(40)] for file in range(3)]
    datasets = [dataset_of(shelf, texts) for texts in files] * 2
    with ThreadPoolExecutor(len(datasets)) as pool:
        results = list(pool.map(lambda dataset: load(shelf, dataset), datasets))
    assert sum(result["added"] for result in results) == 120
    assert sorted(contents(shelf).values()) == sorted(text for file in files for text in file)


def test_a_second_attempt_counts_what_the_first_added(shelf, backend, tmp_path):
    load(shelf, dataset_of(shelf, FIRST))
    job = finished(shelf.client, shelf.post("load", dataset=dataset_of(shelf, SECOND)))
    for number in "12":
        ok(shelf.delete(job["result"]["id_prefix"] + number))
    run = JobRun(backend, get_job(backend, job["id"]), lambda share, step: None, tmp_path)
    run_load(run)
    assert counts(run_load(run)(None)) == (2, 0)
    assert shelf.describe()["documents"] == 5


@pytest.mark.parametrize("datasets_were_deleted", [False, True])
def test_rows_that_release_0_1_0_overwrote_come_back(shelf, backend, datasets_were_deleted):
    for texts in FIRST, SECOND:
        # All that a load by that release left: the documents, and a job with these fields.
        dataset = dataset_of(shelf, texts)
        shelf.add(numbered(texts), shelf="b")
        created_at = shelf.describe()["created_at"]
        request = {"collection": shelf.name, "created_at": created_at, "dataset": dataset}
        job = {"id": new_id("job"), "kind": "load", "subject": shelf.name, "request": request}
        with backend.database.write() as connection:
            connection.execute(insert(jobs).values(**job, status=JobStatus.SUCCEEDED))
        if datasets_were_deleted:
            ok(shelf.client.delete(f"/v1/datasets/{dataset}"))

    assert counts(load(shelf, dataset_of(shelf, SECOND))) == (0, 2)
    assert counts(load(shelf, dataset_of(shelf, FIRST))) == (2, 1)
    assert counts(load(shelf, dataset_of(shelf, FIRST))) == (0, 3)
    assert counts(load(shelf, dataset_of(shelf, ["new moon"]))) == (1, 0)
    assert sorted(contents(shelf).values()) == sorted([*FIRST, *SECOND, "new moon"])


def tarred(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


TWO_FILES = {"a.csv": table(FIRST).encode(), "b.csv": table(SECOND).encode()}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,text\n2,red kite\n,blue lake\n", "id is missing"),
        ('{"text": "red kite"}\n{"id": 1, "text": "blue lake"}\n', "id is missing"),
        (zipped(TWO_FILES), "zip archive"),
        (tarred(TWO_FILES), "tar archive"),
    ],
    ids=["csv", "jsonl", "zip", "tar"],
)
def test_files_whose_rows_could_collide_among_themselves_are_refused(client, content, cause):
    form = {"kind": "documents"}
    response = client.post("/v1/datasets", files={"file": ("data", content)}, data=form)
    assert cause in problem(response, 422)["detail"]
