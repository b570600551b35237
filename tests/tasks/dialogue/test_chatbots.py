import itertools
import random

import pytest

from syntagma.tasks.dialogue.eliza import decompose
from tests.support import evaluate, import_model, problem, results, succeeded, train, upload

SCRIPT = """
reflections: {my: your, me: you}
neutral: [Go on., I see.]
keywords:
  - words: I
    rules: [{replies: About you.}]
  - words: everybody
    rank: 5
    rules: [{replies: Who exactly?}]
  - words: you
    rules: [{pattern: 0 you 0 me, replies: "what makes you think I {3} you"}]
  - words: my
    rank: 2
    rules: [{replies: Noted.}]
    memories: [{pattern: 0 my 0, replies: "Earlier: {2} {3}"}]
"""


def replies(client, model, *texts):
    state, said = None, []
    for text in texts:
        (turn,) = results(client, "dialogue", model=model, turns=[{"text": text, "state": state}])
        state = turn["state"]
        said.append(turn["reply"])
    return said


def test_eliza_ranks_keywords_copies_words_and_queues_memories(client):
    model = succeeded(client, import_model(client, "listener", SCRIPT, "eliza"))["model"]
    assert replies(client, model, "you hate me", "I know everybody laughed") == [
        "what makes you think I hate you",
        "Who exactly?",
    ]
    assert replies(client, model, "my cat bit me", "Well, my boss left", *["hm"] * 4)[2:] == [
        "Earlier: your cat bit you",
        "Earlier: your boss left",
        "Go on.",
        "I see.",
    ]


def test_the_bundled_eliza(client):
    assert replies(client, "en-eliza", "", "You hate me!", "I can’t find the words", "bye") == [
        "Hello. Tell me what is on your mind today.",
        "What makes you think I hate you?",
        "What happens when you try to find the words?",
        "Goodbye. I hope that talking it over has helped.",
    ]


def test_eliza_refuses_a_bad_script_or_state(client):
    response = import_model(client, "listener", SCRIPT.replace("I {3}", "I {9}"), "eliza")
    assert "has {9}" in problem(response, 422)["detail"]
    body = {"model": "en-eliza", "turns": [{"text": "hm", "state": {"memories": ["a"] * 6}}]}
    assert problem(client.post("/v1/dialogue", json=body), 422)["code"] == "invalid_state"


def test_decomposition_is_the_first_of_all_that_fit():
    def fits(element, words):
        if isinstance(element, int):
            return element in (0, len(words))
        return len(words) == 1 and words[0] in element

    chance, matches = random.Random(0), 0
    for _ in range(300):
        pattern = chance.choices([0, 0, 1, 2, frozenset("a"), frozenset("bc")], k=4)
        words = chance.choices("abc", k=chance.randint(0, 5))
        cuts = itertools.combinations_with_replacement(range(len(words) + 1), 3)
        fitting = (
            ends
            for ends in ((*own, len(words)) for own in cuts)
            if all(map(fits, pattern, (words[a:b] for a, b in itertools.pairwise((0, *ends)))))
        )
        expected = next(fitting, None)
        assert decompose(pattern, words) == expected
        matches += expected is not None
    assert matches > 30


@pytest.mark.parametrize(
    ("respond_with", "reply"), [("reply", "From nine."), ("match", "When do you open?")]
)
def test_retrieval_gives_the_reply_or_the_turn(client, respond_with, reply):
    turns = [{"user": "When do you open?"}, {"system": "From nine.", "user": "Can I bring a dog?"}]
    rows = [{"turns": turns}, {"turns": [{"user": "Do you ship abroad?", "reply": "We do."}]}]
    dataset = upload(client, "dialogues", rows)
    model = train(client, "echo", "dialogue", "retrieval", dataset, respond_with=respond_with)
    assert replies(client, model, "what time are you open", "explain entropy") == [
        reply,
        "Sorry, I have no answer to that.",
    ]
    accuracy = evaluate(client, model, dataset)["metrics"]["reply_accuracy"]
    assert accuracy == (respond_with == "reply")
