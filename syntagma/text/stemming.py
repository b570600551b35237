"""Porter (1980) and Snowball stems."""

from collections.abc import Sequence

import Stemmer

from syntagma.text.normalize import normalize

SNOWBALL = "snowball"  # short for Snowball's English stemmer
STEMMERS: tuple[str, ...] = (SNOWBALL, *Stemmer.algorithms())


def stem_words(words: Sequence[str], stemmer: str) -> list[str]:
    """Lower-case stems. A word that would be left empty, as Porter leaves "s", stays whole."""
    # A stemmer has state, so threads cannot share one.
    algorithm = Stemmer.Stemmer("english" if stemmer == SNOWBALL else stemmer, 0)
    forms = {word: normalize(word).lower() for word in set(words)}
    stems = {word: algorithm.stemWord(form) or form for word, form in forms.items()}
    return [stems[word] for word in words]
