import pytest

from tests.support import evaluate, problem, results, train, upload

LEMMAS = {
    "She withdrew the offer.": ("withdrew", "withdraw"),
    "The lake froze.": ("froze", "freeze"),
    "His hand bled.": ("bled", "bleed"),
    "Two viruses were found.": ("viruses", "virus"),
    "We are caching the results.": ("caching", "cache"),
    "He raked the leaves.": ("leaves", "leaf"),
    "He leaves at noon.": ("leaves", "leave"),
    "PARCELS": ("PARCELS", "parcel"),
    "The geese left.": ("geese", "goose"),
    "The birds flew south.": ("flew", "fly"),
    "The ducks swam.": ("swam", "swim"),
    "They fled the city.": ("fled", "flee"),
}
TREEBANK = """\
1\tIl\til\tPRON\t_\t_\t2\tnsubj\t_\t_
2\tparle\tparler\tVERB\t_\t_\t0\troot\t_\t_

"""


def lemmas(client, texts, model):
    return [
        {token["text"]: token["lemma"] for token in result["sentences"][0]["tokens"]}
        for result in results(client, "parse", texts=texts, model=model)
    ]


@pytest.mark.parametrize("model", ["en-parser", "en-parser-accurate"])
def test_forms_that_the_treebank_lacks(client, model):
    found = lemmas(client, list(LEMMAS), model)
    expected = list(LEMMAS.values())
    assert [(form, own[form]) for (form, _), own in zip(expected, found, strict=True)] == expected


def test_a_trained_parser_takes_lemmas_from_a_trained_lexicon(client):
    forms = upload(client, "word_forms", [{"form": "va", "lemma": "aller", "upos": "VERB"}])
    lexicon = train(client, "french-forms", "lexicon", "form_list", forms)
    assert evaluate(client, lexicon, forms)["metrics"]["lemma"] == 1
    treebank = upload(client, "treebank", TREEBANK * 3, "il-parle.conllu")
    parser = train(
        client, "with-forms", "dependency_parser", "arc_eager", treebank, lexicon=lexicon
    )
    assert lemmas(client, ["Il va", "Il parle"], parser) == [
        {"Il": "il", "va": "aller"},
        {"Il": "il", "parle": "parler"},
    ]


@pytest.mark.parametrize(("field", "value"), [("upos", "verb"), ("feats", "plural"), ("lemma", "")])
def test_a_faulty_word_form_is_refused_by_its_field(client, field, value):
    row = {"form": "va", "lemma": "aller", "upos": "VERB", field: value}
    files = {"file": ("forms.jsonl", str(row).replace("'", '"'))}
    response = client.post("/v1/datasets", files=files, data={"kind": "word_forms"})
    assert field in problem(response, 422)["detail"]
