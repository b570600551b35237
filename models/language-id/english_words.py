"""Writes the word list of the glance at English: `python -m models.language-id.english_words`."""

import textwrap
from importlib import import_module
from pathlib import Path

import numpy as np

from syntagma.bundled import load_bundled
from syntagma.tasks.language import english
from syntagma.tasks.language.declaring import BUNDLED_IDENTIFIER
from syntagma.tasks.language.words import split_words

_CREDIT = "# Common words of wordfreq (Robyn Speer; CC BY-SA 4.0): mainly English, and then shared."
_CANDIDATES = 14_000
_ENDINGS = ("ll", "re", "ve")  # of contractions
# The log of how much likelier a word is in English than in any other language.
_MAINLY_ENGLISH, _SHARED = 0.7, -2.5


def main() -> None:
    identifier = load_bundled(BUNDLED_IDENTIFIER)
    wordfreq = import_module("wordfreq")
    entries = filter(str.isascii, wordfreq.top_n_list("en", _CANDIDATES))
    words = np.array(sorted({word for entry in entries for word in split_words(entry)}))
    log_probs = np.logaddexp(*identifier.log_probs(words.tolist()))
    frequencies = [wordfreq.word_frequency(word, "en", minimum=1e-9) for word in words.tolist()]
    # Tagalog is written with so much English that it would leave few words to English.
    own, mixed = map(identifier.languages.index, ("en", "tl"))
    rivals = np.delete(log_probs, [own, mixed], axis=1).max(axis=1)
    lead = np.maximum(log_probs[:, own], np.log(frequencies)) - rivals
    is_letter = np.char.str_len(words) == 1
    is_english = (lead > _MAINLY_ENGLISH) & ~is_letter
    is_shared = (lead > _SHARED) | is_letter | np.isin(words, _ENDINGS)
    groups = (words[is_english], words[is_shared & ~is_english])
    parts = [_CREDIT, *(textwrap.fill(" ".join(group), 100) for group in groups)]
    path = Path(english.__file__).with_name(english.WORDS_FILE)
    path.write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
