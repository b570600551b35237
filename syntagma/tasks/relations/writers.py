"""Finds who "I" is in a message: the person who introduces themselves, or who signs it."""

from collections.abc import Sequence
from itertools import pairwise

from syntagma.tasks.relations.anaphors import is_anaphor
from syntagma.tasks.relations.extractor import PERSON, Mention, Passage

_INTRODUCTIONS = (("my", "name", "is"), ("i", "am"), ("i", "'m"))
_AFFILIATIONS = frozenset({"from", "at", "with"})
_FAREWELLS = frozenset({"regards", "sincerely", "faithfully", "best", "cheers", "wishes", "thanks"})
_THREAD_MARKS = (("wrote", ":"), ("original", "message"), ("forwarded", "message"))
_SIGNATURE_WORDS = 40


def writer_of(words: Sequence[str], passages: Sequence[Passage]) -> Mention | None:
    """None if there may be several, as in a thread."""
    lowered = [word.lower() for word in words]
    if any(pair in _THREAD_MARKS for pair in pairwise(lowered)):
        return None
    claims = [
        mention
        for passage in passages
        for mention in passage.mentions
        if mention.label == PERSON
        and not is_anaphor(words[mention.first : mention.end])
        and (_is_introduced(lowered, mention) or _signs(lowered, mention, passage))
    ]
    fullest = max(claims, key=lambda own: own.end - own.first, default=None)
    if fullest is None:
        return None
    name = set(lowered[fullest.first : fullest.end])
    return fullest if all(name.issuperset(lowered[own.first : own.end]) for own in claims) else None


def _is_introduced(words: Sequence[str], name: Mention) -> bool:
    before = tuple(words[max(name.first - 3, 0) : name.first])
    if before[-2:] == ("this", "is"):  # "This is Tom, my colleague" introduces someone else
        return not _AFFILIATIONS.isdisjoint(words[name.end : name.end + 1])
    is_owner = "'s" in words[name.end : name.end + 1]  # "I am Ada's manager"
    return not is_owner and any(before[-len(own) :] == own for own in _INTRODUCTIONS)


def _signs(words: Sequence[str], name: Mention, passage: Passage) -> bool:
    """A name that ends a sentence, as in "Thanks, Tom!", is the reader's."""
    before = [word for word in words[max(name.first - 2, 0) : name.first] if word != ","]
    is_last = len(words) - name.end <= _SIGNATURE_WORDS and passage.words.start > 0
    is_sentence = words[passage.words[-1]] in (".", "!", "?")
    return is_last and not is_sentence and not _FAREWELLS.isdisjoint(before[-1:])
