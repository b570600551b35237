"""Links what the three methods leave aside: repeated names and descriptions, "I" and "you"."""

from collections.abc import Hashable, Iterator, Sequence

from syntagma.core.work import checked
from syntagma.tasks.coreference.pronouns import POSSESSIVE_DETERMINERS, THIRD_PERSON
from syntagma.tasks.coreference.rules.agreement import is_person
from syntagma.tasks.coreference.rules.discourse import Discourse
from syntagma.tasks.coreference.rules.phrases import Phrase

_DEFINITE = POSSESSIVE_DETERMINERS | {"the", "this", "that", "these", "those"}
_DESCRIPTION_REACH = 20  # sentences


def link_repeats(discourse: Discourse, quotations: Sequence[int]) -> None:
    latest: dict[Hashable, Phrase] = {}
    for phrases in checked(discourse.sentences):
        for phrase in phrases:
            quotation = quotations[phrase.mention.head]
            earlier = latest.get(_sought(phrase, quotation))
            if earlier and _may_repeat(phrase, earlier):
                discourse.link(phrase, earlier)
            latest |= dict.fromkeys(_offered(phrase, quotation), phrase)


def _sought(phrase: Phrase, quotation: int) -> Hashable:
    if phrase.pronoun:
        return None if phrase.pronoun in THIRD_PERSON else (phrase.pronoun, quotation)
    if phrase.name:
        return "name", phrase.name
    if phrase.words and phrase.words[0] in _DEFINITE:
        return "noun", phrase.words[1:]
    return None if phrase.noun else ("coordination", phrase.words)


def _offered(phrase: Phrase, quotation: int) -> Iterator[Hashable]:
    """What a later phrase may repeat: all of this one, a person's first or last name, or a noun."""
    if (whole := _sought(phrase, quotation)) is not None:
        yield whole
    if phrase.name and is_person(phrase.agreement):
        yield from (("name", (word,)) for word in (phrase.name[0], phrase.name[-1]))
    elif phrase.noun and not phrase.pronoun:
        yield from (("noun", (phrase.noun,)), ("noun", phrase.words[1:]))


def _may_repeat(phrase: Phrase, earlier: Phrase) -> bool:
    is_near = phrase.sentence - earlier.sentence <= _DESCRIPTION_REACH
    is_outside = earlier.mention.end <= phrase.mention.start
    return is_outside and bool(is_near or phrase.name or phrase.pronoun)
