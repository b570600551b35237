"""Indexes follow the database through other processes, restarts, damage and reindexing."""

import random as randomness
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

from app.services.admin.startup import start_backend
from app.services.backend import Backend
from app.services.jobs.queue import cancel_job
from app.services.jobs.run import JobRun
from app.services.registry.models import delete_model, register
from app.services.search.collections import create_collection, delete_collection, get_collection
from app.services.search.contents import encode_documents
from app.services.search.documents import delete_document, upsert_documents
from app.services.search.purging import Purger, indexes_folder
from app.services.search.queries import SearchOptions, search
from app.services.search.reindexing import run_reindex, submit_reindex
from app.storage import collections, documents
from app.storage.artifacts import Draft
from app.storage.jobs import claim_job
from app.storage.versions import Origin, VersionContent
from syntagma.bundled import load_bundled
from syntagma.core.algorithm import ignore_progress
from syntagma.core.artifact import FORMAT_VERSION, Artifact
from syntagma.core.corpus import Document
from syntagma.core.errors import ConflictError
from syntagma.tasks.search.segment import Segment
from syntagma.tasks.similarity.wordllama import wordllama_artifact
from tests.api.search.collection import Collection
from tests.support import ServerProcess, ok, serve_in_thread, succeeded, wait_until
from tests.tasks.search import twin


def add(backend, **texts):
    upsert_documents(backend, "notes", [Document(*item) for item in texts.items()])


def found(backend, query, **options):
    (result,) = search(backend, "notes", [query], SearchOptions(**options)).results
    return [hit["id"] for hit in result["hits"]]


def many(word, count=1200):
    return {f"{word}{number}": f"{word} {number}" for number in range(count)}


def started(settings):
    backend = start_backend(settings)
    create_collection(backend, "notes")
    return closing(backend)


def rows_stored(backend):
    with backend.database.read() as connection:
        return connection.exec_driver_sql("SELECT count(*) FROM documents").scalar()


def check_against_twin(shelf, state, random):
    query, conditions, k = twin.random_text(random) or "kite", twin.random_filter(random), 8
    texts = {name: document["text"] for name, document in state.items()}
    vectors = load_bundled("en-encoder").encode([query, *texts.values()])
    cosines = dict(zip(texts, vectors[1:] @ vectors[0], strict=True))
    passing = {name for name in state if twin.passes(state[name]["metadata"], conditions)}
    by_words = twin.bm25f({name: [text] for name, text in texts.items()}, query)
    for mode, scores in ("keyword", by_words), ("semantic", cosines):
        hits = shelf.hits(query, mode=mode, k=k, filter=conditions)
        expected = {name: score for name, score in scores.items() if name in passing}
        twin.assert_best([(hit["id"], hit["score"]) for hit in hits], expected, k)
        assert all(state[hit["id"]].items() <= hit.items() for hit in hits)


def test_two_processes_agree_with_brute_force(new_installation, database):
    settings, random, state = new_installation(database), randomness.Random(7), {}
    with serve_in_thread(settings) as here, ServerProcess(settings) as there:
        shelves = [Collection(client, "notes") for client in (here, there.client)]
        for step in range(90):
            writer = random.choice(shelves)
            if step == 60:
                ok(writer.client.delete(writer.url))
                Collection(writer.client, "notes")
                state.clear()
            elif state and random.random() < 0.3:
                ok(writer.delete(state.pop(random.choice(sorted(state)))["id"]))
            else:
                for name in (names := random.sample(range(400), random.choice([1, 2, 5, 250]))):
                    text, metadata = twin.random_text(random), twin.random_metadata(random)
                    state[str(name)] = {"id": str(name), "text": text, "metadata": metadata}
                ok(writer.post("documents", documents=[state[str(name)] for name in names]))
            if random.random() < 0.5:
                check_against_twin(random.choice(shelves), state, random)
                assert shelves[0].hits("red kite") == shelves[1].hits("red kite")
        there.kill()
        succeeded(here, shelves[0].post("reindex", language="none"))
        check_against_twin(shelves[0], state, random)
        assert shelves[0].describe()["documents"] == len(state)


def test_postgres_transactions_that_finish_out_of_order_lose_nothing(new_installation):
    with started(new_installation("postgres")) as backend, ThreadPoolExecutor() as pool:
        notes = get_collection(backend, "notes")

        def write(connection, name):
            contents = encode_documents(load_bundled("en-encoder"), [Document(name, "kite")])
            documents.write(connection, collections.refresh(connection, notes, lock=True), contents)

        def a_writer_waits():
            with backend.database.read() as connection:
                waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
                return connection.exec_driver_sql(
                    f"{waiting} AND datname = current_database()"
                ).scalar()

        with backend.database.write() as slow:
            slow.exec_driver_sql("SELECT pg_current_xact_id()")
            add(backend, overtakes="kite")
            assert found(backend, "kite") == ["overtakes"]
            write(slow, "slow")
            follower = pool.submit(add, backend, follows="kite")
            wait_until(lambda: follower.done() or a_writer_waits())
            assert found(backend, "kite") == ["overtakes"]
        follower.result()
        assert found(backend, "kite") == ["overtakes", "slow", "follows"]


def test_searches_see_whole_batches_while_others_write(new_installation, database):
    settings = new_installation(database)
    with started(settings) as one, closing(Backend.open(settings)) as other:
        add(one, a="round 0", b="round 0")

        def write(backend):
            for number in range(25):
                add(backend, a=f"round {number}", b=f"round {number}")

        with ThreadPoolExecutor() as pool:
            writers = [pool.submit(write, backend) for backend in (one, other)]
            while not all(writer.done() for writer in writers):
                for result in search(one, "notes", ["round"] * 2, SearchOptions()).results:
                    first, second = result["hits"]
                    assert first["text"] == second["text"]
        assert [writer.result() for writer in writers] == [None, None]


def test_an_index_is_reopened_or_else_rebuilt(new_installation, monkeypatch):
    settings = new_installation()
    with started(settings) as backend:
        add(backend, **many("kite"))
        delete_document(backend, "notes", "kite7")
        expected, folder = found(backend, "kite 7 8"), indexes_folder(backend)
    assert expected[0] == "kite8"

    def builds_on_restart():
        builds, build = [], Segment.build
        with monkeypatch.context() as patch, closing(Backend.open(settings)) as backend:
            patch.setattr(Segment, "build", lambda *given: builds.append(1) or build(*given))
            assert found(backend, "kite 7 8") == expected
        return len(builds)

    assert builds_on_restart() == 0
    next(folder.glob("*/*.segment")).write_bytes(b"damaged")
    assert [builds_on_restart(), builds_on_restart()] == [1, 0]
    shutil.rmtree(folder)
    assert [builds_on_restart(), builds_on_restart()] == [1, 0]
    shutil.rmtree(folder)
    folder.write_text("nothing can be saved here")
    assert builds_on_restart() == 1


def test_an_index_ahead_of_a_restored_database_is_dropped(new_installation):
    settings = new_installation()
    file = settings.data_dir / "syntagma.db"
    with started(settings):
        pass
    backup = file.read_bytes()
    with started(settings) as backend:
        add(backend, **many("kite"))
    file.write_bytes(backup)
    with started(settings) as backend:
        add(backend, **many("barn", 1300))
        assert found(backend, "kite", mode="keyword") == []
        assert found(backend, "barn 5")[0] == "barn5"


def register_narrow_encoder(backend):
    source, path = wordllama_artifact(), backend.settings.data_dir / "narrow"
    vectors = source.array("vectors", np.float16, (None, None))[:, :64]
    tokenizer = source.array("tokenizer", np.uint8, (None,))
    Artifact({}, {"vectors": vectors, "tokenizer": tokenizer}).write(path)
    draft = Draft.of(path)
    content = VersionContent(
        task="encoder",
        algorithm="static",
        artifact_digest=draft.digest,
        artifact_bytes=draft.size,
        format_version=FORMAT_VERSION,
    )
    with backend.database.write_registry() as connection:
        backend.artifacts.put(draft)
        register(connection, "narrow", content, Origin.IMPORTED, None)


def run_until_commit(backend, model):
    job = submit_reindex(backend, "notes", model, None)
    with backend.database.write() as connection:
        job = claim_job(connection, job)
    return job, run_reindex(JobRun(backend, job, ignore_progress, backend.settings.data_dir))


def test_a_collection_moves_to_another_encoder_while_in_use(new_installation, database):
    with started(new_installation(database)) as backend:
        register_narrow_encoder(backend)
        add(backend, **many("kite"))
        abandoned, _ = run_until_commit(backend, "narrow")
        cancel_job(backend, abandoned.id)
        job, commit = run_until_commit(backend, "narrow")

        add(backend, late="a violin", kite1="a lake")
        delete_document(backend, "notes", "kite2")
        backend.shared(Purger).purge()
        assert search(backend, "notes", ["kite"], SearchOptions()).model == "en-encoder@1"
        with backend.database.write_registry() as connection:
            assert commit(connection)["documents"] == 1200
        cancel_job(backend, job.id)

        assert search(backend, "notes", ["kite"], SearchOptions()).model == "narrow@1"
        assert found(backend, "violin", mode="semantic")[0] == "late"
        assert found(backend, "lake 2", mode="keyword") == ["kite1"]
        assert rows_stored(backend) == 1201
        with pytest.raises(ConflictError, match="collection notes"):
            delete_model(backend, "narrow")
        delete_collection(backend, "notes")
        delete_model(backend, "narrow")
        assert (rows_stored(backend), list(indexes_folder(backend).iterdir())) == (0, [])
