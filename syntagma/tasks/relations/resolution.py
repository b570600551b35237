"""Puts names in place of the pronouns in a passage's facts, and merges those that then agree."""

from collections.abc import Sequence
from typing import NamedTuple

from syntagma.tasks.relations.anaphors import RELATIVES, is_anaphor
from syntagma.tasks.relations.antecedents import Antecedents
from syntagma.tasks.relations.extractor import Fact, Mention, RelationExtractor, Role


class Resolved(NamedTuple):
    fact: Fact  # between names, where they are known
    stated: Fact  # between the words of the sentence


def resolved(
    facts: Sequence[Fact], words: Sequence[str], antecedents: Antecedents, model: RelationExtractor
) -> list[Resolved]:
    """A merged fact has the highest score of its statements, and the most direct of them."""

    def name(fact: Fact, role: Role, mention: Mention) -> Mention:
        found = antecedents.get(mention) if is_anaphor(words[mention.first : mention.end]) else None
        return found if found and model.accepts(fact.type, role, found.label) else mention

    def says_nothing(mention: Mention) -> bool:
        return mention.end - mention.first == 1 and words[mention.first].lower() in RELATIVES

    merged: dict[tuple[object, ...], Resolved] = {}
    for stated in facts:
        subject = name(stated, "subject", stated.subject)
        object_ = name(stated, "object", stated.object)
        entities = [antecedents.get(own, own) for own in (subject, object_)]
        if entities[0] == entities[1] or says_nothing(subject) or says_nothing(object_):
            continue
        own = Resolved(stated._replace(subject=subject, object=object_), stated)
        key = (stated.type, stated.phrase, *entities)
        other = merged.get(key, own)
        best = min(other, own, key=_pronouns)
        score = max(other.fact.score, stated.score)
        merged[key] = best._replace(fact=best.fact._replace(score=score))
    return list(merged.values())


def _pronouns(own: Resolved) -> int:
    return (own.fact.subject != own.stated.subject) + (own.fact.object != own.stated.object)
