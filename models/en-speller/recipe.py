"""en-speller: errors from recorded misspellings, and words from OANC, WordNet and en-lm."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from models.recipe import Recipe
from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.formats.reader import read_corpus
from syntagma.tasks.spelling.algorithms import NOISY_CHANNEL, SpellerParams

WORDNET = Path("/usr/share/wordnet")  # from Debian's wordnet-base
ENDINGS = {"noun": ["s"], "verb": ["s", "ed", "ing"], "adj": ["er", "est"], "adv": []}
TRUSTED_COUNT = 3

# The recorded misspellings are mostly handwritten, and have no apostrophes.
KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
CONTRACTIONS = {
    "n't": "ai are ca could did do does had has have is must need should was were wo would",
    "'m": "i",
    "'re": "they you",
    "'ve": "could i should they we would you",
    "'ll": "it they you",
    "'d": "they you",
    "'s": "he here she that there what where who",
}


def recipe(data: Path) -> Recipe:
    pairs = read_corpus(data / "spelling/train.tsv.gz", DatasetKind.PAIRS).rows
    held_out = set(sorted({pair.b for pair in pairs})[::12])
    train = [pair for pair in pairs if pair.b not in held_out]
    dev = [pair for pair in pairs if pair.b in held_out]
    train += [*_keyboard_slips(sorted({pair.b for pair in train})), *_apostrophe_slips()]
    edited = read_corpus(data / "text/oanc/train.txt.gz", DatasetKind.TEXT).texts()
    listed = sorted(set(_wordnet_words())) * TRUSTED_COUNT
    return Recipe(
        description="English spelling correction in context.",
        license="No licence as a whole; its WordNet words are under the WordNet 3.0 licence",
        algorithm=NOISY_CHANNEL,
        params=SpellerParams(dictionary="oanc-and-wordnet", trusted_count=TRUSTED_COUNT),
        train=Corpus(DatasetKind.PAIRS, train),
        dev=Corpus(DatasetKind.PAIRS, dev),
        datasets={"dictionary": Corpus(DatasetKind.TEXT, [*edited, *listed])},
    )


def _wordnet_words() -> Iterator[str]:
    """WordNet's lower-case words that are long or in use, and their inflections that are in use.

    A short word that is neither is more likely to be typed by mistake than on purpose.
    """
    in_use = {word.decode() for word in load_bundled("en-lm").vocabulary.words()}
    for part, endings in ENDINGS.items():
        exceptions = [line.split() for line in _wordnet_lines(f"{part}.exc")]
        irregular = {lemma for _, *lemmas in exceptions for lemma in lemmas}
        forms = {form for form, *_ in exceptions}
        for line in _wordnet_lines(f"data.{part}"):
            fields = line.split()
            for lemma in fields[4 : 4 + 2 * int(fields[3], 16) : 2]:
                lemma = lemma.partition("(")[0]
                if len(lemma) >= 8 and lemma.isalpha() and lemma.islower():
                    yield lemma
                forms.add(lemma)
                forms.update(
                    _inflect(lemma, e) for e in endings if e == "s" or lemma not in irregular
                )
        yield from (form for form in forms & in_use if len(form) >= 4 and form.isalpha())


def _wordnet_lines(name: str) -> list[str]:
    lines = (WORDNET / name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if not line.startswith(" ")]  # the licence is indented


def _inflect(lemma: str, ending: str) -> str:
    if ending != "ing" and re.search("[^aeiou]y$", lemma):
        return lemma[:-1] + ("ies" if ending == "s" else f"i{ending}")
    if ending == "s":
        return lemma + ("es" if lemma.endswith(("s", "x", "z", "ch", "sh")) else "s")
    return lemma.removesuffix("e") + ending


def _keyboard_slips(words: list[str]) -> Iterator[Pair]:
    """For every third word: a neighbouring key instead or as well, or two letters swapped."""
    places = {key: (row, at) for row, keys in enumerate(KEYBOARD) for at, key in enumerate(keys)}
    chance = random.Random(0)
    for word in words[::3]:
        if len(word) < 3:
            continue
        at = chance.randrange(len(word) - 1)
        first, second = word[at : at + 2]
        row, column = places[first]
        near = chance.choice(
            [key for key, (r, c) in places.items() if abs(r - row) + abs(c - column) == 1]
        )
        slip = chance.choice([near + second, first + near + second, second + first])
        if slip != first + second:
            yield Pair(word[:at] + slip + word[at + 2 :], word, 1.0)


def _apostrophe_slips() -> Iterator[Pair]:
    for ending, stems in CONTRACTIONS.items():
        for stem in stems.split():
            yield Pair(stem + ending.replace("'", ""), stem + ending, 1.0)
            if ending == "n't":
                yield Pair(f"{stem}'nt", stem + ending, 1.0)
