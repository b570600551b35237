"""English spelling rules for the regular endings."""

import re

BASE = "_"
PLURAL = "Number=Plur"
PRESENT = "Number=Sing|Person=3|Tense=Pres"
PAST = "Tense=Past"
GERUND = "VerbForm=Ger,Part"
COMPARATIVE = "Degree=Cmp"
SUPERLATIVE = "Degree=Sup"

ENDINGS = {
    "NOUN": {PLURAL: "s"},
    "VERB": {PRESENT: "s", PAST: "ed", GERUND: "ing"},
    "ADJ": {COMPARATIVE: "er", SUPERLATIVE: "est"},
    "ADV": {COMPARATIVE: "er", SUPERLATIVE: "est"},
}

_CONSONANT_Y = re.compile(r"[^aeiou]y$")
_SHORT_VOWEL = re.compile(r"(?:^|[^aeiou]|qu)[aeiou][^aeiouwxy]$")
_ONE_SYLLABLE = re.compile(r"(?:s?qu|[^aeiouy]*)[aeiou][^aeiouy]+")


def spellings(lemma: str, ending: str) -> list[str]:
    """The ways in which the ending may be added, the usual one first."""
    if _CONSONANT_Y.search(lemma) and ending != "ing":
        return [lemma[:-1] + ("ies" if ending == "s" else f"i{ending}")]
    if ending == "s":
        if lemma.endswith(("ch", "o")):
            return [lemma + "es", lemma + "s"]
        return [lemma + ("es" if lemma.endswith(("s", "x", "z", "sh")) else "s")]
    if ending == "ing" and lemma.endswith(("ee", "oe", "ye")):
        return [lemma + ending]
    if ending == "ing" and lemma.endswith("ie"):
        return [lemma[:-2] + "ying"]
    if lemma.endswith("e"):
        return [lemma[:-1] + ending] + [lemma + ending] * (ending == "ing")
    if _SHORT_VOWEL.search(lemma):
        doubled = lemma + ("k" if lemma.endswith("c") else lemma[-1]) + ending
        return [doubled] if _ONE_SYLLABLE.fullmatch(lemma) else [lemma + ending, doubled]
    return [lemma + ending]


def features_of(form: str, lemma: str, upos: str) -> str:
    """Of a form in WordNet's lists of exceptions, which do not give them."""
    if form == lemma:
        return BASE
    if upos == "NOUN":
        return PLURAL
    if upos == "VERB":
        return GERUND if form.endswith("ing") else PRESENT if form.endswith("s") else PAST
    return SUPERLATIVE if form.endswith("st") else COMPARATIVE
