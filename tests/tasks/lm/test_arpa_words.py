"""ARPA files whose words or first line are unusual, and what survives an export."""

import gzip
import random
import unicodedata

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training, ignore_progress
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.algorithms import KNESER_NEY
from syntagma.tasks.lm.arpa import read_arpa, write_arpa
from syntagma.tasks.lm.model import LanguageModel
from tests.tasks.lm.support import LAMPS, corpus, model_of, token_scores

SPACES_AND_CONTROLS = [
    *(chr(n) for n in range(0x3001) if unicodedata.category(chr(n)) in ("Zs", "Zl", "Zp", "Cc")),
    *"\u180e\u200b\u2060\ufeff\u00ad",
]


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "lm").write_bytes(content)
        trained = read_arpa(tmp_path / "lm", ignore_progress)
        return LanguageModel(trained.artifact, {}), trained.warnings

    return read


def arpa(*words):
    """The nth word scores -n, and -0.5 after itself."""
    unigrams = [b"-%d\t%b\t0" % pair for pair in enumerate([*words, b"</s>", b"<unk>"], 1)]
    bigrams = [b"-0.5\t%b %b" % (word, word) for word in words]
    counts = b"ngram 1=%d\nngram 2=%d" % (len(unigrams), len(bigrams))
    sections = [b"\\data\\", counts, b"\\1-grams:", *unigrams, b"\\2-grams:", *bigrams, b"\\end\\"]
    return b"\n".join(sections)


@pytest.mark.parametrize(
    "start",
    [
        b"iARPA\n\n",
        b"\xef\xbb\xbf\r\n iARPA \r\n",
        b"# made last week\niARPA\n",
        b"qARPA 2 256 256\n\n",
        b"blmt 2 5 1\n\x00\xff\xfe",
        b"blmtI 2 5 1\n\x00\xff\xfe",
        b"Qblmt 2 5 1\nNumCenters 256 256\n\x00\xff",
        b"LMINTERPOLATION 2\n",
    ],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_formats_of_irstlm_are_refused_with_their_converter(read, start, pack):
    with pytest.raises(InvalidInputError, match="compile-lm --text=yes"):
        read(pack(start + arpa(b"tea")))


def test_other_binary_files_are_named(read):
    with pytest.raises(InvalidInputError, match="KenLM binary"):
        read(b"mmap lm http://kheafield.com/code format version 5\n\0\0\xff")
    with pytest.raises(InvalidInputError, match="zip archive"):
        read(b"PK\x03\x04\0\0\xff")


@pytest.mark.parametrize(
    "word",
    [
        *("\fPage", "Page\f", "Pa\vge", "\f", "\0", "Pa\0ge", "\x01", "\x1c", "\x85", "\ufeffPage"),
        *("\u00a0", "Pa\u2028ge", "<UNK>", "iARPA", "\\end\\", "-1", "#"),
    ],
)
def test_an_odd_word_is_a_word_of_its_own(read, word):
    model, warnings = read(arpa(b"Page", word.encode()))
    copy, _ = read(b"".join(write_arpa(model)))
    text = f"Page {word} {word}"
    for each in (model, copy):
        scores = each.score([text], with_spans=True)
        assert scores.token_scores[scores.scored].tolist() == [-1, -2, -0.5, -3]
        assert [text[start:end] for start, end in scores.spans[1:-1]] == ["Page", word, word]
    assert not warnings


def test_a_form_feed_separates_words_for_other_models_and_in_pretokenized_text(read):
    plain, odd = read(arpa(b"Page") + b"\n\f\n")[0], read(arpa(b"Page", b"\fPage"))[0]
    assert token_scores(plain, ["Page\fPage"], end_marker=False).tolist() == [-1, -0.5]
    scores = odd.score(["Page\fPage"], pretokenized=True, with_spans=True)
    assert scores.spans[1:-1].tolist() == [[0, 4], [5, 9]]
    assert scores.token_scores[1:-1].tolist() == [-1, -0.5]


def test_words_cut_in_mid_character_stay_apart(read):
    model, warnings = read(arpa(b"caf\xc3", b"caf\xc4", "thé".encode()))
    assert model.vocabulary.words()[3:] == [rb"caf\xc3", rb"caf\xc4", "thé".encode()]
    assert "line 5" in warnings[0]


@pytest.mark.parametrize(
    "params",
    [{}, {"lowercase": True}, {"pretokenized": True}, {"unit": "character"}],
    ids=["tokenizer", "lowercase", "pretokenized", "characters"],
)
def test_an_export_scores_alike_whatever_stands_between_words(read, params):
    chance, words = random.Random(0), ["the", "lamp", "door", "thé", "the\u0301", "NATO"]
    gaps = [*SPACES_AND_CONTROLS, *(f" {gap} " for gap in SPACES_AND_CONTROLS), "\n\n", "\r\n"]
    if "pretokenized" not in params and "unit" not in params:
        # The tokenizer ends a sentence at each line of a list, and an ARPA file has no tokenizer.
        gaps = [gap for gap in gaps if gap == "\n\n" or len(f"a{gap}b".splitlines()) == 1]
    texts = [gap.join(chance.choices(words, k=4)) for gap in gaps] + SPACES_AND_CONTROLS
    needed = {"tokenizer": load_bundled("en-tokenizer")}
    training = Training(corpus(chance.sample(texts, 150)), dependencies=needed)
    model = LanguageModel(KNESER_NEY.train(training, KNESER_NEY.params(**params)).artifact, needed)
    copy, _ = read(b"".join(write_arpa(model)))

    for text in texts:
        before, after = (each.score([text], with_spans=True) for each in (model, copy))
        assert after.spans.tolist() == before.spans.tolist(), ascii(text)
        np.testing.assert_allclose(
            after.token_scores, before.token_scores, atol=1e-5, err_msg=ascii(text)
        )


def test_a_file_without_our_remark_is_split_as_kenlm_splits_it(read):
    exported = b"".join(write_arpa(model_of(LAMPS)))
    assert exported.startswith(b"\\data\\\n")
    assert read(exported)[0].score(["the\u00a0lamp"]).totals().unknown_counts.tolist() == [1]
