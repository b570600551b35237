from contextlib import closing

import pytest

from app.errors import ConflictError, InvalidInputError
from app.services.backend import Backend
from app.services.backup import back_up, restore
from app.services.registry.models import delete_model
from app.settings import Settings
from app.storage.snapshots import stored_tables
from tests.conftest import DATABASES
from tests.samples import train_reviews
from tests.support import ok, results, serve_in_thread

URLS = ["/v1/models", "/v1/models/shop", "/v1/datasets", "/v1/jobs", "/v1/collections"]


def state(client):
    search = client.post("/v1/collections/notes/search", json={"queries": ["kite"]})
    answers = results(client, "classify", model="shop", texts=["an awful lamp"])
    return [ok(search), answers, *(ok(client.get(url)) for url in URLS)]


@pytest.fixture(scope="module", params=DATABASES)
def saved(request, new_installation, tmp_path_factory):
    """A backup taken from a running server, and what that server answered."""
    settings, path = new_installation(request.param), tmp_path_factory.mktemp("backup") / "b.zip"
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        for model in reversed(ok(client.get("/v1/models"))["items"]):  # to keep the file small
            if model["task"] not in ("encoder", "tokenizer", "lm"):
                delete_model(backend, model["name"])
        delete_model(backend, "en-lm")
        train_reviews(client, "shop")
        ok(client.put("/v1/collections/notes", json={}))
        documents = [
            {"id": "a", "text": "red kite", "metadata": {"n": 1}},
            {"id": "b", "text": "barn"},
        ]
        ok(client.post("/v1/collections/notes/documents", json={"documents": documents}))
        back_up(backend, path)
        return path, state(client)


def test_a_backup_restores_into_either_database(saved, new_installation, database, tmp_path):
    path, expected = saved
    settings = Settings(data_dir=tmp_path, database_url=new_installation(database).database_url)
    with closing(Backend.open(settings)) as backend:
        restore(backend, path)
        with pytest.raises(ConflictError, match="not empty"):
            restore(backend, path)

    with serve_in_thread(settings) as client:
        assert state(client) == expected
        assert train_reviews(client, "shop") == "shop@2"


def test_a_damaged_backup_restores_nothing(saved, tmp_path):
    content = bytearray(saved[0].read_bytes())
    content[len(content) // 2] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(content)
    with closing(Backend.open(Settings(data_dir=tmp_path))) as backend:
        with pytest.raises(InvalidInputError, match="not a whole"):
            restore(backend, tmp_path / "damaged.zip")
        with backend.database.read() as connection:
            assert stored_tables(connection) == []
