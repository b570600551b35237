"""English personal pronouns, and which of them can stand for the same thing."""

from enum import IntEnum


class PronounClass(IntEnum):
    """The forms of one person, number and gender. Stored models depend on these numbers."""

    NONE = 0
    FIRST_SINGULAR = 1
    FIRST_PLURAL = 2
    SECOND = 3
    MASCULINE = 4
    FEMININE = 5
    NEUTER = 6
    PLURAL = 7


THIRD_PERSON = frozenset(
    {PronounClass.MASCULINE, PronounClass.FEMININE, PronounClass.NEUTER, PronounClass.PLURAL}
)
POSSESSIVE_DETERMINERS = frozenset({"my", "our", "your", "thy", "his", "her", "its", "their"})

_FORMS = {
    PronounClass.FIRST_SINGULAR: "i me my mine myself",
    PronounClass.FIRST_PLURAL: "we us our ours ourselves",
    PronounClass.SECOND: "you your yours yourself yourselves u ur ya thou thee thy thine thyself",
    PronounClass.MASCULINE: "he him his himself",
    PronounClass.FEMININE: "she her hers herself",
    PronounClass.NEUTER: "it its itself",
    PronounClass.PLURAL: "they them their theirs themselves themself",
}
_CLASSES = {form: own for own, forms in _FORMS.items() for form in forms.split()}
_ABBREVIATIONS = frozenset({"US", "IT", "U"})
_THIRD_SINGULAR = THIRD_PERSON - {PronounClass.PLURAL}


def pronoun_class(word: str) -> PronounClass:
    """By spelling alone, so the noun "mine" counts as a pronoun. NONE is false."""
    if word in _ABBREVIATIONS:
        return PronounClass.NONE
    return _CLASSES.get(word.lower(), PronounClass.NONE)


def is_reflexive(word: str) -> bool:
    return bool(pronoun_class(word)) and word.lower().endswith(("self", "selves"))


def clash(one: PronounClass, other: PronounClass) -> bool:
    """Whether no entity takes both. "They" goes with any: a firm is "it" and also "they"."""
    return one != other and one in _THIRD_SINGULAR and other in _THIRD_SINGULAR
