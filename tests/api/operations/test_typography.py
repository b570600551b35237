"""Every operation reads a typeset text as it reads the plain one, with offsets as sent."""

import pytest

from tests.support import results, train, upload

PLAIN = "The film by Anna Berg isn't terrible & the information is fine."
TYPESET = (
    '<p>The <b class="x y">ﬁlm</b> by <i>Anna Berg</i> isn&#39;t ter\u00adrible &amp; the '
    "infor-\nmation is ﬁne.</p>"
)
REVIEWS = [
    {"text": f"the {thing} was {word}", "label": label}
    for thing in ("film", "flat", "information")
    for word, label in (("terriﬁc", "good"), ("terrible", "bad"))
]


def both(client, operation, **body):
    return results(client, operation, texts=[TYPESET, PLAIN], **body)


def words(result, *fields):
    """What is said of each token that is no tag."""
    (sentence,) = result["sentences"]
    return [
        (token.get("plain", token["text"]), *(token[field] for field in fields))
        for token in sentence["tokens"]
        if not token["text"].startswith("<")
    ]


def test_tokens_are_as_sent_and_the_same_in_every_operation(client):
    found = []
    for operation in ("tokenize", "tag", "parse"):
        (sentence,) = both(client, operation)[0]["sentences"]
        found.append([(own["text"], own["start"], own["end"]) for own in sentence["tokens"]])
    assert found[0] == found[1] == found[2]
    assert all(TYPESET[start:end] == text for text, start, end in found[0])
    assert found[0][2][0] == '<b class="x y">'


@pytest.mark.parametrize(
    ("operation", "options", "fields"),
    [
        ("tokenize", {"stem": True}, ["stem"]),
        ("tag", {}, ["tag"]),
        ("parse", {}, ["lemma", "upos", "feats", "deprel"]),
    ],
)
def test_words_are_analysed_alike(client, operation, options, fields):
    typeset, plain = both(client, operation, **options)
    assert words(typeset, *fields) == words(plain, *fields)


def test_tags_change_no_head_and_cut_no_noun_phrase(client):
    def heads(sentence):
        forms = ["root", *(own.get("plain", own["text"]) for own in sentence["tokens"])]
        return [forms[own["head"]] for own in sentence["tokens"] if own["text"][0] != "<"]

    typeset, plain = (own["sentences"][0] for own in both(client, "parse", noun_phrases=True))
    assert heads(typeset) == heads(plain)
    (name,) = (own for own in typeset["noun_phrases"] if own["text"] == "Anna Berg")
    assert typeset["tokens"][name["head"] - 1]["text"] == "Anna"


def test_conllu_has_the_plain_words(client):
    lines = client.post("/v1/parse/conllu", json={"texts": ["<p>ﬁne isn&#39;t</p>"]}).text.split(
        "\n"
    )
    assert "# text = <p>fine isn't</p>" in lines
    forms = [line.split("\t")[1] for line in lines if "\t" in line]
    assert forms == ["<p>", "fine", "isn't", "is", "n't", "</p>"]


def test_conllu_has_no_space_in_a_multiword_token(client):
    written = client.post("/v1/parse/conllu", json={"texts": ["I can-\nnot"]}).text
    assert [line.split("\t")[1] for line in written.split("\n") if "\t" in line] == [
        "I",
        "can",
        "not",
    ]


def test_entities(client):
    texts = [TYPESET, "Attendees:\nAnna Berg\nCarlos Diaz\nMei Tanaka", "Johnson &amp; Johnson"]
    found = results(client, "entities", texts=texts)
    assert [[own["text"] for own in result["entities"]] for result in found] == [
        ["Anna Berg"],
        ["Anna Berg", "Carlos Diaz", "Mei Tanaka"],
        ["Johnson &amp; Johnson"],
    ]


def test_constituency_and_language_model(client):
    typeset, plain = (own["sentences"][0] for own in both(client, "parse/constituency"))
    assert typeset["parses"][0]["bracketed"] == plain["parses"][0]["bracketed"]
    typeset, plain = both(client, "lm/score", per_token=True)
    assert typeset["log10_prob"] == plain["log10_prob"]
    assert typeset["tokens"][1]["text"] == "ﬁlm"


@pytest.mark.parametrize("model", ["en-encoder", "en-encoder-accurate"])
def test_bundled_encoders(client, model):
    typeset, plain = both(client, "embed", model=model)
    assert typeset["vector"] == plain["vector"]


def test_word_neighbours(client):
    typeset, plain = results(client, "words/neighbors", texts=["ﬁlm", "film"])
    assert typeset == plain


@pytest.mark.parametrize("algorithm", ["naive_bayes", "log_odds"])
def test_a_new_classifier_learns_and_explains_plain_words(client, algorithm):
    dataset = upload(client, "labelled", REVIEWS * 5, "typeset.jsonl")
    model = train(client, f"typeset-{algorithm}", "classifier", algorithm, dataset)
    texts = ["<b>ter-\nrific</b>", "terrific"]
    typeset, plain = results(client, "classify", model=model, texts=texts, explain=True)
    assert (typeset["label"], typeset["scores"]) == ("good", plain["scores"])
    assert [own["text"] for own in typeset["evidence"]] == ["ter-\nrific"]


def test_a_new_encoder_and_subword_tokenizer(client):
    dataset = upload(client, "text", "\n".join(own["text"] for own in REVIEWS), "typeset.txt")
    typeset, plain = both(
        client, "embed", model=train(client, "typeset-tfidf", "encoder", "tfidf", dataset)
    )
    assert typeset["vector"] == plain["vector"]
    model = train(client, "typeset-bpe", "tokenizer", "bpe", dataset, merges=1)
    (result,) = results(client, "tokenize", model=model, texts=["<b>oﬃce</b>"])
    (sentence,) = result["sentences"]
    assert [own["text"] for own in sentence["tokens"]] == ["<b>", "o", "ﬃ", "c", "e", "</b>"]
