"""A language model without n-grams serves the operations, evaluation and a speller."""

import numpy as np
import pytest

from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call
from syntagma.tasks.lm.arpa import write_arpa
from syntagma.tasks.lm.evaluation import PERPLEXITY_EVALUATOR
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.operations import GENERATE, NEXT, SCORE
from syntagma.tasks.lm.preprocessing import PRETOKENIZED
from syntagma.tasks.lm.vocabulary import START, Vocabulary
from syntagma.tasks.spelling.algorithms import NOISY_CHANNEL, SpellerParams
from syntagma.tasks.spelling.operations import SPELL
from tests.tasks.lm.support import corpus, model_of


class Echo(TokenPredictor):
    """A word weighs 1, and 99 more if it opened the sentence, however long ago."""

    preprocessing = PRETOKENIZED
    vocabulary = Vocabulary.of([b"cat", b"cot", b"and"])

    def distribution(self, history):
        weights = np.ones(len(self.vocabulary))
        weights[[word for word in history if word != START][:1]] += 99
        return np.log10(weights / (weights.sum() - weights[START]))

    def score_tokens(self, tokens, start_marker=True):
        scores, orders = np.zeros(len(tokens)), np.zeros(len(tokens), np.int64)
        for at, token in enumerate(tokens.tolist()):
            if token == START:
                history = [START] if start_marker else []
            else:
                scores[at] = self.distribution(history)[token]
                history.append(token)
                orders[at] = len(history)
        return scores, orders


def answer(operation, model, text, **options):
    (result,) = operation.answer(Call(model, operation.options(**options), None), [text])
    return result


def test_scores():
    result = answer(SCORE, Echo(), "cat dog cat", per_token=True)
    expected = np.log10([1 / 5, 1 / 104, 100 / 104, 1 / 104])
    assert [token["log10_prob"] for token in result["tokens"]] == pytest.approx(expected)
    assert [token["order"] for token in result["tokens"]] == [2, 3, 4, 5]
    assert (result["log10_prob"], result["unknown_count"]) == (pytest.approx(expected.sum()), 1)


def test_the_whole_sentence_bears_on_what_follows():
    text = "cot" + " and" * 50
    (best,) = answer(NEXT, Echo(), text, k=1)["candidates"]
    assert best == {"token": "cot", "probability": pytest.approx(100 / 104)}
    assert answer(GENERATE, Echo(), text, temperature=0, max_tokens=2)["text"] == f"{text} cot cot"


def test_its_perplexity_compares_with_that_of_ngrams_over_the_same_words():
    own, ngrams = (
        PERPLEXITY_EVALUATOR.run(model, corpus(["cat"]))
        for model in (Echo(), model_of(["cot and cat"]))
    )
    assert own.metrics["perplexity"] == pytest.approx((5 * 104) ** 0.5)
    assert own.basis == ngrams.basis


def test_a_speller_hears_context_through_it():
    slips = [LabelledText(typed, (meant,)) for typed, meant in [("cnt", "cat"), ("cnt", "cot")]]
    training = Training(Corpus(DatasetKind.LABELLED, slips), dependencies={"lm": Echo()})
    artifact = NOISY_CHANNEL.train(training, SpellerParams(caution=-20)).artifact
    speller = NOISY_CHANNEL.load(artifact, training.dependencies)
    for word in ("cat", "cot"):
        assert answer(SPELL, speller, f"{word} and and cnt")["text"] == f"{word} and and {word}"


def test_it_cannot_be_written_as_arpa():
    with pytest.raises(InvalidInputError, match="holds n-grams"):
        list(write_arpa(Echo()))
