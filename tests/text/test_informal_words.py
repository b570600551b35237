import pytest

from syntagma.text.informal_words import split_chunk


@pytest.mark.parametrize(
    ("chunk", "tokens"),
    [
        ("Isn’t", ["is", "not"]),
        ("cant", ["can", "not"]),
        ("WON'T", ["will", "not"]),
        ("we'll", ["we", "'ll"]),
        ("“fine”,", ["fine", ","]),
        ("'fine'", ["fine"]),
        ("well-made!!!", ["well", "made", "!!"]),
        ("so…", ["so", "..."]),
        (":-)))", [":)"]),
        ("note:done", ["note", ":", "done"]),
        ("👍🏽❤\ufe0f", ["👍", "❤"]),
        ("cafe\u0301", ["café"]),
        ("9/10", ["9/10"]),
        ("3.50", [""]),
        ("Dr.", [""]),
        ("https://example.org/awful", [""]),
        ("@awful", [""]),
        ("salt&amp;pepper", ["salt", "&", "pepper"]),
    ],
)
def test_a_chunk_splits_into_plain_tokens(chunk, tokens):
    assert split_chunk(chunk) == tokens
