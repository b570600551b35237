import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.tasks.tokenization.evaluation import SEGMENTATION_EVALUATOR, agreement
from syntagma.tasks.tokenization.treebank_text import gold_segmentation
from tests.tasks.tokenization.support import treebank


def gold(*lines):
    return gold_segmentation(treebank(*lines).rows)


def test_counts_words_tokens_and_sentences_apart():
    counts = agreement(gold("Prix du=de+le pain|.", "Oui|."), gold("Prix du pain|. Oui."))
    assert counts.tolist() == [[2 * 3, 7 + 5], [2 * 4, 6 + 5], [0, 2 + 1]]


def test_words_match_whether_or_not_they_share_a_token():
    words, tokens, _ = agreement(gold("I can't=ca+n't"), gold("I ca|n't")).tolist()
    assert (words, tokens) == ([6, 6], [2, 5])


def test_paragraphs_are_the_items():
    corpus = treebank("¶I can't=ca+n't swim|.", "We left|.", "¶It rain|ed|.")
    evaluation = SEGMENTATION_EVALUATOR.run(load_bundled("en-tokenizer"), corpus)
    assert evaluation.metrics == pytest.approx(
        {"words_f1": 20 / 23, "tokens_f1": 18 / 21, "sentences_f1": 1}
    )
    assert evaluation.items == 2
    assert evaluation.rescore(np.array([0.0, 2.0])) == pytest.approx(4 / 7)
