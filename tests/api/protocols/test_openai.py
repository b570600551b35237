"""OpenAI's own client, and LangChain's on top of it."""

import numpy as np
import pytest

from tests.support import ok, problem, results

openai = pytest.importorskip("openai")

TEXTS = ["A kite rose.", "Tea 🍵 helps", "a\0b"]


@pytest.fixture
def embed(url):
    with openai.OpenAI(base_url=f"{url}/v1", api_key="none", max_retries=0) as theirs:
        yield lambda **fields: theirs.embeddings.create(**{"model": "en-encoder", **fields})


def our_vectors(client, texts):
    return np.array([own["vector"] for own in results(client, "embed", texts=texts)])


@pytest.mark.parametrize("fields", [{}, {"encoding_format": "float", "user": "ito"}])
def test_the_vectors_are_those_of_embed(client, embed, fields):
    reply = embed(input=TEXTS, **fields)
    assert np.array_equal([own.embedding for own in reply.data], our_vectors(client, TEXTS))
    assert [(own.object, own.index) for own in reply.data] == [("embedding", n) for n in range(3)]
    assert (reply.object, reply.model, reply.usage.total_tokens) == ("list", "en-encoder@1", 8)
    assert embed(input=TEXTS[0], **fields).data[0].embedding == reply.data[0].embedding


def test_floats_are_the_default_on_the_wire(client):
    reply = ok(client.post("/v1/embeddings", json={"input": "kite"}))
    assert [reply["data"][0]["embedding"]] == our_vectors(client, ["kite"]).tolist()


def test_fewer_dimensions_have_unit_length(client, embed):
    start = our_vectors(client, ["kite"])[0, :64]
    assert np.allclose(
        embed(input="kite", dimensions=64).data[0].embedding, start / np.linalg.norm(start)
    )


def test_indexes_run_on_through_a_request_that_is_done_in_pieces(embed):
    reply = embed(input=[f"kite {n} " * 5000 for n in range(12)], dimensions=2)
    assert [own.index for own in reply.data] == [*range(12)]


@pytest.mark.parametrize(
    ("fields", "status", "param", "named"),
    [
        ({"input": [1, 2]}, 422, "input", "check_embedding_ctx_length=False"),
        ({"input": [[1, 2], [3]]}, 422, "input", "token ids"),
        ({"input": ["a", ""]}, 422, "input", "input[1]"),
        ({"input": []}, 422, "input", "at least 1"),
        ({"input": ["a"] * 1001}, 413, "input", "SYNTAGMA_MAX_TEXTS"),
        ({"input": "a", "dimensions": 1536}, 422, "dimensions", "only 256"),
        ({"input": "a", "model": "text-embedding-3-small"}, 404, None, "is en-encoder"),
    ],
)
def test_the_client_shows_an_error_s_cause(embed, fields, status, param, named):
    with pytest.raises(openai.APIStatusError) as raised:
        embed(**fields)
    error = raised.value
    assert (error.status_code, error.param, error.type) == (status, param, "invalid_request_error")
    assert named in error.body["message"]
    assert problem(error.response, status)["code"] == error.code


def test_langchain(client, url):
    langchain = pytest.importorskip("langchain_openai")
    embeddings = langchain.OpenAIEmbeddings(
        model="en-encoder", base_url=f"{url}/v1", api_key="none", check_embedding_ctx_length=False
    )
    expected = our_vectors(client, TEXTS)
    assert np.array_equal(embeddings.embed_documents(TEXTS), expected)
    assert np.array_equal(embeddings.embed_query(TEXTS[0]), expected[0])
