from syntagma.core.work import batched


def test_a_batch_ends_when_it_is_heavy_or_long():
    words = ["a", "b", "c", "d", "heavy", "e"]
    assert list(batched(words, 5, len)) == [words[:5], ["e"]]
    assert list(batched(words, 5, len, most=3)) == [words[:3], ["d", "heavy"], ["e"]]
