"""What a corpus is made of: frequent words, Zipf's law, entropy and collocations."""

from collections.abc import Sequence

import numpy as np
from typing_extensions import TypedDict

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.numeric.association import pmi
from syntagma.numeric.top_k import largest
from syntagma.tasks.lm.counting import Level, count_sentences
from syntagma.tasks.lm.preprocessing import Preprocessing, Splitting
from syntagma.tasks.lm.vocabulary import END, RESERVED, START, Vocabulary, learn_vocabulary
from syntagma.text.segmentation import Tokenizer

_MIN_PMI_COUNT = 5  # PMI is highest for pairs that were seen once, by chance


class WordFrequency(TypedDict):
    word: str
    count: int
    share: float


class ZipfFit(TypedDict):
    """The least-squares line log10(count) = intercept - exponent * log10(rank)."""

    exponent: float
    intercept: float
    r_squared: float


class Collocation(TypedDict):
    """Two adjacent words. `pmi` is in bits, and `log_likelihood_ratio` is Dunning's (1993) G²."""

    words: list[str]
    count: int
    pmi: float
    log_likelihood_ratio: float


class CorpusStatistics(TypedDict):
    """Of lower-cased tokens. `conditional_entropy_bits` is of a token given the one before it."""

    sentences: int
    tokens: int
    types: int
    hapax_legomena: int
    entropy_bits: float
    conditional_entropy_bits: float
    zipf: ZipfFit | None
    frequencies: list[WordFrequency]
    collocations_by_pmi: list[Collocation]
    collocations_by_log_likelihood: list[Collocation]


def corpus_statistics(
    texts: Sequence[str], tokenizer: Tokenizer | None, top: int = 20
) -> CorpusStatistics:
    """Without a tokenizer, each text is one sentence split on white space."""
    splitting = Splitting.WHITESPACE if tokenizer is None else Splitting.TOKENIZER
    lines = [
        line
        for line in Preprocessing(splitting, True, tokenizer).split(texts).lines
        if line.strip()
    ]
    vocabulary, tokens = learn_vocabulary(lines)
    unigrams, bigrams = count_sentences(tokens, len(vocabulary), 2)
    words = np.flatnonzero(unigrams.counts)
    words = words[words != END]
    words = words[largest(unigrams.counts[words], len(words))]
    counts = unigrams.counts[words]
    inside = (bigrams.prefixes != START) & (bigrams.suffixes != END)
    pairs = Level(
        bigrams.prefixes[inside], bigrams.suffixes[inside], bigrams.counts[inside], len(vocabulary)
    )
    by_pmi, by_ratio = _collocations(pairs, vocabulary, top)
    total = int(counts.sum())
    return {
        "sentences": len(lines),
        "tokens": total,
        "types": len(words),
        "hapax_legomena": int(np.count_nonzero(counts == 1)),
        "entropy_bits": _entropy(counts),
        "conditional_entropy_bits": max(
            _entropy(pairs.counts) - _entropy(pairs.sum_by_context(pairs.counts)), 0.0
        ),
        "zipf": _zipf(counts),
        "frequencies": [
            {"word": vocabulary[word], "count": count, "share": count / total}
            for word, count in zip(words[:top].tolist(), counts[:top].tolist(), strict=True)
        ],
        "collocations_by_pmi": by_pmi,
        "collocations_by_log_likelihood": by_ratio,
    }


def _entropy(counts: Ints | Floats) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(shares @ np.log2(1 / shares))


def _zipf(counts: Ints) -> ZipfFit | None:
    if len(counts) < 2 or counts[0] == counts[-1]:
        return None
    x, y = np.log10(np.arange(1, len(counts) + 1)), np.log10(counts)
    slope, intercept = np.polyfit(x, y, 1)
    r_squared = float(np.corrcoef(x, y)[0, 1] ** 2)
    return {"exponent": -float(slope), "intercept": float(intercept), "r_squared": r_squared}


def _collocations(
    pairs: Level, vocabulary: Vocabulary, top: int
) -> tuple[list[Collocation], list[Collocation]]:
    """Pairs of words with a letter or digit that occur together more often than by chance."""
    both, total = pairs.counts.astype(np.float64), float(pairs.counts.sum())
    first: Array = pairs.sum_by_context(both)[pairs.prefixes]
    second: Array = np.bincount(pairs.suffixes, both)[pairs.suffixes]
    bits = pmi(both, first, second, total)
    cells = (both, first - both, second - both, total - first - second + both)
    margins = (first, total - first, second, total - second)
    ratio = 2 * (_sum_x_log_x(cells) - _sum_x_log_x(margins) + total * np.log(max(total, 1)))

    is_word = np.array([any(map(str.isalnum, word.decode())) for word in vocabulary.words()])
    is_word[: len(RESERVED)] = False
    attracted = is_word[pairs.prefixes] & is_word[pairs.suffixes] & (bits > 0)

    def best(scores: Floats, min_count: int) -> list[Collocation]:
        eligible = np.flatnonzero(attracted & (both >= min_count))
        return [
            {
                "words": [vocabulary[pairs.prefixes[pair]], vocabulary[pairs.suffixes[pair]]],
                "count": int(both[pair]),
                "pmi": float(bits[pair]),
                "log_likelihood_ratio": float(ratio[pair]),
            }
            for pair in eligible[largest(scores[eligible], top)]
        ]

    # In a small corpus, no pair may be as frequent as that.
    return best(bits, min(_MIN_PMI_COUNT, int(both[attracted].max(initial=1)))), best(ratio, 1)


def _sum_x_log_x(counts: Sequence[Array]) -> Array:
    return np.asarray(sum(x * np.log(np.maximum(x, 1)) for x in counts))
