import gzip

import numpy as np
import pytest

from syntagma.core.algorithm import ignore_progress
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.arpa import read_arpa, write_arpa
from syntagma.tasks.lm.model import LanguageModel
from tests.tasks.lm.support import model_of, random_lines, token_scores

ARPA = """\
\\data\\
ngram 1=5
ngram 2=3
ngram 3=1

\\1-grams:
-2\t<unk>
-99\t<s>\t-0.5
-1\t</s>
-0.5\tthé\t-0.25
-0.75\t1e3\t-0.125

\\2-grams:
-0.25\t<s> thé\t-0.0625
-0.375\tthé 1e3
-0.125\t1e3 </s>

\\3-grams:
-0.0625\t<s> thé 1e3

\\end\\
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "lm").write_bytes(content if isinstance(content, bytes) else content.encode())
        trained = read_arpa(tmp_path / "lm", ignore_progress)
        return LanguageModel(trained.artifact, {}), trained.warnings

    return read


@pytest.mark.parametrize(
    "content",
    [
        ARPA,
        ARPA.replace("\t", "  "),
        ARPA.replace("\n\n", "\n").rstrip(),
        ARPA.replace("\n", " \r\n"),
        ARPA.replace("=", " =   ").replace("<unk>", "<UNK>"),
        ARPA.replace("1e3\n", "1e3\t0\n"),
        "Written by a tool that starts with a \\ remark.\n\n" + ARPA,
        ARPA.encode("utf-8-sig"),
        gzip.compress(ARPA.encode(), mtime=0),
    ],
    ids=range(9),
)
def test_every_way_of_writing_a_model_scores_alike(read, content):
    model, warnings = read(content)
    scores = model.score(["thé 1e3", "thé thé x"])
    expected = [-0.25, -0.0625, -0.125, -0.25, -0.0625 - 0.25 - 0.5, -0.25 - 2, -1]
    assert scores.token_scores[scores.scored].tolist() == expected
    assert scores.orders[scores.scored].tolist() == [2, 3, 2, 2, 1, 1, 1]
    assert not warnings


def unigram_file(probabilities):
    lines = [f"{np.log10(value)} {word}" for word, value in probabilities.items()]
    return "\n".join(["\\data\\", f"ngram 1={len(lines)}", "\\1-grams:", *lines, "\\end\\"])


def test_unigrams_without_reserved_words(read):
    """The perplexity of digits, from Jurafsky and Martin."""
    digits = ["0 0 0 0 0 3 0 0 0 0"]
    for zero, others, perplexity in [(0.1, 0.1, 10), (0.91, 0.01, 1.7253)]:
        model, warnings = read(unigram_file({**dict.fromkeys(range(10), others), 0: zero}))
        scores = token_scores(model, digits, end_marker=False)
        assert 10 ** -scores.mean() == pytest.approx(perplexity, abs=5e-5)
    assert token_scores(model, ["x"]).tolist() == [-100, -100]
    assert "no <unk>" in warnings[0]


def test_missing_prefixes_and_suffixes_are_backed_off(read):
    model, _ = read(ARPA.replace("<s> thé 1e3", "1e3 thé thé"))
    scores = token_scores(model, ["1e3 thé thé thé"], end_marker=False)
    assert scores.tolist() == [-0.5 - 0.75, -0.125 - 0.5, -0.0625, -0.25 - 0.5]


@pytest.mark.parametrize(
    "params", [{"order": 1}, {"order": 8}, {"min_counts": [2], "quantize_bits": 5}]
)
def test_an_export_reads_back_with_the_same_scores(read, params):
    model, test = model_of(random_lines(1), **params), random_lines(2, words=50)
    again, _ = read(b"".join(write_arpa(model)))
    assert again.trie.sizes == model.trie.sizes
    np.testing.assert_allclose(token_scores(again, test), token_scores(model, test), atol=1e-6)


def test_an_order_without_ngrams_reads_back(read):
    model, _ = read(b"".join(write_arpa(model_of(["one"], order=6))))
    assert model.trie.sizes == [4, 2, 1, 0, 0, 0]
    assert np.isfinite(token_scores(model, ["one one"])).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (ARPA, "hello", r"no \\data\\ line"),
        ("\\end\\\n", "", r"stops before its \\end"),
        ("ngram 2=3", "ngram 2=999999999999", "declares 999,999,999,999 2-grams, but 3"),
        ("ngram 2=3", "ngram 4=3", "Line 3 should be `ngram 2=COUNT`"),
        ("\\2-grams:", "\\3-grams:", r"Line 13 is \\3-grams:"),
        ("-0.375", "often", "Line 15 has 'often' where a number"),
        ("-0.375", "nan", "Line 15 needs a log probability"),
        ("-0.375", "0.375", "Line 15 needs a log probability"),
        ("thé\t-0.25", "thé\tinf", "Line 10 needs a back-off weight"),
        ("thé 1e3\n-0.125", "thé\n-0.125", "Line 15 should have"),
        ("1e3 </s>", "kite </s>", "Line 16 has a word that is not among"),
        ("1e3 </s>", "thé 1e3", "Line 15 has an n-gram that a later line repeats"),
        ("\\end\\\n", "\\end\\\n-1 more\n", "more text after"),
        ("ngram 3=1", "\n".join(f"ngram {n}=1" for n in range(3, 10)), "highest is 8"),
    ],
    ids=range(14),
)
def test_a_broken_file_is_refused_by_line(read, old, new, message):
    with pytest.raises(InvalidInputError, match=message):
        read(ARPA.replace(old, new))
