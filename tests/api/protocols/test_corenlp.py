"""CoreNLP's protocol, through its clients and by hand."""

import json

import pytest

from tests.support import ok, problem, results

TEXT = " 🍵 Marie Curie didn't leave Warsaw (sadly).  We loved it!\n"


def post(client, text, **properties):
    return client.post("/", params={"properties": json.dumps(properties)}, content=text)


def words_of(response):
    return [[token["word"] for token in own["tokens"]] for own in ok(response)["sentences"]]


def test_annotations_are_those_of_our_routes(client):
    sentences = ok(post(client, TEXT, annotators="ner, parse,sentiment"))["sentences"]
    body = {"texts": [TEXT], "offset_unit": "utf16"}
    parsed = results(client, "parse", **body)[0]["sentences"]
    trees = results(client, "parse/constituency", **body)[0]["sentences"]
    assert [own["index"] for own in sentences] == [0, 1]
    names = {"word": "text", "pos": "xpos", "lemma": "lemma", "index": "id"}
    names |= {"characterOffsetBegin": "start", "characterOffsetEnd": "end"}
    for theirs, ours, tree in zip(sentences, parsed, trees, strict=True):
        for token, own in zip(theirs["tokens"], ours["tokens"], strict=True):
            assert [token[name] for name in names] == [own[name] for name in names.values()]
        arcs = theirs["basicDependencies"]
        assert arcs[0]["dep"] == arcs[0]["governorGloss"] == "ROOT"
        assert {(arc["dependent"], arc["governor"], arc["dep"].lower()) for arc in arcs} == {
            (own["id"], own["head"], own["deprel"]) for own in ours["tokens"]
        }
        assert theirs["parse"] == tree["parses"][0]["bracketed"]
    assert (sentences[1]["sentiment"], sentences[1]["sentimentValue"]) == ("Positive", "3")
    tokens = [token for own in sentences for token in own["tokens"]]
    assert tokens[0]["before"] + "".join(t["originalText"] + t["after"] for t in tokens) == TEXT


def test_mentions_and_numbers_run_on_through_a_long_text(client):
    text = "Tea 🍵 is good. Then Marie Curie left Warsaw. " * 300
    sentences = ok(post(client, text, annotators="ner"))["sentences"]
    tokens, units = [t for own in sentences for t in own["tokens"]], text.encode("utf-16-le")
    assert [own["index"] for own in sentences] == [*range(600)]
    person, place = sentences[-1]["entitymentions"]
    assert (person["text"], person["ner"], place["ner"]) == ("Marie Curie", "PERSON", "LOCATION")
    start, end = person["characterOffsetBegin"], person["characterOffsetEnd"]
    assert units[2 * start : 2 * end].decode("utf-16-le") == "Marie Curie"
    inside = tokens[person["docTokenBegin"] : person["docTokenEnd"]]
    assert inside == sentences[-1]["tokens"][person["tokenBegin"] : person["tokenEnd"]]
    assert [token["ner"] for token in inside] == ["PERSON"] * 2


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ({}, "We ca n't . | It is late now"),
        ({"ssplit.eolonly": "true"}, "We ca n't . It is | late now"),
        ({"ssplit.isOneSentence": True}, "We ca n't . It is late now"),
        ({"ssplit.newlineIsSentenceBreak": "always"}, "We ca n't . | It is | late now"),
        ({"tokenize.whitespace": "true"}, "We can't. | It is late now"),
        ({"tokenize.language": "Whitespace", "ssplit.eolonly": True}, "We can't. It is | late now"),
    ],
)
def test_properties_choose_the_splitting(client, properties, expected):
    found = words_of(post(client, "We can't. It is\nlate now\n", annotators="ssplit", **properties))
    assert " | ".join(map(" ".join, found)) == expected
    assert words_of(post(client, " \n", **properties)) == words_of(post(client, "")) == []


def test_a_long_sentence_is_split_unless_it_was_sent_as_one(client):
    reply = ok(post(client, "kite " * 201, annotators="pos"))
    assert (len(reply["sentences"]), "200 words" in reply["warnings"][0]) == (2, True)
    whole = post(client, "kite " * 201, annotators="pos", **{"ssplit.isOneSentence": "true"})
    assert "201 words" in problem(whole, 413)["detail"]


@pytest.mark.parametrize(
    ("body", "content_type", "words"),
    [
        (b"caf\xe9 au lait", "text/plain; charset=ISO-8859-1", ["café", "au", "lait"]),
        (b"caf%C3%A9+au%20lait", "application/x-www-form-urlencoded", ["café", "au", "lait"]),
        (b"2 + 2", "application/x-www-form-urlencoded", ["2", "+", "2"]),
    ],
)
def test_bodies_are_decoded(client, body, content_type, words):
    headers = {"content-type": content_type}
    assert words_of(client.post("/?annotators=tokenize", content=body, headers=headers)) == [words]


@pytest.mark.parametrize(
    ("properties", "body", "status", "named"),
    [
        ('{"annotators": "pos,coref,openie"}', b"a", 422, "not have coref, openie"),
        ("{'outputFormat': 'serialized'}", b"a", 422, "Set it to json"),
        ('{"pipelineLanguage": "fr"}', b"a", 422, "pipelineLanguage: 'fr'"),
        ('{"ssplit.eolonly": "maybe"}', b"a", 422, "ssplit.eolonly"),
        ('{"ner.model": "nope"}', b"a", 404, "nope"),
        ('{"\\ud83c": 1}', b"a", 422, "surrogate"),
        ("annotators=pos", b"a", 422, "not a JSON object"),
        ("[" * 5000, b"a", 422, "not a JSON object"),
        ("{}", b"\xff", 422, "not valid utf-8"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_their_cause(client, properties, body, status, named):
    refusal = client.post("/", params={"properties": properties}, content=body)
    assert named in problem(refusal, status)["detail"]


def test_a_property_without_effect_is_reported(client):
    reply = ok(post(client, "a", annotators="tokenize", timeout=5, **{"pos.maxlen": 9}))
    assert reply["warnings"] == ["These properties have no effect here: pos.maxlen."]


def test_pycorenlp(url):
    theirs = pytest.importorskip("pycorenlp").StanfordCoreNLP(url)
    reply = theirs.annotate("C++ isn't easy.", {"annotators": "lemma", "outputFormat": "json"})
    # It means to parse the reply, but does so in a way that Python 3.9 removed.
    (sentence,) = json.loads(reply)["sentences"]
    assert [token["lemma"] for token in sentence["tokens"]][-4:] == ["be", "not", "easy", "."]


def test_nltk(url):
    corenlp = pytest.importorskip("nltk.parse.corenlp")
    parser, words = corenlp.CoreNLPParser(url), ["Ada", "Lovelace", "can't", "visit", "Paris"]
    assert [*parser.tokenize("I can't go.")] == ["I", "ca", "n't", "go", "."]
    (tree,) = parser.raw_parse("The kite (red) rose. It fell.")
    assert (tree.label(), tree.leaves()[1:4]) == ("ROOT", ["kite", "-LRB-", "red"])
    assert len([*parser.parse_sents([["Kites", "rose"], ["It", "fell"]])]) == 2
    assert corenlp.CoreNLPParser(url, tagtype="pos").tag(words)[-1] == ("Paris", "NNP")
    names = corenlp.CoreNLPParser(url, tagtype="ner").tag(words)
    assert names == [*zip(words, ["PERSON", "PERSON", "O", "O", "LOCATION"], strict=True)]
    (graph,) = corenlp.CoreNLPDependencyParser(url).raw_parse("The dog chased a cat.")
    assert (("chased", "VBD"), "obj", ("cat", "NN")) in graph.triples()
