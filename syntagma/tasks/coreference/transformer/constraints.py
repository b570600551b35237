"""Facts of English that rule links out, and which the network learns only weakly."""

from collections.abc import Mapping

from syntagma.tasks.coreference.pronouns import THIRD_PERSON, PronounClass
from syntagma.tasks.coreference.rules.agreement import is_given_name, name_agreement, noun_agreement
from syntagma.tasks.coreference.transformer.candidates import Candidates

Traits = dict[tuple[str, int], object]
"""What a mention says of its entity. A key is a trait, and the quotation in which it holds."""

# What a link's odds are multiplied by if the two sides differ in a trait. Stored models depend
# on these rules.
_PENALTIES = {"pronoun": 0.0, "person": 0.0, "role": 0.0, "gender": 1e-3, "given name": 1e-2}

_ROLES = {PronounClass.FIRST_SINGULAR: "speaker", PronounClass.SECOND: "addressee"}
_GENDERS = frozenset({PronounClass.MASCULINE, PronounClass.FEMININE})
_GREETINGS = frozenset({"dear", "hi", "hello", "hey"})
_OBJECTS = frozenset({"him", "her", "them"})
_PREPOSITIONS = frozenset({"to", "for", "at"})
_CLAUSE_WORDS = ", ; : that who which when where while because if but as after before he she they"
_STARTS_CLAUSE = frozenset(_CLAUSE_WORDS.split())


def penalty(mention: Traits, entity: Traits) -> float:
    differing = (key for key, value in mention.items() if entity.get(key, value) != value)
    return min((_PENALTIES[trait] for trait, _ in differing), default=1.0)


def traits_of(found: Candidates, index: int) -> Traits:
    """To one speaker, nobody is two of "I", "we", "you" and "she". Nor is anyone "he" and "she"."""
    wording, head = found.wording, found.heads[index]
    pronoun, voice = PronounClass(found.classes[index]), int(wording.quotations[head])
    if not pronoun:
        traits = _noun_traits(found, index)
        if role := _role_of_noun(found, index):
            traits["role", voice] = role
        return traits
    traits = {("person", voice): "third" if pronoun in THIRD_PERSON else pronoun}
    if pronoun in _ROLES:
        traits["role", voice] = _ROLES[pronoun]
    if pronoun in THIRD_PERSON and pronoun is not PronounClass.PLURAL:
        traits["pronoun", 0] = pronoun
    if pronoun in _GENDERS:
        traits["gender", 0] = pronoun
    return traits


def _role_of_noun(found: Candidates, index: int) -> str | None:
    """Open for a repeated name, and for one that stands alone, as in a signature or an address."""
    wording, first, end = found.wording, found.firsts[index], found.lasts[index] + 1
    if any(word.lower() in _GREETINGS for word in wording.words[max(first - 1, 0) : first + 1]):
        return "addressee"
    is_open_before = first == wording.sentence_starts[first] or wording.words[first - 1] == ","
    is_open_after = end == wording.sentence_ends[first] or not wording.words[end][:1].isalnum()
    return None if found.stem_counts[index] or (is_open_before and is_open_after) else "bystander"


def _noun_traits(found: Candidates, index: int) -> Traits:
    wording, head = found.wording, found.heads[index]
    start = head
    while start > found.firsts[index] and wording.is_capitalised[start - 1]:
        start -= 1
    name = wording.words[start : head + 1]
    if not wording.is_capitalised[head]:
        agreement = noun_agreement(name[-1], is_plural=False)
    elif len(name) == 1 and found.stem_counts[index]:
        return {}  # "Martin" may repeat the surname of Jane Martin
    else:
        agreement = name_agreement(name, "PER", is_plural=False)
    traits: Traits = {("gender", 0): min(agreement)} if agreement < _GENDERS else {}
    if len(name) > 1 and is_given_name(name[0]):
        traits["given name", 0] = name[0][0]  # its initial, so that Tom may be Thomas
    return traits


def shared_subjects(found: Candidates) -> Mapping[int, int]:
    """By object pronoun, the subject that it cannot be: "Ann called Eve and thanked her"."""
    wording, heads = found.wording, set(found.heads.tolist())
    openers: dict[int, int] = {}  # by sentence, the widest mention that opens it
    subjects = {}
    for index, head in enumerate(found.heads.tolist()):
        sentence = int(wording.sentences[head])
        subject = openers.get(sentence)
        if found.firsts[index] == wording.sentence_starts[head]:
            if subject is None or found.lasts[index] > found.lasts[subject]:
                openers[sentence] = index
        elif subject is not None and _is_object(found, index):
            verb = head - 1 - (wording.words[head - 1] in _PREPOSITIONS)
            between = wording.words[found.lasts[subject] + 1 : verb]
            if between[-1:] == ["and"] and verb not in heads and _STARTS_CLAUSE.isdisjoint(between):
                subjects[index] = subject
    return subjects


def _is_object(found: Candidates, index: int) -> bool:
    """A possessive "her" opens the span of a later mention."""
    head = found.heads[index]
    return found.wording.words[head] in _OBJECTS and head not in found.firsts[index + 1 : index + 4]
