"""`/v1/answer` with the bundled model, and training it further."""

import json
from importlib.util import find_spec

import pytest

from tests.support import evaluate, problem, results, train, upload

BRIDGE = "The Orwell Bridge is made of concrete. It opened in 1982, and was built by Stevin."
FILLER = "The committee met on the second floor and went through the agenda. " * 60


def ask(client, question, context, **options):
    asked = [{"question": question, "context": context}]
    return results(client, "answer", questions=asked, **options)[0]


def test_an_answer_is_a_quote_with_its_sentence(client):
    [answer] = ask(client, "When did the bridge open?", BRIDGE)["answers"]
    assert 0.5 < answer.pop("score") <= 1
    sentence = {"text": BRIDGE[39:], "start": 39, "end": len(BRIDGE)}
    assert answer == {"text": "1982", "start": 52, "end": 56, "sentence": sentence}


def test_it_declines_unless_told_to_answer(client):
    question = "How many moons does Jupiter have?"
    assert ask(client, question, BRIDGE) == {"answers": [], "warnings": []}
    guesses = ask(client, question, BRIDGE, min_score=0, k=2)["answers"]
    assert [BRIDGE[own["start"] : own["end"]] for own in guesses] == [o["text"] for o in guesses]
    assert guesses[0]["score"] >= guesses[1]["score"]


@pytest.mark.parametrize("context", [FILLER + BRIDGE, f"{FILLER}{BRIDGE} {FILLER}"], ids=len)
def test_a_long_context_is_read_to_its_end(client, context):
    [answer] = ask(client, "Who built the Orwell Bridge?", context)["answers"]
    assert (answer["text"], answer["start"]) == ("Stevin", context.index("Stevin"))


@pytest.mark.parametrize(("unit", "encoding"), [("utf8", "utf-8"), ("utf16", "utf-16-le")])
def test_offsets_point_into_the_context_as_sent(client, unit, encoding):
    context = "😀 <p>Cafe\u0301 news</p><p>The o\ufb03ce is in <b>Sa\u0303o Paulo</b>.</p>"
    [answer] = ask(client, "Where is the office?", context, offset_unit=unit)["answers"]
    assert answer["text"] == "Sa\u0303o Paulo"
    encoded, width = context.encode(encoding), len("a".encode(encoding))
    for span in (answer, answer["sentence"]):
        assert encoded[span["start"] * width : span["end"] * width].decode(encoding) == span["text"]


def test_a_result_does_not_depend_on_its_batch(client):
    asked = [{"question": own, "context": BRIDGE} for own in ("Who built it?", "Made of what?")]
    together = results(client, "answer", questions=asked, min_score=0)
    assert together == [ask(client, **own, min_score=0) for own in asked]


@pytest.mark.parametrize(
    ("question", "context", "warning", "count"),
    [
        (" ", BRIDGE, "question is blank", 0),
        ("Who?", "\n <p></p>", "context has no words", 0),
        ("bridge " * 65, BRIDGE, "question is longer", 1),
    ],
)
def test_what_is_not_read_is_reported(client, question, context, warning, count):
    result = ask(client, question, context, min_score=0)
    assert (len(result["answers"]), warning in result["warnings"][0]) == (count, True)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"questions": [{"question": "Who?"}]}, "questions[0].context"),
        ({"k": 21}, "k"),
        ({"min_score": 1.5}, "min_score"),
        ({"model": "en-encoder"}, "reader"),
    ],
)
def test_bad_requests(client, fields, named):
    body = {"questions": [{"question": "Who?", "context": BRIDGE}], **fields}
    assert named in problem(client.post("/v1/answer", json=body), 422)["detail"]


@pytest.mark.skipif(not find_spec("torch"), reason="training needs PyTorch")
def test_it_is_trained_further_and_evaluated_on_a_squad_file(client):
    def paragraph(code, shelf):
        context = f"Part {code} is made of steel. Ask for {shelf} at the desk."
        answers = [{"text": shelf, "answer_start": context.index(shelf)}]
        return {"context": context, "qas": [{"question": f"zorp {code}", "answers": answers}]}

    shelves = ["Maple", "Birch", "Cedar", "Rowan"]
    paragraphs = [paragraph(code, shelf) for code, shelf in enumerate(shelves, 41)]
    dataset = upload(client, "questions", json.dumps({"data": [{"paragraphs": paragraphs}]}))
    model = train(client, "parts-reader", "reader", "transformer", dataset, epochs=4)

    assert evaluate(client, model, dataset)["metrics"]["f1"] == 1
    new = "Part 77 is made of steel. Ask for Alder at the desk."
    assert [own["text"] for own in ask(client, "zorp 77", new, model=model)["answers"]] == ["Alder"]
    assert ask(client, "zorp 77", new)["answers"] == []
    kept = ask(client, "When did the bridge open?", BRIDGE, model=model)["answers"]
    assert kept[0]["text"] == "1982"
