import re

import numpy as np
import pytest

from benchmarks.sentiment_templates import WORDS, failures, suite
from syntagma.bundled import load_bundled, model_folder
from syntagma.tasks.sentiment.explanation import MOST_SPANS

TEXTS = [
    "Lovely!",
    "",
    "The seats were hard. Ana Cruz Diaz was not helpful 😡",
    "It leaves at noon. " * 60 + "What a mess.",
    '"',
]


@pytest.fixture(scope="module")
def model():
    return load_bundled("en-sentiment")


@pytest.mark.parametrize(("category", "cases"), suite(per_template=20).items())
def test_behaviour(model, category, cases):
    def analyze(texts):
        return [
            {"label": model.labels[row.argmax()], "polarity": row[2] - row[0]}
            for row in model.scores(texts)
        ]

    failed = failures(cases, analyze)
    assert len(failed) <= 0.1 * len(cases), [case.texts for case in failed]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Good morning, the app will not open. Thank you in advance.", "negative"),
        ("What are your opening hours? Thanks!", "neutral"),
        ("Thanks!", "neutral"),
        ("The toaster won't switch on.", "negative"),
        ("The refund reached my account the same day.", "positive"),
        ("The \ufb01lm was terri\ufb01c.", "positive"),
        ("ter\u00adrible", "negative"),
    ],
)
@pytest.mark.parametrize("name", ["en-sentiment", "en-sentiment-accurate"])
def test_facts_count_and_courtesy_and_typography_do_not(name, text, label):
    model = load_bundled(name)
    assert model.labels[model.scores([text]).argmax()] == label


@pytest.mark.parametrize("name", ["en-sentiment", "en-sentiment-accurate"])
def test_evidence_indexes_the_text_as_sent_and_passes_over_courtesy(name):
    text = "<p>Good evening,</p><p>It was a terri\ufb01c \ufb01lm. Best wishes!</p>"
    evidence = load_bundled(name).explain(text, "positive")
    strongest = max(evidence, key=lambda own: own.weight)
    assert text[strongest.start : strongest.end] == "terri\ufb01c"
    assert all(text.index("It") <= own.start < own.end <= text.index("Best") for own in evidence)


def test_the_behavioural_word_lists_are_not_in_the_training_templates():
    grammar = (model_folder("en-sentiment") / "templates.toml").read_text(encoding="utf-8")
    trained = set(re.findall(r"\w+", re.sub(r"#.*|\{.*?\}", " ", grammar).lower()))
    assert not trained & {word.lower() for words in WORDS.values() for word in words}


def test_scores_do_not_depend_on_the_batch(model):
    alone = np.vstack([model.scores([text]) for text in TEXTS])
    np.testing.assert_allclose(model.scores(TEXTS), alone, atol=1e-5)
    assert model.scores([]).shape == (0, 3)


@pytest.mark.parametrize("text", TEXTS)
def test_a_weight_is_the_fall_in_log_odds_when_its_span_is_cut(model, text):
    def log_odds(text):
        negative, *others = model.scores([text])[0]
        return np.log(negative / sum(others))

    evidence = sorted(model.explain(text, "negative"), key=lambda span: span.start)
    assert bool(evidence) == (len(text) > 1)
    assert len(evidence) <= MOST_SPANS
    end = 0
    for span in evidence:
        assert end <= span.start < span.end
        end = span.end
        fall = log_odds(text) - log_odds(text[: span.start] + text[span.end :])
        assert span.weight == pytest.approx(fall, abs=1e-3)


@pytest.mark.parametrize("unit", ["z", "7.", "★", "#ab", "a-", "e\u0301", "&a", ":-", "not good "])
def test_long_repetitive_texts_are_scored(model, unit):
    assert model.scores([unit * 40_000]).sum() == pytest.approx(1)
