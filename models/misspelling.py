"""Texts with misspellings, made or found, for the speller's recipe, tuning and benchmark."""

import random
import re
import string
from collections.abc import Callable

from syntagma.core.corpus import TreebankSentence
from syntagma.tasks.spelling.keyboard import NEIGHBOURS
from syntagma.text.prose_words import written_like

Span = tuple[int, int]

_WORD = re.compile(r"(?<![^\s(\"])[A-Za-z']++(?![^\s.,;:!?)\"])")


def mistype(word: str, chance: random.Random) -> str:
    """A lower-case word of three or more letters, with one slip. The first key is usually right."""
    while True:
        at = chance.randrange(chance.random() < 0.8, len(word))
        before, key, after = word[:at], word[at], word[at + 1 :]
        near = chance.choice(NEIGHBOURS.get(key, key))
        slips = {
            "missed": ("", after, 30),
            "swapped": (after[:1] + key, after[1:], 25),
            "near": (near, after, 20),
            "extra": (chance.choice([key + near, near + key]), after, 13),
            "doubled": (key + key, after, 7),
            "far": (chance.choice(string.ascii_lowercase), after, 5),
        }.values()
        ((keys, rest, _),) = chance.choices([*slips], [share for *_, share in slips])
        if before + keys + rest != word:
            return before + keys + rest


def marked_typos(sentence: TreebankSentence) -> dict[Span, str]:
    """The words that a treebank marks as mistyped, each with the word that was meant."""
    typos, position = {}, 0
    for word in sentence.words:
        start = sentence.text.find(word.form, position)
        if start < 0:
            continue
        position = start + len(word.form)
        intended = re.search(r"CorrectForm=([A-Za-z']+)(?:\||$)", word.misc)
        is_whole = _WORD.match(sentence.text, start)
        if "Typo=Yes" in word.feats and intended and is_whole and is_whole.end() == position:
            typos[start, position] = intended[1]
    return typos


def with_slip(
    text: str, slip: Callable[[str], str | None], chance: random.Random
) -> tuple[str, dict[Span, str]] | None:
    """The text with one word as `slip` types it, and where that is. `slip` may refuse a word."""
    words = [word for word in _WORD.finditer(text) if len(word[0]) > 2]
    for word in chance.sample(words, len(words)):
        typed = slip(word[0].lower())
        if typed and (word[0].islower() or word.start() == 0):
            typed = written_like(typed, word[0])
            span = word.start(), word.start() + len(typed)
            return text[: word.start()] + typed + text[word.end() :], {span: word[0]}
    return None
