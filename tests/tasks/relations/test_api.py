import pytest

from syntagma.tasks.relations import operations
from tests.support import evaluate, problem, results, train, upload
from tests.tasks.relations.fixtures import fact, pair, pair_rows, span

WORKS = "EMPLOYEE_OR_MEMBER_OF"
CHEMIST = "Ada Reyes is a chemist. She works for Norvik."


def relations(client, text, **options):
    return results(client, "relations", texts=[text], **options)[0]["relations"]


def triples(client, text, **options):
    found = relations(client, text, **options)
    return [(own["type"], own["subject"]["text"], own["object"]["text"]) for own in found]


def test_a_pronoun_gives_way_to_the_name(client):
    (found,) = relations(client, CHEMIST)
    name = span(CHEMIST, "Ada Reyes") | {"label": "PER", "mention": span(CHEMIST, "She")}
    assert (found["type"], found["subject"]) == (WORKS, name)
    assert found["object"] == span(CHEMIST, "Norvik") | {"label": "ORG"}
    assert triples(client, CHEMIST, resolve_pronouns=False) == [(WORKS, "She", "Norvik")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Norvik makes pumps. The company is headquartered in Bergen.",
            [("HEADQUARTERS", "Norvik", "Bergen")],
        ),
        ("Tom Berg, who was born in Oslo, sings.", [("PLACE_OF_BIRTH", "Tom Berg", "Oslo")]),
        ("She was born in 1970.", [("DATE_OF_BIRTH", "She", "1970")]),
        (
            "See you soon.\n\nRegards,\nAda Reyes\nLab Manager\nNorvik Ltd",
            [(WORKS, "Ada Reyes", "Norvik Ltd")],
        ),
        ("Tom Berg flew to Oslo and complained to Norvik.", []),
        ("", []),
        ("😀 \n", []),
    ],
)
def test_the_default_model(client, text, expected):
    assert triples(client, text) == expected


def test_a_fact_stated_through_a_surname_and_a_pronoun_is_listed_once(client):
    text = "Dana Kroll is a lawyer. Kroll lives in Seattle with her dog."
    assert triples(client, text) == [("PLACE_OF_RESIDENCE", "Kroll", "Seattle")]


def test_offsets_point_into_the_text_as_sent(client):
    text = "😀 Hello.\n\n> Ada Reyes works\n> for Norvik."
    (found,) = relations(client, text, offset_unit="utf16")
    assert found["object"]["start"] == text.index("Norvik") + 1


def test_a_result_does_not_depend_on_its_batch(client):
    batch = results(client, "relations", texts=["Tom Berg lives in Oslo.", CHEMIST])
    assert batch[1]["relations"] == relations(client, CHEMIST)


def test_a_long_sentence_is_read_to_its_end(client):
    text = "it rained and it snowed, " * 35 + "and so on; Ada Reyes works for Acme."
    (result,) = results(client, "relations", texts=[text])
    assert "Acme" in [own["object"]["text"] for own in result["relations"]]
    assert "longer than" in result["warnings"][0]


def test_a_crowded_sentence_keeps_its_best_relations(client, monkeypatch):
    text = "Tom Berg, a Swedish actor, was born in Lund in 1970."
    scores = sorted((own["score"] for own in relations(client, text)), reverse=True)
    monkeypatch.setattr(operations, "_MOST_FACTS", 2)
    (result,) = results(client, "relations", texts=[text])
    assert [own["score"] for own in result["relations"]] == scores[:2]
    assert "only its best" in result["warnings"][0]


def test_a_coreference_model_can_choose_the_name(client):
    assert triples(client, CHEMIST, coreference="en-coreference") == [
        (WORKS, "Ada Reyes", "Norvik")
    ]


def test_given_spans_are_classified(client):
    text = "Ada Reyes works for Norvik, and knows Tom."
    pairs = [pair(text, "Norvik", "Ada Reyes"), pair(text, "Ada Reyes", "Tom")]
    related, unrelated = results(client, "relations/classify", pairs=pairs)
    assert (related["label"], related["subject"]) == (f"{WORKS}(e2,e1)", span(text, "Ada Reyes"))
    assert related["score"] == related["scores"][related["label"]]
    assert (unrelated["label"], unrelated["type"], unrelated["subject"]) == ("Other", None, None)


@pytest.mark.parametrize(
    ("e2", "cause"),
    [
        ({"start": 20, "end": 99}, "runs past the text"),
        ({"start": 10, "end": 12, "text": "Tom"}, "is 'is'"),
        ({"start": 9, "end": 10}, "from 1 to"),
        ({"start": 12, "end": 11}, "from 1 to"),
        ({"start": 4, "end": 9}, "share a word"),
    ],
)
def test_a_faulty_span_is_refused(client, e2, cause):
    body = {"pairs": [pair(CHEMIST, "Ada Reyes", "Norvik") | {"e2": e2}]}
    assert cause in problem(client.post("/v1/relations/classify", json=body), 422)["detail"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ('{"text": "Ada"}', "give either `facts`"),
        ('{"text": "Ada", "e1": {"start": 0, "end": 1}, "label": "X"}', "give either `facts`"),
        (
            '{"text": "Ada", "facts": [], "mentions": [{"start": 2, "end": 9, "label": "X"}]}',
            "not within the text",
        ),
    ],
)
def test_a_faulty_row_is_refused(client, row, cause):
    reply = client.post(
        "/v1/datasets", files={"file": ("a.jsonl", row)}, data={"kind": "relations"}
    )
    assert cause in problem(reply, 422)["detail"]


def test_the_default_is_evaluated_on_the_words_that_a_row_marks(client):
    rows = [{"text": CHEMIST, "facts": [fact(CHEMIST, WORKS, "She", "Norvik")]}]
    assert evaluate(client, "en-relations", upload(client, "relations", rows))["metrics"]["f1"] == 1


def test_a_model_of_labelled_pairs_reads_pairs_and_raw_text(client):
    pytest.importorskip("torch")
    dataset = upload(client, "relations", pair_rows())
    model = train(client, "pairs-of-nouns", "relation_extractor", "transformer", dataset, epochs=8)
    assert evaluate(client, model, dataset)["metrics"]["macro_f1"] == 1
    assert triples(client, "The dog is in the food.", model=model) == [("Holds", "food", "dog")]
