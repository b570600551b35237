import numpy as np
import pytest

from tests.support import results


def test_vectors_have_unit_length_and_blank_texts_warn(client):
    text, blank = results(client, "embed", texts=["A kite rose.", " "])
    assert np.linalg.norm(text["vector"]) == pytest.approx(1)
    assert (text["warnings"], any(blank["vector"]), len(blank["warnings"])) == ([], False, 1)


def test_similar_texts_score_higher(client):
    others = ["A dog is running.", "A puppy runs.", "Taxes are due in April.", ""]
    pairs = [{"a": others[0], "b": other} for other in others]
    same, near, far, blank = (own["score"] for own in results(client, "similarity", pairs=pairs))
    assert same == pytest.approx(1)
    assert near > far + 0.3
    assert blank == 0
