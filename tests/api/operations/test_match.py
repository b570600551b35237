import json

import pytest

from tests.support import (
    evaluate,
    import_model,
    ok,
    problem,
    results,
    succeeded,
    train,
    upload,
)

DEALS = """
patterns:
  - label: purchase
    pattern: "[lemma=buy|acquire >nsubj buyer:[] >obj target:[]]"
  - label: payment
    hidden: true
    pattern: buyer:([is=title]+) paid price:<money>
templates:
  - {name: acquisition, labels: [purchase, payment], required: [target]}
"""


def found(client, text, pattern, **fields):
    rule = pattern if isinstance(pattern, dict) else {"pattern": pattern}
    body = {"texts": [text], "patterns": [{"label": "x", **rule}], **fields}
    return results(client, "match", **body)[0]["matches"]


def texts_of(spans):
    if isinstance(spans, dict):
        return {name: span["text"] for name, span in spans.items()}
    return [span["text"] for span in spans]


@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("don't cancel", "Please DON’T\ncancel it.", ["DON’T\ncancel"]),
        ('"C++" | "C#"', "We use C++ and C#, not C.", ["C++", "C#"]),
        (r"[text=/[A-Z]{2}\d+/]", "Codes AB12, ab12 and XAB12.", ["AB12"]),
        ("[lemma=mouse feats=Number=Plur]", "A mouse saw two mice.", ["mice"]),
        ("[is=first] []", "Ships sail. Birds fly south.", ["Ships sail", "Birds fly"]),
        ("[is=number] [upos=NOUN]", "She has three cats and 2 dogs.", ["three cats", "2 dogs"]),
        ("in <LOC>", "They met in New York in spring.", ["in New York"]),
        ("[entity=LOC]", "They met in New York.", ["New", "York"]),
        ("saw <noun_phrase>", "I saw the old red barn by a lake.", ["saw the old red barn"]),
        ("[lemma=pay !>advmod [lemma=not]]", "We paid. They did not pay.", ["paid"]),
        ("[<obj [lemma=eat]]", "Cats eat fish and sleep.", ["fish"]),
        ({"words": ["Aspirin"], "compare": "text"}, "aspirin or Aspirin", ["Aspirin"]),
        ({"words": ["wool sock"], "compare": "lemma"}, "I lost two wool socks.", ["wool socks"]),
        ({"words": ["new york", "new york city", "york"]}, "New York City", ["New York City"]),
        ({"words": ["a head", "A/B test"]}, "Go ahead with the A / B test.", ["A / B test"]),
        (
            [{"LOWER": {"IN": ["hi", "hello"]}}, {"IS_PUNCT": True, "OP": "?"}, {"POS": "PROPN"}],
            "Hello, Maria! Hi there.",
            ["Hello, Maria"],
        ),
        ([{"TEXT": {"REGEX": "^v\\d"}}, {"LOWER": "is", "OP": "!"}], "v2 is v3 was", ["v3 was"]),
    ],
)
def test_what_a_pattern_matches(client, pattern, text, expected):
    assert texts_of(found(client, text, pattern)) == expected


def test_groups_carry_values_and_offsets_in_the_unit_asked_for(client):
    text = "🙂 Refund £20 by tomorrow."
    pattern = "refund amount:<money> by due:<date>"
    (match,) = found(client, text, pattern, reference_time="2025-03-14", offset_unit="utf16")
    amount = {"text": "£20", "start": 10, "end": 13, "value": "20", "unit": "GBP"}
    assert match["groups"]["amount"] == amount
    assert match["groups"]["due"]["value"] == "2025-03-15"


def test_an_arc_captures_the_whole_phrase(client):
    text = "The old bakery sent them to our new office, which was shut."
    (match,) = found(client, text, "[lemma=send >nsubj who:[] >obl where:[>case [lower=to]]]")
    assert match["groups"]["who"]["text"] == "The old bakery"
    assert match["groups"]["where"]["text"] == "our new office"


@pytest.mark.parametrize(
    ("text", "hypernym", "hyponyms"),
    [
        ("Agar comes from red algae, such as Gelidium.", "red algae", ["Gelidium"]),
        ("He reads such authors as Herrick and Goldsmith.", "authors", ["Herrick", "Goldsmith"]),
        ("We treat bruises, wounds or other injuries.", "injuries", ["bruises", "wounds"]),
        ("Most countries, including Canada and Peru, agreed.", "countries", ["Canada", "Peru"]),
        ("She likes fruit, especially ripe pears.", "fruit", ["ripe pears"]),
    ],
)
def test_the_default_has_hearsts_patterns(client, text, hypernym, hyponyms):
    matches = results(client, "match", texts=[text])[0]["matches"]
    (match,) = (own for own in matches if own["label"] == "hyponymy")
    assert match["groups"]["hypernym"]["text"] == hypernym
    assert texts_of(match["captures"]["hyponym"]) == hyponyms


def test_the_default_is_a_cascade_of_chunks_that_a_request_can_build_on(client):
    text = "It had set up a joint venture in Taiwan."
    matches = results(client, "match", texts=[text])[0]["matches"]
    assert [(own["text"], own["label"]) for own in matches] == [
        ("It", "noun_group"),
        ("had set up", "verb_group"),
        ("a joint venture", "noun_group"),
        ("Taiwan", "noun_group"),
    ]
    (match,) = found(client, text, "<verb_group> what:<noun_group> in where:<LOC>")
    assert texts_of(match["groups"]) == {"what": "a joint venture", "where": "Taiwan"}


def test_a_template_merges_the_matches_of_each_event(client):
    succeeded(client, import_model(client, "deals", DEALS, "patterns"))
    text = (
        "Norvik Foods bought a bakery. Norvik paid $3 million. "
        "Quenby acquired the mill. It paid $2 million. Orla paid $5."
    )
    (result,) = results(client, "match", model="deals", texts=[text])
    assert {match["label"] for match in result["matches"]} == {"purchase"}
    assert [texts_of(record["fields"]) for record in result["records"]] == [
        {"buyer": "Norvik Foods", "target": "a bakery", "price": "$3 million"},
        {"buyer": "Quenby", "target": "the mill", "price": "$2 million"},
    ]
    version = ok(client.get("/v1/models/deals/versions/1"))
    assert version["dependencies"] == {
        "tokenizer": "en-tokenizer@1",
        "parser": "en-parser@1",
        "values": "en-values@1",
    }

    exported = client.get("/v1/models/deals/versions/1/export", params={"format": "patterns"})
    succeeded(client, import_model(client, "deals", exported.content, "patterns"))
    assert results(client, "match", model="deals@2", texts=[text]) == [result]


def test_a_list_of_100_000_entries_is_stored_once_and_used_by_inline_patterns(client):
    words = {f"P{number}": [f"model {number} kettle"] for number in range(100_000)}
    content = json.dumps({"patterns": [{"label": "product", "words": words}]})
    made = succeeded(client, import_model(client, "kettles", content, "patterns"))
    assert made["metrics"]["phrases"] == 100_000
    text = "My Model 99999 kettle leaks, unlike a model 7 kettle."
    matches = results(client, "match", model="kettles", texts=[text])[0]["matches"]
    assert [match["id"] for match in matches] == ["P99999", "P7"]
    inline = found(client, text, "my <product>", model="kettles")
    assert texts_of(inline) == ["My Model 99999 kettle"]

    body = {"model": "kettles", "texts": [text], "patterns": [{"label": "x", "pattern": "<ORG>"}]}
    assert "`entities`" in problem(client.post("/v1/match", json=body), 422)["detail"]


def test_spacys_entity_ruler_imports(client):
    rows = [
        {"label": "ORG", "pattern": "Yahoo! (UK)", "id": "yahoo"},
        {"label": "GPE", "pattern": [{"LOWER": "san"}, {"LOWER": "diego"}]},
    ]
    succeeded(client, import_model(client, "ruler", "\n".join(map(json.dumps, rows)), "patterns"))
    words = ["Yahoo!", "(", "UK", ")", "left", "SAN", "Diego"]
    matches = results(client, "match", model="ruler", sentences=[words])[0]["matches"]
    assert [(own["label"], own.get("id")) for own in matches] == [("ORG", "yahoo"), ("GPE", None)]


def test_a_list_is_trained_from_a_table_and_scored_on_tagged_spans(client):
    table = upload(client, "labelled", "text,label\naspirin,DRUG\nfolic acid,DRUG\n", "drugs.csv")
    dose = {"label": "DOSE", "pattern": "[upos=NUM] mg"}
    model = train(client, "drugs", "matcher", "patterns", table, patterns=[dose])
    tagged = "Take O\n5 B-DOSE\nmg I-DOSE\nFolic B-DRUG\nacid I-DRUG\n\nNo O\ncodeine B-DRUG\n"
    metrics = evaluate(client, model, upload(client, "tagged", tagged, "notes.iob"))["metrics"]
    assert (metrics["precision"], metrics["recall"]) == (1, pytest.approx(2 / 3))


@pytest.mark.parametrize(
    ("pattern", "status", "cause"),
    [
        ("(a b", 422, "at character 5, `)` is missing"),
        ("C++", 422, 'write "+"'),
        ("[]*? x", 422, "always the longest"),
        ("[pos=NOUN]", 422, "there is no attribute 'pos'"),
        ("[upos=noun]", 422, "Choose from: ADJ"),
        ("<company>", 422, "<company> is unknown"),
        ("<PERSON>", 422, "no type 'PERSON'. It has: LOC"),
        ("a <x>", 422, "cannot refer to itself"),
        (r"[text=/(a)\1/]", 422, "backreferences are not supported"),
        ("a{500}", 422, "at most 100"),
        ("(" * 500, 422, "nested more than 20 deep"),
        ("(((a{100}){100}){100}){100}", 413, "more than 10,000 steps"),
        ("", 422, "is missing"),
        ([{"COLOUR": "red"}], 422, "no key 'COLOUR'"),
    ],
)
def test_a_faulty_pattern_is_refused_with_its_cause(client, pattern, status, cause):
    body = {"texts": ["a"], "patterns": [{"label": "x", "pattern": pattern}]}
    assert cause in problem(client.post("/v1/match", json=body), status)["detail"]


@pytest.mark.parametrize(
    ("content", "status", "cause"),
    [
        ("patterns:\n  - label: a\n    pattern: [lemma=b] c\n", 422, "at line 3"),
        ("patterns: []", 422, "there are none"),
        ("patterns: [{label: a, words: [b]}]\nparser: absent", 404, "absent"),
        (DEALS.replace("[target]", "[seller]"), 422, "no group 'seller'"),
    ],
)
def test_a_faulty_file_is_refused_before_any_job(client, content, status, cause):
    assert cause in problem(import_model(client, "faulty", content, "patterns"), status)["detail"]
