"""Finds the texts that share the most rare words with a query: the ones that a reranker meets."""

from collections.abc import Iterator, Sequence

from syntagma.core.arrays import Ints
from syntagma.core.work import slices
from syntagma.numeric.top_k import largest

_QUERIES_AT_ONCE = 64


def lookalikes(queries: Sequence[str], texts: Sequence[str], count: int) -> Iterator[Ints]:
    """For each query, the indexes of the `count` nearest texts by tf-idf, best first."""
    from sklearn.feature_extraction.text import HashingVectorizer, TfidfTransformer

    words = HashingVectorizer(alternate_sign=False, norm=None)
    weights = TfidfTransformer(sublinear_tf=True)
    by_word = weights.fit_transform(words.transform(texts)).T.tocsr()
    for some in slices(len(queries), _QUERIES_AT_ONCE):
        asked = weights.transform(words.transform(queries[some]))
        for cosines in (asked @ by_word).toarray():
            yield largest(cosines, count)
