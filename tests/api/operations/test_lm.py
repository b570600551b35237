import gzip

import pytest

from tests.support import evaluate, import_model, problem, results, succeeded, train, upload
from tests.tasks.lm.support import LAMPS


@pytest.fixture(scope="module")
def lamps(client):
    dataset = upload(client, "text", "\n".join(LAMPS))
    return train(client, "lm-lamps", "lm", "mle", dataset, order=2, pretokenized=True), dataset


def test_english_beats_its_shuffle_and_gibberish(client):
    texts = ["I don't know what to say.", "To know say what don't I.", "Qwv zzkx plfq wrrt gnx."]
    english, shuffled, gibberish = results(client, "lm/score", texts=texts)
    assert english["perplexity"] * 20 < shuffled["perplexity"] < gibberish["perplexity"]
    assert (english["token_count"], english["unknown_count"], gibberish["unknown_count"]) == (
        9,
        0,
        5,
    )
    assert "tokens" not in english


def test_typography_case_and_the_rest_of_the_batch_change_nothing(client):
    (alone,) = results(client, "lm/score", texts=["It's a café."])
    assert results(client, "lm/score", texts=["", "IT’S a cafe\u0301.", "x"])[1] == alone


def test_tokens_have_offsets_and_add_up(client):
    body = {"texts": [" Tea 🍵 helps. We left."], "per_token": True, "offset_unit": "utf16"}
    (result,) = results(client, "lm/score", **body)
    spans = [(token["text"], token["start"], token["end"]) for token in result["tokens"]]
    assert spans[2:6] == [("helps", 8, 13), (".", 13, 14), ("</s>", 14, 14), ("We", 15, 17)]
    assert len(spans) == result["token_count"]
    total = sum(token["log10_prob"] for token in result["tokens"])
    assert total == pytest.approx(result["log10_prob"])


def test_pretokenized_text_is_untouched(client):
    (result,) = results(client, "lm/score", texts=["The end. the end ."], pretokenized=True)
    assert (result["token_count"], result["unknown_count"]) == (6, 2)


def test_zero_probabilities_are_null_and_markers_can_be_left_out(client, lamps):
    body = {"model": lamps[0], "texts": ["lamp is", ""], "per_token": True}
    marked, blank = results(client, "lm/score", **body)
    assert (marked["log10_prob"], marked["perplexity"], blank["token_count"]) == (None, None, 1)
    assert [token["log10_prob"] for token in marked["tokens"]] == [None, 0, None]
    bare, blank = results(client, "lm/score", start_marker=False, end_marker=False, **body)
    assert 10 ** bare["log10_prob"] == pytest.approx(2 / 15)
    assert [token["order"] for token in bare["tokens"]] == [1, 2]
    assert (blank["log10_prob"], blank["perplexity"], blank["tokens"]) == (0, None, [])


def test_next_tokens_continue_the_last_sentence(client):
    (result,) = results(client, "lm/next", texts=["It works. Thank you very"], k=3)
    assert [len(result["candidates"]), result["candidates"][0]["token"]] == [3, "much"]
    (scored,) = results(client, "lm/score", texts=["Thank you very much"], per_token=True)
    expected = 10 ** scored["tokens"][3]["log10_prob"]
    assert result["candidates"][0]["probability"] == pytest.approx(expected, rel=1e-4)


def test_generation_is_seeded_and_capped(client, lamps):
    def generate(**body):
        return results(client, "lm/generate", texts=["", "The committee"], **body)[1]

    assert generate(seed=1) == results(client, "lm/generate", texts=["The committee"], seed=1)[0]
    assert generate(seed=1)["text"] != generate(seed=2)["text"]
    (cut,) = results(client, "lm/generate", model=lamps[0], texts=[""], temperature=0, max_tokens=2)
    assert (cut["text"], "max_tokens" in cut["warnings"][0]) == ("the lamp", True)
    response = client.post("/v1/lm/generate", json={"texts": [""] * 100, "max_tokens": 1000})
    assert "max_tokens" in problem(response, 413)["detail"]


def test_an_arpa_export_imports_and_evaluates_alike(client, lamps):
    model, dataset = lamps
    exported = client.get("/v1/models/lm-lamps/versions/1/export", params={"format": "arpa"})
    copy = succeeded(
        client, import_model(client, "lm-copy", gzip.compress(exported.content), "arpa")
    )
    (result,) = results(client, "lm/score", model=copy["model"], texts=LAMPS[:1])
    assert 10 ** result["log10_prob"] == pytest.approx(2 / 9)
    metrics = evaluate(client, copy["model"], dataset, baseline=model)["metrics"]
    assert metrics["perplexity"] == pytest.approx((2 / 9 * 2 / 9 * 1 / 9) ** (-1 / 15))


def test_raw_text_trains_through_the_tokenizer_and_stupid_backoff_warns(client):
    dataset = upload(client, "text", "The lamp isn't on. The door is shut.")
    model = train(client, "lm-stupid", "lm", "stupid_backoff", dataset)
    (result,) = results(client, "lm/score", model=model, texts=["The door isn't shut."])
    assert (result["token_count"], result["unknown_count"]) == (7, 0)
    assert "not probabilities" in result["warnings"][0]
