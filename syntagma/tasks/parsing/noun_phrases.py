"""Base noun phrases, read off a Universal Dependencies tree."""

from typing import NamedTuple

from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.parsing.structure import top_down

_NOMINALS = frozenset({"NOUN", "PROPN", "PRON"})
_BEFORE = frozenset({"det", "amod", "nummod", "compound", "nmod", "flat"})
_AFTER = frozenset({"amod", "nummod", "compound", "flat", "fixed", "goeswith"})


class NounPhrase(NamedTuple):
    """Words count from 1, and `last` is inclusive."""

    first: int
    last: int
    head: int


def noun_phrases(parse: Parse) -> list[NounPhrase]:
    """Each nominal with its determiners and close modifiers, in order and never overlapping.

    Prepositional phrases and clauses that follow a noun are not part of its phrase.
    """
    order = top_down(parse.heads)
    size = len(parse.heads) + 1
    lefts, rights = list(range(size)), list(range(size))  # the edges of each subtree
    firsts, lasts = list(range(size)), list(range(size))  # the edges of each base phrase
    for word in reversed(order):
        head, relation = parse.heads[word - 1], parse.relations[word - 1].partition(":")[0]
        lefts[head], rights[head] = min(lefts[head], lefts[word]), max(rights[head], rights[word])
        if word < head and relation in _BEFORE:
            firsts[head] = min(firsts[head], lefts[word])
        elif word > head and relation in _AFTER and lasts[word] == rights[word]:
            lasts[head] = max(lasts[head], lasts[word])

    phrases, taken = [], [False] * size
    for word in order:
        first, last = firsts[word], lasts[word]
        is_nominal = parse.tags[word - 1].upos in _NOMINALS
        if is_nominal and parse.relations[word - 1] != "fixed" and not taken[word]:
            # In a tree that is not projective, another phrase may lie in the way.
            first = max([first, *(at + 1 for at in range(first, word) if taken[at])])
            last = min([last, *(at - 1 for at in range(word, last + 1) if taken[at])])
            taken[first : last + 1] = [True] * (last + 1 - first)
            phrases.append(NounPhrase(first, last, word))
    return sorted(phrases)
