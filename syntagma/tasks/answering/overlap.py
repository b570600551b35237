"""When two answers are the same, and how far they overlap, as SQuAD measures both."""

import re
import string
from collections import Counter

_NO_PUNCTUATION = str.maketrans("", "", string.punctuation)
_ARTICLES = re.compile(r"\b(?:an?|the)\b")

Words = tuple[str, ...]


def answer_words(answer: str) -> Words:
    """Without case, ASCII punctuation or English articles (Rajpurkar et al. 2016)."""
    return tuple(_ARTICLES.sub(" ", answer.lower().translate(_NO_PUNCTUATION)).split())


def word_f1(first: Words, second: Words) -> float:
    if first == second:
        return 1.0
    if set(first).isdisjoint(second):
        return 0.0
    return 2 * (Counter(first) & Counter(second)).total() / (len(first) + len(second))
