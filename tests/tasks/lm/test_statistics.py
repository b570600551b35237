import json
import math

import pytest
from scipy.stats import chi2_contingency

from syntagma.tasks.lm.statistics import corpus_statistics


def test_frequencies_entropy_and_zipf():
    texts = ["A " * 12 + "b " * 6, "c c c c d d d"]
    found = corpus_statistics(texts, None, 2)
    assert (found["sentences"], found["tokens"], found["types"]) == (2, 25, 4)
    assert found["frequencies"] == [
        {"word": "a", "count": 12, "share": 0.48},
        {"word": "b", "count": 6, "share": 0.24},
    ]
    entropy = sum(count / 25 * math.log2(25 / count) for count in (12, 6, 4, 3))
    assert found["entropy_bits"] == pytest.approx(entropy)
    assert found["zipf"] == pytest.approx(
        {"exponent": 1, "intercept": math.log10(12), "r_squared": 1}
    )


def test_collocations_agree_with_the_contingency_table():
    texts = ["red kite"] * 8 + ["red barn"] * 2 + ["old barn"] * 5 + ["old kite", "odd one", ", ,"]
    found = corpus_statistics(texts, None, 5)
    ratio = chi2_contingency([[8, 2], [1, 7]], correction=False, lambda_="log-likelihood")[0]
    assert found["collocations_by_log_likelihood"][2] == {
        "words": ["odd", "one"],
        "count": 1,
        "pmi": pytest.approx(math.log2(18)),
        "log_likelihood_ratio": pytest.approx(2 * (math.log(18) + 17 * math.log(18 / 17))),
    }
    old_barn, red_kite = found["collocations_by_pmi"]
    assert (old_barn["words"], red_kite["words"]) == (["old", "barn"], ["red", "kite"])
    assert red_kite["pmi"] == pytest.approx(math.log2(8 * 18 / (10 * 9)))
    assert red_kite["log_likelihood_ratio"] == pytest.approx(ratio)


@pytest.mark.parametrize("texts", [[], [" "], ["one"], ["<s> <s>"]])
def test_next_to_no_text_gives_plain_json(texts):
    found = corpus_statistics(texts, None, 5)
    assert json.loads(json.dumps(found, allow_nan=False))["zipf"] is None
    assert found["entropy_bits"] == 0
