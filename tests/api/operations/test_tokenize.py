import pytest

from tests.support import evaluate, ok, problem, results, train, upload

TREEBANK = """\
# text = Il parle du chat.
1\tIl\til\tPRON\t_\t_\t2\tnsubj\t_\t_
2\tparle\tparler\tVERB\t_\t_\t0\troot\t_\t_
3-4\tdu\t_\t_\t_\t_\t_\t_\t_\t_
3\tde\tde\tADP\t_\t_\t5\tcase\t_\t_
4\tle\tle\tDET\t_\t_\t5\tdet\t_\t_
5\tchat\tchat\tNOUN\t_\t_\t2\tobl\t_\tSpaceAfter=No
6\t.\t.\tPUNCT\t_\t_\t2\tpunct\t_\t_

"""


def tokens(client, text, **options):
    [result] = results(client, "tokenize", texts=[text], **options)
    return [token for sentence in result["sentences"] for token in sentence["tokens"]]


def spans(client, text, **options):
    return [tuple(token.values()) for token in tokens(client, text, **options)]


def test_reply(client):
    reply = ok(client.post("/v1/tokenize", json={"texts": ["Go!", "", " \n"]}))
    words = [{"text": "Go", "start": 0, "end": 2}, {"text": "!", "start": 2, "end": 3}]
    blank = {"sentences": [], "warnings": []}
    first = {"sentences": [{"start": 0, "end": 3, "tokens": words}], "warnings": []}
    assert reply == {"model": "en-tokenizer@1", "results": [first, blank, blank]}


@pytest.mark.parametrize(
    ("unit", "start", "end"), [("codepoint", 6, 11), ("utf16", 7, 12), ("utf8", 9, 14)]
)
def test_offset_units(client, unit, start, end):
    [result] = results(client, "tokenize", texts=["Tea 🍵 helps"], offset_unit=unit)
    [sentence] = result["sentences"]
    assert sentence["tokens"][-1] == {"text": "helps", "start": start, "end": end}
    assert (sentence["start"], sentence["end"]) == (0, end)


def test_offsets_index_the_text_as_sent(client):
    found = spans(client, "\n  Rain fell.\r\n\r\nWe left.")
    assert (found[0], found[3]) == (("Rain", 3, 7), ("We", 17, 19))


def test_words_inside_one_token(client):
    assert spans(client, "I can't swim")[1:3] == [("ca", 2, 4), ("n't", 4, 7)]


def test_sentence_per_line(client):
    [result] = results(client, "tokenize", texts=["Yes. No.\nand so"], sentence_per_line=True)
    assert [(part["start"], part["end"]) for part in result["sentences"]] == [(0, 8), (9, 15)]


@pytest.mark.parametrize(
    ("stem", "text", "expected"),
    [
        (True, "Generously was", ["generous", "was"]),
        ("snowball", "Generously was", ["generous", "was"]),
        ("porter", "Generously was", ["gener", "wa"]),
        ("french", "chevaux", ["cheval"]),
        (False, "cats", [None]),
    ],
)
def test_stems(client, stem, text, expected):
    assert [token.get("stem") for token in tokens(client, text, stem=stem)] == expected


def test_an_unknown_stemmer_is_refused_with_the_choices(client):
    response = client.post("/v1/tokenize", json={"texts": ["a"], "stem": "lancaster"})
    detail = problem(response, 422)["detail"]
    assert "stem" in detail
    assert "porter" in detail


def test_half_a_character_is_refused(client):
    body = rb'{"texts": ["cut \ud83c"]}'
    response = client.post(
        "/v1/tokenize", content=body, headers={"content-type": "application/json"}
    )
    assert "texts" in problem(response, 422)["detail"]


def test_train_and_evaluate_on_a_treebank(client):
    dataset = upload(client, "treebank", TREEBANK, "french.conllu")
    model = train(client, "tokenize-french", "tokenizer", "ud", dataset)
    assert spans(client, "du pain", model=model) == [("de", 0, 2), ("le", 0, 2), ("pain", 3, 7)]
    assert evaluate(client, model, dataset)["metrics"]["words_f1"] == 1


@pytest.mark.parametrize("algorithm", ["bpe", "max_match"])
def test_train_pieces_on_text(client, algorithm):
    dataset = upload(client, "text", "low low lows lows\ner er\n", "words.txt")
    model = train(
        client, f"tokenize-{algorithm}".replace("_", "-"), "tokenizer", algorithm, dataset
    )
    assert spans(client, " lower", model=model) == [("low", 1, 4), ("er", 4, 6)]
