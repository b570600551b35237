"""`/v1/roles` with the bundled model."""

from tests.support import problem, results

SALE = "Maria bought a bicycle on Friday."


def predicates(client, text, **options):
    return results(client, "roles", texts=[text], **options)[0]["predicates"]


def roles(predicate):
    return {own["role"]: own["text"] for own in predicate["arguments"]}


def test_arguments_are_described_by_their_frame(client):
    [bought] = predicates(client, SALE)
    assert (bought["text"], bought["roleset"], bought["description"]) == (
        "bought",
        "buy.01",
        "purchase",
    )
    assert [(own["role"], own["description"], own["text"]) for own in bought["arguments"]] == [
        ("ARG0", "buyer", "Maria"),
        ("ARG1", "thing bought", "a bicycle"),
        ("ARGM-TMP", "time", "on Friday"),
    ]


def test_the_passive_has_the_roles_of_the_active(client):
    found = predicates(client, "The order was cancelled by the customer.")[-1]
    assert roles(found) == {"ARG0": "by the customer", "ARG1": "The order"}


def test_context_chooses_the_roleset(client):
    texts = ("She left the office.", "She left her money to her son.", "We set up a company.")
    first, second, phrasal = (predicates(client, text)[0] for text in texts)
    assert first["roleset"] != second["roleset"]
    assert (phrasal["text"], phrasal["roleset"].partition(".")[0]) == ("set up", "set_up")


def test_a_verb_without_a_frame_still_has_arguments(client):
    [found] = predicates(client, "The engineer frobnicated the server.")
    assert (found["roleset"], found["description"]) == ("frobnicate.01", None)
    assert roles(found) == {"ARG0": "The engineer", "ARG1": "the server"}


def test_min_score_only_removes_arguments(client):
    [every] = predicates(client, SALE, min_score=0)
    best = max(every["arguments"], key=lambda own: own["score"])
    assert len(every["arguments"]) > 1
    assert predicates(client, SALE, min_score=best["score"]) == [{**every, "arguments": [best]}]


def test_words_are_read_as_their_text_is(client):
    words = [*SALE.removesuffix(".").split(), "."]
    assert results(client, "roles", sentences=[words])[0]["predicates"] == predicates(client, SALE)


def test_offsets_point_into_the_text_as_sent(client):
    text = "🎉 Thanks! We didn’t ship the <b>ﬁrst</b>\nparcel."
    found = predicates(client, text, offset_unit="utf16")[-1]
    assert roles(found)["ARGM-NEG"] == "n’t"
    for span in (found, *found["arguments"]):
        assert (
            text.encode("utf-16-le")[2 * span["start"] : 2 * span["end"]].decode("utf-16-le")
            == span["text"]
        )


def test_a_result_does_not_depend_on_its_batch(client):
    empty, sale, _ = results(client, "roles", texts=["", SALE, "It rained all night."])
    assert (empty["predicates"], sale["predicates"]) == ([], predicates(client, SALE))


def test_an_endless_sentence_is_read_to_its_end_with_a_warning(client):
    [result] = results(client, "roles", texts=["the cook tasted the soup and " * 80])
    assert result["predicates"][-1]["start"] > 79 * 29
    assert "longer than 200 words" in result["warnings"][0]


def test_a_model_of_another_task_is_refused(client):
    reply = client.post("/v1/roles", json={"texts": [SALE], "model": "en-tokenizer"})
    assert "role_labeller" in problem(reply, 422)["detail"]
