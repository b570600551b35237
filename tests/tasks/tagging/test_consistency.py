import numpy as np

from syntagma.tasks.tagging.consistency import Harmonizer, ScoredSentence

STATES = ["O", *(f"{prefix}-{label}" for prefix in "BEIS" for label in ("LOC", "ORG", "PER"))]


def sentence(*words):
    """Each word is its spelling, and the scores of some states. The other states score 0."""
    scores = np.array([[own.get(state, 0.0) for state in STATES] for _, own in words])
    tags = [STATES[state] for state in scores.argmax(axis=1)]
    return ScoredSentence([word for word, _ in words], tags, scores)


def labels(*sentences):
    return [[span.label for span in spans] for spans in Harmonizer(STATES)(sentences)]


SURE_FIRM = sentence(("Dell", {"S-ORG": 9}))


def test_a_doubtful_mention_follows_a_sure_one():
    assert labels(sentence(("Dell", {"S-PER": 7, "S-ORG": 6})), SURE_FIRM) == [["ORG"], ["ORG"]]


def test_clear_context_keeps_its_own_label():
    found = labels(SURE_FIRM, SURE_FIRM, sentence(("Dell", {"S-PER": 9})))
    assert found == [["ORG"], ["ORG"], ["PER"]]


def test_a_surname_follows_the_full_name():
    full = sentence(("Ada", {"B-PER": 9}), ("Paris", {"E-PER": 9}))
    assert labels(full, sentence(("Paris", {"S-LOC": 7, "S-PER": 6}))) == [["PER"], ["PER"]]


def test_only_a_narrowly_missed_mention_is_added():
    narrow, plain = sentence(("Dell", {"O": 6, "S-ORG": 5})), sentence(("Dell", {"O": 9}))
    assert labels(SURE_FIRM, narrow, plain) == [["ORG"], ["ORG"], []]
