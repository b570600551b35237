import csv
import io
import json

import openpyxl
import pytest

from tests.support import finished, ok, problem, results, serve_in_thread, succeeded, upload

TEXTS = [f"Café {number} isn't open." for number in range(7)]


def output(client, result):
    response = client.get(result["output"])
    assert response.status_code == 200
    return [json.loads(line) for line in response.content.splitlines()]


def test_output_is_in_order_and_equals_the_operation(database_client):
    client = database_client
    documents = [{"id": f"d{number}", "text": text} for number, text in enumerate(TEXTS)]
    body = {"operation": "tokenize", "options": {"offset_unit": "utf8"}, "shard_rows": 2}
    response = client.post(
        "/v1/bulk", json={**body, "dataset": upload(client, "documents", documents)}
    )
    result = succeeded(client, response)

    assert (result["model"], result["rows"]) == ("en-tokenizer@1", 7)
    expected = results(client, "tokenize", texts=TEXTS, offset_unit="utf8")
    assert output(client, result) == [
        {"row": row, "id": f"d{row}", **each} for row, each in enumerate(expected)
    ]
    assert ok(client.get("/v1/jobs"))["items"][0]["kind"] == "bulk"
    ok(client.post("/v1/artifacts/collect"))
    assert len(output(client, result)) == 7
    ok(client.delete(result["output"]))
    assert problem(client.get(result["output"]), 404)["code"] == "output_not_found"


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"operation": "guess"}, "sentiment"),
        ({"operation": "tokenize", "options": {"stemm": True}}, "options.stemm"),
        ({"operation": "similarity"}, "pairs"),
        ({"operation": "classify"}, "model"),
    ],
)
def test_a_faulty_request_is_refused_at_once(client, fields, named):
    body = {"dataset": upload(client, "text", "\n".join(TEXTS)), **fields}
    assert named in problem(client.post("/v1/bulk", json=body), 422)["detail"]


def test_a_bad_row_costs_only_itself_and_a_failed_shard_fails_the_job(new_installation):
    settings = new_installation(max_text_chars=20)
    with serve_in_thread(settings) as client:
        dataset = upload(client, "text", f"short\n{'long ' * 9}\nshort too\n")
        body = {"operation": "tokenize", "dataset": dataset}
        lines = output(client, succeeded(client, client.post("/v1/bulk", json=body)))
        assert [line.get("error", {}).get("code") for line in lines] == [
            None,
            "text_too_long",
            None,
        ]

        digest = ok(client.get(f"/v1/datasets/{dataset}"))["digest"]
        (settings.data_dir / "artifacts" / digest).write_text("damaged")
        job = finished(client, client.post("/v1/bulk", json={**body, "shard_rows": 1}))
        assert (job["status"], job["error"]["code"]) == ("failed", "damaged_artifact")
        assert problem(client.get(f"/v1/bulk/{job['id']}/output"), 409)["code"] == "no_output"
        ok(client.delete(f"/v1/datasets/{dataset}"))


def test_cancelling_cancels_every_shard(new_installation):
    with serve_in_thread(new_installation(job_slots=0)) as client:
        body = {"operation": "embed", "dataset": upload(client, "text", "a\nb\n"), "shard_rows": 1}
        job = ok(client.post("/v1/bulk", json=body))
        assert 'syntagma_jobs{status="queued"} 2.0' in client.get("/metrics").text
        ok(client.post(f"/v1/jobs/{job['id']}/cancel"))
        assert 'syntagma_jobs{status="cancelled"} 3.0' in client.get("/metrics").text


def test_shards_number_their_rows_through_and_pin_every_model(client):
    dataset = upload(client, "text", "\n".join(TEXTS[:2]))
    body = {"operation": "parse/conllu", "dataset": dataset, "shard_rows": 1}
    first, twin = (succeeded(client, client.post("/v1/bulk", json=body)) for _ in range(2))
    ok(client.delete(twin["output"]))

    problem(client.get(twin["output"]), 404)
    assert "# newdoc id = 2" in output(client, first)[1]["conllu"]
    job = finished(client, client.post("/v1/bulk", json={**body, "operation": "sentiment"}))
    assert job["request"]["options"] == {"tokenizer": "en-tokenizer@1"}


@pytest.mark.parametrize(
    ("options", "field"), [({"measure": "resnik"}, "measure"), ({"pos": "noun"}, "pos")]
)
def test_an_option_that_the_model_cannot_follow_fails_the_job(client, options, field):
    body = {"operation": "words/neighbors", "dataset": upload(client, "text", "kite\nbird\n")}
    job = finished(client, client.post("/v1/bulk", json={**body, "options": options}))
    assert job["status"] == "failed"
    assert job["error"]["detail"].startswith(f"{field}:")


def test_the_output_is_offered_as_a_table(database_client):
    client = database_client
    content = "Ticket ID,Review,Zip\n7,I love it,007\n8,=1+1,010\n9,,011\n"
    dataset = upload(client, "documents", content, "a.csv", id_column="Ticket ID")
    body = {"operation": "sentiment", "dataset": dataset, "shard_rows": 2}
    url = succeeded(client, client.post("/v1/bulk", json=body))["output"]

    def download(file_format):
        response = client.get(url, params={"format": file_format})
        assert response.headers["content-disposition"].endswith(f'.{file_format}"')
        return response.content

    rows = list(csv.reader(io.StringIO(download("csv").decode())))
    assert [row[:4] for row in rows] == [
        ["Ticket ID", "Review", "Zip", "sentiment_label"],
        ["7", "I love it", "007", "positive"],
        ["8", "'=1+1", "010", rows[2][3]],
        ["9", "", "011", ""],
    ]
    cell = openpyxl.load_workbook(io.BytesIO(download("xlsx"))).active["B3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert download("tsv").startswith(b"Ticket ID\tReview\t")
    ok(client.delete(f"/v1/datasets/{dataset}"))
    first = json.loads(download("jsonl").splitlines()[0])
    assert list(first.items())[:3] == [("row", 0), ("id", "7"), ("sentiment_label", "positive")]
    problem(client.get(url, params={"format": "xls"}), 422)
