import json

import pytest

from tests.support import evaluate, problem, results, train, upload

TICKET = "Maria Lopez ordered a lamp, but she says that it never arrived."
TICKET_CLUSTERS = [["Maria Lopez", "she"], ["a lamp", "it"]]


def texts_of(result):
    return [[own["text"] for own in cluster["mentions"]] for cluster in result["clusters"]]


def test_the_default_model_resolves_a_ticket(client):
    [result] = results(client, "coreference", texts=[TICKET], resolve=True)
    assert texts_of(result) == TICKET_CLUSTERS
    assert result["clusters"][0]["representative"] == {"text": "Maria Lopez", "start": 0, "end": 11}
    assert result["resolved"] == (
        "Maria Lopez ordered a lamp, but Maria Lopez says that a lamp never arrived."
    )


def test_results_do_not_depend_on_their_batch(client):
    texts = ["", " \n", "🙂", "\u200b \u200b", "it " * 500, TICKET]
    together = results(client, "coreference", texts=texts)
    assert together == [results(client, "coreference", texts=[own])[0] for own in texts]
    assert [own["clusters"] for own in together[:4]] == [[]] * 4
    assert "longer than 200 words" in together[4]["warnings"][0]


def test_offsets_point_into_the_text_as_sent(client):
    text = "🙂 Hi.\n\n> Maria Lopez ordered a <b>lamp</b>, but she says that\n> it didn’t come."
    [result] = results(client, "coreference", texts=[text], offset_unit="utf16")
    mentions = [own for cluster in result["clusters"] for own in cluster["mentions"]]
    units = text.encode("utf-16-le")
    assert ["Maria Lopez", "she"] in texts_of(result)
    for own in mentions:
        assert units[2 * own["start"] : 2 * own["end"]].decode("utf-16-le") == own["text"]


def test_a_name_rejoins_its_cluster_from_far_away(client):
    filler = " ".join(f"Crate {n} held nails, glue, rope and a saw." for n in range(120))
    text = f"Maria Lopez runs the depot. {filler} In the evening, Lopez locked the gate."
    assert ["Maria Lopez", "Lopez"] in texts_of(results(client, "coreference", texts=[text])[0])


def test_a_rule_method_needs_no_dataset_and_is_evaluated_on_both_kinds(client):
    model = train(client, "coreference-hobbs", "coreference", "hobbs")
    assert (
        texts_of(results(client, "coreference", texts=[TICKET], model=model)[0]) == TICKET_CLUSTERS
    )

    rows = [
        {"text": TICKET, "clusters": [[[0, 11], [32, 35]], [{"start": 20, "end": 26}, [46, 48]]]},
        {"sentences": [["Tom", "left", "."], ["He", "ran", "."]], "clusters": [[[0, 1], [3, 4]]]},
    ]
    scores = evaluate(client, model, upload(client, "coreference", rows, "rows.jsonl"))["metrics"]
    assert scores["conll_f1"] == pytest.approx(1)

    question = {
        "text": "Tom met Peter. He smiled.",
        "pronoun": {"start": 15, "end": 17},
        "a": {"start": 0, "end": 3, "corefers": True},
        "b": {"start": 8, "end": 13, "corefers": True},
    }
    scores = evaluate(client, model, upload(client, "pronouns", [question], "rows.jsonl"))[
        "metrics"
    ]
    assert (scores["precision"], scores["recall"]) == (1, 0.5)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"clusters": []}, "either `text` or `sentences`"),
        ({"text": "Ann", "clusters": [[[0, 9]]]}, "not within the text's 3 characters"),
        ({"sentences": [["Ann"]], "clusters": [[[0, 2]]]}, "not within the 1 words"),
        ({"text": "Ann", "clusters": [[[0, 1, 2]]]}, "a mention is [start, end]"),
        ({"text": "Ann", "clusters": [[{"start": 0, "end": 1, "head": 2}]]}, "the head 2"),
    ],
)
def test_a_faulty_row_is_refused_with_its_cause(client, row, cause):
    file = {"file": ("rows.jsonl", json.dumps(row))}
    reply = client.post("/v1/datasets", files=file, data={"kind": "coreference"})
    assert cause in problem(reply, 422)["detail"]


def test_the_writer_and_the_reader_of_a_letter_stay_apart(client):
    text = "Dear Ms. Okafor,\n\nI attach the contract, as you asked. Please send me your comments."
    clusters = texts_of(results(client, "coreference", texts=[text])[0])
    assert ["I", "me"] in clusters
    assert ["Ms. Okafor", "you", "your"] in clusters
