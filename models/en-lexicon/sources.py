"""Reads WordNet and SCOWL, from Debian's packages wordnet-base and scowl."""

from collections import Counter
from pathlib import Path

WORDNET = Path("/usr/share/wordnet")
SCOWL = Path("/usr/share/dict/scowl")

_PARTS = {"noun": "NOUN", "verb": "VERB", "adj": "ADJ", "adv": "ADV"}
_SENSE_TYPES = {"1": "NOUN", "2": "VERB", "3": "ADJ", "4": "ADV", "5": "ADJ"}
_SPELLINGS = ("english", "american", "british", "british_z", "variant_1", "british_variant_1")


def is_word(text: str) -> bool:
    return len(text) > 1 and text.replace("-", "").isalpha()


def wordnet_lemmas() -> dict[str, set[str]]:
    """By part of speech, with their capitals."""
    lemmas: dict[str, set[str]] = {}
    for name, upos in _PARTS.items():
        synsets = _wordnet_rows(f"data.{name}")
        words = (word for row in synsets for word in row[4 : 4 + 2 * int(row[3], 16) : 2])
        lemmas[upos] = set(filter(is_word, (word.partition("(")[0] for word in words)))
    return lemmas


def wordnet_exceptions() -> list[tuple[str, str, str]]:
    """Form, lemma and part of speech."""
    return [
        (form, lemma, upos)
        for name, upos in _PARTS.items()
        for form, *lemmas in _wordnet_rows(f"{name}.exc")
        for lemma in lemmas
        if is_word(form) and is_word(lemma)
        if upos == "VERB" or not form.endswith("ing")  # the nouns' list has "crying"
    ]


def wordnet_counts() -> Counter[tuple[str, str]]:
    """How often each lemma and part of speech occurs in WordNet's sense-tagged text."""
    counts: Counter[tuple[str, str]] = Counter()
    for key, _, count in _wordnet_rows("cntlist.rev"):
        lemma, _, sense = key.partition("%")
        counts[lemma, _SENSE_TYPES[sense[0]]] += int(count)
    return counts


def scowl_levels(*lists: str) -> dict[str, int]:
    """Each word's level, from 10 for the commonest to 70 for those of a large dictionary."""
    levels: dict[str, int] = {}
    for level in (70, 60, 55, 50, 40, 35, 20, 10):
        for path in (SCOWL / f"{own}-{name}.{level}" for own in _SPELLINGS for name in lists):
            if path.exists():
                levels |= dict.fromkeys(filter(is_word, path.read_text("utf-8").split()), level)
    if not levels:
        raise SystemExit(f"{SCOWL} has no word lists. Install Debian's package scowl.")
    return levels


def _wordnet_rows(name: str) -> list[list[str]]:
    lines = (WORDNET / name).read_text(encoding="utf-8").splitlines()
    return [line.split() for line in lines if not line.startswith(" ")]  # the licence is indented
