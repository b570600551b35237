"""Every operation estimates its work, and can be stopped in the course of it."""

import json
import random
from contextlib import closing

import pytest
import regex

from app.services.admin.startup import start_backend
from app.services.operations.running import run_operation
from syntagma.bundled import load_bundled
from syntagma.catalog import OPERATIONS
from syntagma.core.work import Supervisor, count_words, supervised
from syntagma.tasks.words.vectors.model import WordVectors
from syntagma.text.graphemes import GRAPHEME

READY = [own for own in OPERATIONS.values() if own.default_model or not own.tasks]
REQUIRED = {"analyze": {"operations": {"parse": {}, "sentiment": {}}}, "rerank": {"query": "kite"}}


class StoppedError(Exception):
    pass


class Listener(Supervisor):
    def expect(self, seconds):
        self.seconds = seconds

    def check(self):
        if hasattr(self, "seconds"):
            raise StoppedError


@pytest.fixture(scope="module")
def bundled(new_installation):
    with closing(start_backend(new_installation())) as backend:
        yield backend


def estimate(backend, operation, count, **options):
    one = "The kite rose. " * 100
    if operation.records:
        one = operation.records.read(json.dumps(operation.example[operation.input_field][0]))
    inputs = [one] * count
    listener, options = Listener(), REQUIRED.get(operation.name, {}) | options
    with supervised(listener), pytest.raises(StoppedError):
        run_operation(backend, operation, None, inputs, operation.options(**options))
    return listener.seconds


@pytest.mark.parametrize("operation", READY, ids=lambda operation: operation.name)
def test_the_estimate_grows_with_the_inputs_and_the_work_can_stop(bundled, operation):
    least = estimate(bundled, operation, 200)
    assert least > 0
    assert estimate(bundled, operation, 800) == pytest.approx(4 * least)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("lm/generate", {"temperature": 100}),
        ("lm/next", {"k": 1000}),
        ("lm/score", {"per_token": True}),
        ("parse/constituency", {"k": 4}),
        ("sentiment", {"explain": True}),
        ("words/neighbors", {"k": 200}),
    ],
)
def test_dear_options_raise_the_estimate(bundled, name, options):
    operation = OPERATIONS[name]
    assert estimate(bundled, operation, 200, **options) > 1.2 * estimate(bundled, operation, 200)


def test_analogies_share_their_passes_over_the_vocabulary(bundled, monkeypatch):
    passes, cosines = [], WordVectors._cosines
    monkeypatch.setattr(WordVectors, "_cosines", lambda *own: passes.append(1) or cosines(*own))
    operation = OPERATIONS["words/analogy"]
    options = operation.options(method="multiply")
    questions = [("boy", "brother", "girl"), ("", "", ""), ("big", "bigger", "small")]
    together = run_operation(bundled, operation, None, questions * 10, options).results
    assert len(passes) == 3
    for question, result in zip(questions, together, strict=False):
        (alone,) = run_operation(bundled, operation, None, [question], options).results
        assert [c["word"] for c in result["candidates"]] == [c["word"] for c in alone["candidates"]]
        assert result["warnings"] == alone["warnings"]


def test_flags_are_paired_as_the_standard_pairs_them():
    rng = random.Random(0)
    for _ in range(500):
        text = "".join(rng.choices("🇬🇧🇬🇧a\u0301\u200d\u0600\u0903🙂\r\n", k=12))
        assert GRAPHEME.findall(text) == regex.findall(r"\X", text)


def test_words_are_counted_as_split_counts_them():
    rng = random.Random(0)
    for _ in range(200):
        texts = ["".join(rng.choices("aé🙂 \n\t", k=rng.randrange(9))) for _ in range(3)]
        expected = sum(len(text.split()) for text in texts)
        assert count_words(texts) == count_words([texts[0], tuple(texts[1:])]) == expected


@pytest.mark.parametrize("most_words", [1, 5, 12, 1000])
def test_the_parts_of_a_text_hold_all_its_sentences(most_words):
    (whole,) = load_bundled("en-tokenizer").segment(["I can't go. We don't mind, do we? No. " * 4])
    parts = list(whole.parts(most_words))
    assert [words for part in parts for words in part.sentence_words()] == whole.sentence_words()
    assert all(len(part.starts) <= most_words or len(part.sentence_ends) == 1 for part in parts)
    joined = [[part.words()[n] for n in token] for part in parts for token in part.multiword_tokens]
    assert joined == [["ca", "n't"], ["do", "n't"]] * 4
