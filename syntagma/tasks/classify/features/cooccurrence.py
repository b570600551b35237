"""What occurs in the same sentence as what, and the vectors that follow from it."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.association import positive_pmi
from syntagma.numeric.matrices import (
    Matrix,
    column_sums,
    count_cells,
    presence,
    stack,
    unit_rows,
)
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.features.ngrams import Ngrams
from syntagma.tasks.classify.features.vocabulary import Vocabulary, tally
from syntagma.text.tokens import Tokens, batches, tokenize

_SENTENCE_ENDS = [ord(mark) for mark in ".!?。！？؟।"]
_LONGEST_SENTENCE = 60  # tokens; a longer one counts as several, so that cost stays linear
_STOP_WORDS = 50
_CONTEXTS = 3000


def content_vocabulary(
    texts: Sequence[str], most: int, *, words: int = 2, field: str = "dataset"
) -> Vocabulary:
    """The commonest n-grams, but for the very commonest, which stand in for a stop list."""
    ngrams = Ngrams(words=words)
    keys, counts = tally(ngrams, texts)
    if not len(keys):
        raise InvalidInputError(f"{field}: its texts have no words.", code="no_features")
    skipped = min(_STOP_WORDS, len(keys) // 500)
    return Vocabulary(ngrams, np.sort(keys[largest(counts, skipped + most)[skipped:]]))


def sentence_features(vocabulary: Vocabulary, texts: Sequence[str]) -> tuple[Matrix, Ints]:
    """Which features each sentence has, [sentences, features], and the text that it is from."""
    matrices, rows, done = [], [], 0
    for batch in batches(texts):
        tokens = tokenize(batch)
        opens = _opens_sentence(tokens)
        found = vocabulary.ngrams.find(tokens)
        columns = vocabulary.find(found.keys)
        sentences = (np.cumsum(opens) - 1)[found.firsts[columns >= 0]]
        shape = (int(opens.sum()), len(vocabulary))
        matrices.append(presence(count_cells(sentences, columns[columns >= 0], shape)))
        rows.append(done + tokens.rows[opens])
        done += len(batch)
    return stack(matrices), np.concatenate(rows)


def distributional_vectors(
    vocabulary: Vocabulary, texts: Sequence[str], dimensions: int, seed: int
) -> Floats:
    """Unit vectors [features, at most `dimensions`]: a truncated SVD of positive PMI."""
    from sklearn.utils.extmath import randomized_svd

    features, _ = sentence_features(vocabulary, texts)
    contexts = np.sort(largest(column_sums(features), _CONTEXTS))
    pmi = positive_pmi(features, features[:, contexts], contexts)
    *_, axes = randomized_svd(pmi, min(dimensions, *pmi.shape), n_iter=2, random_state=seed)
    return unit_rows(pmi @ axes.T)


def _opens_sentence(tokens: Tokens) -> Ints:
    positions = np.arange(len(tokens))
    opens = np.diff(tokens.rows, prepend=-1) != 0
    opens[1:] |= np.isin(tokens.points[tokens.starts[:-1]], _SENTENCE_ENDS)
    place_in_sentence = positions - np.maximum.accumulate(np.where(opens, positions, 0))
    cut: Ints = place_in_sentence % _LONGEST_SENTENCE == 0
    return cut
