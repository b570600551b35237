"""Which parts of speech a tagged word or phrase may have in a dictionary.

Taggers err, and treebanks and WordNet disagree: "broken" in "a broken cup" is a verb to one and
an adjective to the other. The numbers were fitted to en-parser's tags for some SemCor documents.
"""

from collections.abc import Mapping

from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.words.model import PartOfSpeech

NOUN, VERB, ADJECTIVE, ADVERB = PartOfSpeech

Weights = Mapping[PartOfSpeech, float]
"""What to multiply a word's count by, as each part of speech."""

_NOMINAL = ("NOUN", "PROPN")
_BY_TAG: dict[str, Weights] = {
    "NOUN": {NOUN: 1, VERB: 0.01, ADJECTIVE: 0.1, ADVERB: 0.3},
    "PROPN": {NOUN: 1, ADJECTIVE: 0.1},
    "VERB": {VERB: 1, NOUN: 0.04, ADJECTIVE: 0.3},
    "ADJ": {ADJECTIVE: 1, NOUN: 0.2, VERB: 0.03, ADVERB: 0.15},
    "ADV": {ADVERB: 1, NOUN: 0.15, VERB: 0.01, ADJECTIVE: 0.25},
}
_PARTICIPLE: Weights = {VERB: 1, NOUN: 0.7, ADJECTIVE: 2}
_PARTICIPLE_AS_MODIFIER: Weights = {ADJECTIVE: 1, NOUN: 0.04, VERB: 0.004}
_NOUN_AS_MODIFIER: Weights = {NOUN: 1, VERB: 0.04, ADJECTIVE: 3}

# How often a phrase must have been counted: if its words are one subtree, and if they are not.
_LEAST_USES = {NOUN: (0, 1), VERB: (1, 10), ADJECTIVE: (3, 10), ADVERB: (0, 50)}


def word_readings(sentence: Parse, at: int) -> Weights:
    """WordNet also has senses for the copula, for "not" and for numbers that are spelled out."""
    (upos, xpos, _), relation = sentence.tags[at], sentence.relations[at]
    is_modifier = relation in ("amod", "compound")
    if upos == "VERB" and xpos in ("VBN", "VBG"):
        return _PARTICIPLE_AS_MODIFIER if is_modifier else _PARTICIPLE
    if upos in _BY_TAG:
        return _NOUN_AS_MODIFIER if is_modifier and upos in _NOMINAL else _BY_TAG[upos]
    if upos == "AUX" and xpos != "MD" and not relation.startswith("aux"):
        return {VERB: 1}
    if sentence.lemmas[at] == "not" or (upos == "ADP" and relation == "advmod"):
        return {ADVERB: 1}
    return {ADJECTIVE: 1, NOUN: 0.5} if upos == "NUM" and sentence.words[at].isalpha() else {}


def phrase_readings(
    sentence: Parse, first: int, last: int, inflected: int | None
) -> list[PartOfSpeech]:
    """Likeliest first. `inflected` is the word that was matched by its lemma, if any."""
    tags = [tag.upos for tag in sentence.tags[first : last + 1]]
    is_hyphenated = "-" in sentence.words[first:last]
    parts = []
    if tags[0] == "VERB" and inflected in (None, first):
        parts.append(VERB)
    has_noun = tags[-1] in _NOMINAL or (tags[0] in _NOMINAL and tags[-1] != "VERB")
    if has_noun and (inflected is None or sentence.tags[inflected].upos in _NOMINAL):
        parts.append(NOUN)
    if inflected is None:
        is_modifier = sentence.relations[last] in ("amod", "compound") or tags[-1] == "ADJ"
        parts += [ADJECTIVE, ADVERB] if is_modifier else [ADVERB, ADJECTIVE]
    return [*parts, NOUN, VERB] if is_hyphenated else parts


def is_meant(sentence: Parse, first: int, last: int, pos: PartOfSpeech, uses: int) -> bool:
    """Whether the words are the phrase, and not neighbours by chance, as in "come to Oslo"."""
    span = range(first, last + 1)
    if first == last or "-" in sentence.words[first:last]:
        return True
    if sentence.relations[last] == "compound:prt" and sentence.heads[last] - 1 == first:
        return True
    if pos is NOUN and sentence.tags[first].upos == "DET" and not is_name(sentence, last):
        return False  # "the city" is seldom the City of London
    if pos is NOUN and sentence.tags[first].upos == "ADP":
        return False  # nor is "at home" a reception
    if pos is NOUN and len(span) > 2:  # three words seldom meet by chance
        return True
    is_subtree = sum(sentence.heads[at] - 1 not in span for at in span) == 1
    return uses >= _LEAST_USES[pos][not is_subtree]


def is_name(sentence: Parse, at: int) -> bool:
    return sentence.tags[at].upos == "PROPN" and not sentence.words[at].islower()
