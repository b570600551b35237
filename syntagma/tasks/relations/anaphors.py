"""English words that stand for a name: pronouns, and descriptions such as "the company"."""

from collections.abc import Iterator, Sequence

from syntagma.tasks.coreference.pronouns import PronounClass, pronoun_class
from syntagma.tasks.relations.extractor import Mention

REFERENCE = "REF"  # the label of a mention that is no name

RELATIVES = frozenset({"who", "whom", "whose", "which", "that", "where"})

_DETERMINERS = frozenset({"the", "this", "our"})
_ORGANISATIONS = frozenset(
    {
        *("company", "firm", "group", "business", "corporation", "startup", "bank", "agency"),
        *("organisation", "organization", "charity", "retailer", "airline", "manufacturer"),
    }
)


def is_pronoun(word: str) -> bool:
    """Of those that can stand for a name in the text, which "you" cannot."""
    is_personal = pronoun_class(word) not in (PronounClass.NONE, PronounClass.SECOND)
    return is_personal or (word.lower() in RELATIVES and word != "WHO")


def is_description(words: Sequence[str]) -> bool:
    return (
        len(words) == 2 and words[0].lower() in _DETERMINERS and words[1].lower() in _ORGANISATIONS
    )


def is_anaphor(words: Sequence[str]) -> bool:
    return is_pronoun(words[0]) if len(words) == 1 else is_description(words)


def descriptions(words: Sequence[str]) -> Iterator[Mention]:
    for first in range(len(words) - 1):
        if is_description(words[first : first + 2]):
            yield Mention(first, first + 2, REFERENCE)
