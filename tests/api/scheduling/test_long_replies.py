"""Long replies are made in pieces, and are the same as if they were made whole."""

import random
from dataclasses import dataclass

import orjson
import pytest

from app.api.scheduling import spool
from app.api.scheduling.supervision import UNLIMITED, Watch
from syntagma.bundled import load_bundled
from syntagma.core.work import PIECE_SIZE, batched
from syntagma.tasks.parsing.conllu_writer import write_document
from tests.support import ok, problem, results

PROSE = "Zoë can't stay 🙂 in Oslo. " * (PIECE_SIZE // 7)
ENDLESS = "é, " * PIECE_SIZE


@pytest.fixture
def written(monkeypatch):
    """The size of each piece that is spooled. Every spooled reply goes by way of the disk."""
    sizes, write = [], spool.Spool.write
    monkeypatch.setattr(spool, "_MEMORY_BYTES", 1000)
    monkeypatch.setattr(
        spool.Spool, "write", lambda own, data: sizes.append(len(data)) or write(own, data)
    )
    return sizes


def tokens_of(result):
    return [token for sentence in result["sentences"] for token in sentence["tokens"]]


@pytest.mark.parametrize("text", [PROSE, ENDLESS], ids=["prose", "one sentence"])
def test_tokens_and_their_scores(client, written, text):
    (whole,) = load_bundled("en-tokenizer").segment([text])
    short, long = results(client, "tokenize", texts=["Hi.", text], offset_unit="utf8")
    encoded = text.encode()
    assert [encoded[t["start"] : t["end"]].decode() for t in tokens_of(long)] == whole.words()
    assert [len(own["tokens"]) for own in long["sentences"]] == list(map(len, whole.sentences()))
    assert len(tokens_of(short)) == 2
    assert len(written) > 1

    written.clear()
    (scored,) = results(client, "lm/score", texts=[text], per_token=True)
    assert [token["text"] for token in scored["tokens"] if token["text"] != "</s>"] == whole.words()
    assert len(written) > 1


def test_parses_in_both_formats(client, written):
    (whole,) = load_bundled("en-parser").parse([PROSE])
    (result,) = results(client, "parse", texts=[PROSE])
    assert [t["head"] for t in tokens_of(result)] == [h for s in whole.sentences for h in s.heads]
    assert len(written) > 1
    response = client.post("/v1/parse/conllu", json={"texts": ["", PROSE]})
    assert response.text.partition("\n")[2] == write_document(whole, 2)
    assert int(response.headers["content-length"]) == len(response.content)


def test_many_inputs_keep_their_order_and_their_numbers(client, written):
    texts = [f"word{number} " * 100 for number in range(1000)]
    found = results(client, "tokenize", texts=texts)
    assert [tokens_of(result)[0]["text"] for result in found] == [t.split()[0] for t in texts]
    assert len(written) > 1
    response = client.post("/v1/parse/conllu", json={"texts": ["Hi." + " " * 100_000] * 4})
    numbers = [line[-1] for line in response.text.splitlines() if "newdoc" in line]
    assert numbers == ["1", "2", "3", "4"]


def test_a_fault_in_a_late_piece_is_still_an_error(client):
    pairs = [{"a": "a", "b": "b"}] * 5 + [{"a": "a" * 10_001, "b": ""}]
    assert (
        "pairs[5]"
        in problem(client.post("/v1/edit-distance", json={"pairs": pairs}), 413)["detail"]
    )


def test_hits_on_long_documents(client, written):
    documents = [{"id": str(n), "text": "kite " * n + "tea " * 100_000} for n in range(1, 5)]
    ok(client.put("/v1/collections/long-hits", json={}))
    ok(client.post("/v1/collections/long-hits/documents", json={"documents": documents}))
    found = results(client, "collections/long-hits/search", queries=["kite"] * 2, mode="keyword")
    for result in found:
        assert [{"id": h["id"], "text": h["text"]} for h in result["hits"]] == documents[::-1]
    assert len(written) > 2
    judged = [{"text": "kite", "relevant": {"3": 1}}] * 2
    scored = results(client, "collections/long-hits/evaluate", queries=judged, mode="keyword")
    assert [scores["mrr"] for scores in scored] == [0.5, 0.5]


@dataclass
class Reply:
    value: object


@pytest.mark.parametrize("seed", range(20))
def test_any_nesting_of_pieces_gives_the_json_of_the_whole(new_installation, seed):
    settings = new_installation()
    (settings.data_dir / "scratch").mkdir()
    watch = Watch(settings, 0, UNLIMITED)

    def build(rng, join, depth=4):
        kind = rng.randrange(3) if depth else 0
        if kind == 0:
            return rng.choice([None, 1.5, 'é"]', [], {}])
        items = [build(rng, join, depth - 1) for _ in range(rng.randrange(6))]
        if kind == 1:
            return {f"key{number}": item for number, item in enumerate(items)}
        return join(batched(items, rng.randint(1, 3)))

    whole = build(random.Random(seed), lambda pieces: [item for own in pieces for item in own])
    response = spool.json_response(Reply(build(random.Random(seed), watch.gather)))
    assert response.body == orjson.dumps({"value": whole})
