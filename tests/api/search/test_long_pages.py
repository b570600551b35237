"""A page of long texts ends early, and the next one goes on from there."""

from app.services.labelling import answering
from app.services.search import documents
from tests.api.search.collection import Collection
from tests.samples import reviews
from tests.support import ok, upload


def pages(client, url):
    found, params = [], {"limit": 1000, "cursor": ""}
    while params["cursor"] is not None:
        page = ok(client.get(url, params=params))
        found.append([item["text"] for item in page["items"]])
        params["cursor"] = page["next_cursor"]
    return found


def test_pages_of_documents(database_client, monkeypatch):
    shelf, texts = Collection(database_client), [row["text"] for row in reviews()]
    shelf.add({f"{number:02}": text for number, text in enumerate(texts)})
    assert pages(database_client, f"{shelf.url}/documents") == [texts]
    monkeypatch.setattr(documents, "_PAGE_CHARACTERS", 100)
    assert pages(database_client, f"{shelf.url}/documents") == [
        texts[:10],
        texts[10:20],
        texts[20:],
    ]


def test_pages_of_labels(client, monkeypatch):
    texts = ["lovely lamp", "awful clock", "a sturdy kettle that fills a page", "flimsy kite"]
    body = {"dataset": upload(client, "text", "\n".join(texts)), "labels": ["good", "bad"]}
    url = f"/v1/labelling/projects/{ok(client.post('/v1/labelling/projects', json=body))['id']}"
    labels = [{"id": number, "label": "good"} for number in range(len(texts))]
    ok(client.post(f"{url}/labels", json={"documents": labels}))
    monkeypatch.setattr(answering, "_PAGE_CHARACTERS", 25)
    assert pages(client, f"{url}/labels") == [texts[:2], texts[2:3], texts[3:]]
