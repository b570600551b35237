"""The words that a typist may have meant. Universal Dependencies gives a typo their lemma."""

import re
from collections.abc import Iterator
from string import ascii_lowercase

_DRAWN_OUT = re.compile(r"(.)\1{2,}")
_LONGEST_WORD = 24

# The fewest letters for each slip. A shorter word is too often jargon: "stdout" is not "stout".
_TO_SWAP = _TO_DOUBLE = 5
_TO_DROP = 6
_TO_ADD = 8


def meant_spellings(word: str) -> Iterator[str]:
    """Those that are one slip away, with the safest first. The first letter is trusted."""
    if _DRAWN_OUT.search(word):
        yield _DRAWN_OUT.sub(r"\1\1", word)
        yield _DRAWN_OUT.sub(r"\1", word)
    if len(word) > _LONGEST_WORD:
        return
    cuts = [(word[:at], word[at:]) for at in range(1, len(word))]
    if len(word) >= _TO_DOUBLE:
        for head, tail in cuts:
            yield head + (tail[1:] if tail[0] == head[-1] else tail[0] + tail)
    if len(word) >= _TO_SWAP:
        yield from (head + tail[1] + tail[0] + tail[2:] for head, tail in cuts[:-1])
    if len(word) >= _TO_DROP:
        yield from (head + letter + tail for head, tail in cuts for letter in ascii_lowercase)
    if len(word) >= _TO_ADD:
        # A further letter near the end is likelier a suffix: "profilers" is not "profiles".
        yield from (head + tail[1:] for head, tail in cuts[:-3])
