import gzip

import pytest

from tests.samples import reviews
from tests.support import ok, problem, serve_in_thread, upload

CLEAN = "text,label\nCafé was good,pos\nBad tea,neg\n"


def post(client, content, filename="data.csv", **form):
    return client.post(
        "/v1/datasets", files={"file": (filename, content)}, data={"kind": "labelled", **form}
    )


def test_upload_inspect_and_delete(database_client):
    response = post(database_client, CLEAN)
    dataset = ok(response)

    assert response.status_code == 201
    assert (dataset["rows"], dataset["labels"]) == (2, {"pos": 1, "neg": 1})
    assert dataset["preview"][0] == {"text": "Café was good", "label": "pos"}
    url = f"/v1/datasets/{dataset['id']}"
    assert ok(database_client.get(url)) == dataset
    assert ok(database_client.get("/v1/datasets"))["items"][0] == dataset
    ok(database_client.delete(url))
    assert problem(database_client.get(url), 404)["code"] == "dataset_not_found"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode()),
        "Survey\r\n\r\n Review ;Sentiment\r\nCafé was good;pos\r\nBad tea;neg\r\n".encode("cp1252"),
        "__label__pos Café was good\n__label__neg Bad tea\n",
    ],
    ids=["utf16", "gzip", "spreadsheet", "fasttext"],
)
def test_the_digest_does_not_depend_on_how_a_file_was_saved(client, content):
    assert ok(post(client, content, "export"))["digest"] == ok(post(client, CLEAN))["digest"]


def test_overrides_settle_the_columns(client):
    content = "left,right\nfine day,a\nwet day,b\n"
    dataset = ok(post(client, content, text_column="left", label_column="right"))
    assert dataset["preview"][1] == {"text": "wet day", "label": "b"}
    assert "colum" in problem(post(client, content, colum="x"), 422)["detail"]


def test_pages_follow_one_another(database_client):
    ids = [upload(database_client, "labelled", reviews()) for _ in range(3)]
    first = ok(database_client.get("/v1/datasets", params={"limit": 2}))
    second = ok(database_client.get("/v1/datasets", params={"cursor": first["next_cursor"]}))
    assert [item["id"] for item in first["items"] + second["items"]][:3] == ids[::-1]


def test_failed_and_deleted_uploads_leave_nothing(new_installation, database):
    settings = new_installation(database, max_upload_bytes=100_000)

    def files():
        return [*(settings.data_dir / "artifacts").iterdir(), *settings.data_dir.glob("scratch/*")]

    with serve_in_thread(settings) as client:
        before = files()
        assert "3" in problem(post(client, "text,label\na,b\nc\0,d\n"), 422)["detail"]
        problem(post(client, gzip.compress(CLEAN.encode() + b"more tea,neg\n" * 50_000)), 413)
        assert ok(client.get("/v1/datasets"))["items"] == []

        first, twin = (upload(client, "labelled", CLEAN) for _ in range(2))
        ok(client.delete(f"/v1/datasets/{first}"))
        assert len(files()) == len(before) + 1
        ok(client.delete(f"/v1/datasets/{twin}"))
        assert sorted(files()) == sorted(before)


def test_statistics_of_text_and_of_a_treebank(client):
    text = upload(client, "text", "red kite, red barn\nred lake\n")
    described = ok(client.get(f"/v1/datasets/{text}/statistics", params={"top": 1}))
    assert (described["tokenizer"], described["treebank"]) == ("en-tokenizer@1", None)
    assert [(each["word"], each["count"]) for each in described["text"]["frequencies"]] == [
        ("red", 3)
    ]

    crossing = "".join(
        f"{number}\tw\tw\tX\t_\t_\t{head}\t{'dep' if head else 'root'}\t_\t_\n"
        for number, head in enumerate([2, 0, 1], 1)
    )
    treebank = upload(client, "treebank", crossing, "a.conllu")
    assert ok(client.get(f"/v1/datasets/{treebank}/statistics"))["treebank"]["non_projective"] == 1
