import pytest

from syntagma.text import splitting


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("CHUNKS", "a\xa0b\fc,", ["a", "b", "c,"]),
        ("ASCII_FIELDS", "a\xa0b\fc,", ["a\xa0b", "c,"]),
        ("BLANK_FIELDS", "a\xa0b\fc, d", ["a\xa0b\fc,", "d"]),
        ("UNICODE_FIELDS", "a\xa0b\x01c,", ["a", "b", "\x01", "c,"]),
        ("WORDS_AND_SYMBOLS", "it's so_so?!", ["it", "'", "s", "so_so", "?!"]),
        ("JOINED_WORDS", "in-law's tea - 'hot'", ["in-law's", "tea", "hot"]),
        ("SEARCH_TERMS", "green_tea緑茶 🍵!", ["green", "tea", "緑", "茶", "🍵"]),
    ],
)
def test_each_pattern_splits_as_stored_models_expect(name, text, words):
    assert getattr(splitting, name).findall(text) == words
