"""Marks every span of a sentence that could be an argument, and says which types it cannot hold."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any

from syntagma.bundled import load_bundled
from syntagma.tasks.relations.anaphors import REFERENCE, descriptions, is_pronoun
from syntagma.tasks.relations.candidates import dates, without_overlaps
from syntagma.tasks.relations.extractor import Mention, words_at
from syntagma.tasks.relations.rows import FactRow, RelationMentionRow, RelationRow
from syntagma.tasks.tagging.spans import read_spans

NATIONALITY = "NORP"
NATIONALITIES = """Afghan Albanian Algerian American Argentine Armenian Australian Austrian
Bangladeshi Belarusian Belgian Brazilian British Bulgarian Canadian Chilean Chinese Colombian
Croatian Cuban Czech Danish Dutch Egyptian English Estonian Ethiopian Filipino Finnish French German
Ghanaian Greek Hungarian Icelandic Indian Indonesian Iranian Iraqi Irish Israeli Italian Jamaican
Japanese Jordanian Kenyan Korean Latvian Lebanese Lithuanian Malaysian Mexican Moroccan Nigerian
Norwegian Pakistani Palestinian Peruvian Polish Portuguese Qatari Romanian Russian Saudi Scottish
Serbian Slovak Slovenian Soviet Spanish Swedish Swiss Syrian Taiwanese Thai Tunisian Turkish Ugandan
Ukrainian Uruguayan Venezuelan Vietnamese Welsh""".split()  # noqa: SIM905

# The labels that each type's subject and object can have, the usual one first.
_PERSON, _FIRM, _PLACE, _DATE = ("PER",), ("ORG",), ("LOC",), ("DATE",)
SIGNATURES = {
    "CEO": (_FIRM, _PERSON),
    "CHILD_OF": (_PERSON, _PERSON),
    "DATE_FOUNDED": (_FIRM, _DATE),
    "DATE_OF_BIRTH": (_PERSON, _DATE),
    "DATE_OF_DEATH": (_PERSON, _DATE),
    "EDUCATED_AT": (_PERSON, _FIRM),
    "EMPLOYEE_OR_MEMBER_OF": (_PERSON, _FIRM),
    "FOUNDED_BY": (_FIRM, ("PER", "ORG")),
    "HEADQUARTERS": (_FIRM, ("LOC", NATIONALITY)),
    "NATIONALITY": (_PERSON, (NATIONALITY, "LOC")),
    "PLACE_OF_BIRTH": (_PERSON, ("LOC", NATIONALITY)),
    "PLACE_OF_RESIDENCE": (_PERSON, ("LOC", NATIONALITY)),
    "POLITICAL_AFFILIATION": (_PERSON, _FIRM),
    "SPOUSE": (_PERSON, _PERSON),
    "SUBSIDIARY_OF": (_FIRM, _FIRM),
}

# A sentence that has none of a type's cues is taken as a negative example of it.
_LIFE_SPAN = r"\d{4}[^()]*[-–—]|\(.*\d{4}"
_FOUNDING = (
    r"found|establish|start|creat|form|launch|set up|incorporat|open|beg[aui]n|since|buil|"
    r"inception|organi[sz]ed|origin|est\."
)
_CUES = {
    "CEO": r"\bceo|c\.e\.o|executive|managing director|\bboss",
    "CHILD_OF": r"son\b|sons\b|daughter|child|father|mother|parent|\bdad|\bm[ou]m|born|kids|heir",
    "DATE_FOUNDED": _FOUNDING,
    "DATE_OF_BIRTH": rf"born|birth|\bb\.|{_LIFE_SPAN}",
    "DATE_OF_DEATH": rf"die|dea[dt]|pass|kill|murder|assassin|execut|\bd\.|{_LIFE_SPAN}",
    "EDUCATED_AT": r"stud|graduat|educat|school|universit|college|degree|attend|alum|academy|"
    r"institut|ph\.?d|\b[bm]\.?[abs]|train|doctor|master|bachelor|enrol",
    "FOUNDED_BY": _FOUNDING,
    "PLACE_OF_BIRTH": rf"born|birth|native|from|hometown|{_LIFE_SPAN}",
    "POLITICAL_AFFILIATION": r"part[yi]|democrat|republican|labou?r|liberal|conservativ|politic|"
    r"ist\b|elect|senat|parliament|congress|\bmp\b|leader|member|\b[dr]-",
    "SPOUSE": r"marri|marry|wife|wives|husband|spouse|widow|\bwed|divorc|consort|couple|mrs|"
    r"parents|born to|(son|daughter|child) of",
    "SUBSIDIARY_OF": r"subsidiar|own|parent|division|unit\b|acqui|bought|purchas|part of|\barm\b|"
    r"branch|affiliat|merg|sold|group|member",
}
# These have too many wordings to list for biographies, but few in other text.
_EVERYDAY_CUES = {
    "PLACE_OF_RESIDENCE": r"liv(e|ing)|resid|home|mov(e|ing)|based|from|grew|raised|settl|exile|"
    r"native|reloc|president|minister|leader|governor|mayor|senator",
    "HEADQUARTERS": r"based|headquarter|office|locat|\bhq\b|compan|firm|'s",
}


@cache
def _tagger() -> Any:
    return load_bundled("en-entities-accurate")


def prepared(
    row: RelationRow, *, judges_pronouns: bool = True, is_biography: bool = True
) -> RelationRow:
    """With model-labelled mentions, and complete for the further types that it cannot hold."""
    (text,) = _tagger().segment([row.text])
    words, facts = text.words(), row.facts or ()
    names = [
        Mention(*span).moved(place.start)
        for place, tags in zip(text.sentences(), _tagger().tag(text.sentence_words()), strict=True)
        for span in read_spans(tags)
        if span.label != "PRODUCT"
    ]
    others = [*dates(words), *names, *_closed_classes(words)]
    arguments = [
        own._replace(label=_label(own, words, labels, others))
        for fact in facts
        for span, labels in zip((fact.subject, fact.object), SIGNATURES[fact.type], strict=True)
        if (own := words_at(text, span.start, span.end))
    ]
    mentions = []
    for own in without_overlaps([*arguments, *others]):
        start, end = own.characters(text)
        # No corpus marks "the company", and some mark no pronouns.
        is_unjudged = own.label == REFERENCE and (own.end - own.first > 1 or not judges_pronouns)
        ignored = is_unjudged and own not in arguments
        mentions.append(RelationMentionRow(start=start, end=end, label=own.label, ignored=ignored))
    labels = {mention.label for mention in mentions}
    cues = _CUES if is_biography else _CUES | _EVERYDAY_CUES
    complete = {*(row.annotated_for or ()), *_impossible(row.text, labels, cues)}
    return RelationRow(
        text=row.text, facts=facts, annotated_for=tuple(sorted(complete)), mentions=tuple(mentions)
    )


def fact(type_name: str, subject: Sequence[int], object_: Sequence[int]) -> FactRow:
    subject_span, object_span = ({"start": own[0], "end": own[1]} for own in (subject, object_))
    return FactRow.model_validate(
        {"type": type_name, "subject": subject_span, "object": object_span}
    )


def _closed_classes(words: Sequence[str]) -> Iterator[Mention]:
    yield from descriptions(words)
    for index, word in enumerate(words):
        if is_pronoun(word) and word.lower() != "that":  # which is seldom a pronoun
            yield Mention(index, index + 1, REFERENCE)
        elif word in NATIONALITIES:
            yield Mention(index, index + 1, NATIONALITY)


def _label(
    argument: Mention, words: Sequence[str], allowed: Sequence[str], others: Iterable[Mention]
) -> str:
    if argument.end - argument.first == 1 and is_pronoun(words[argument.first]):
        return REFERENCE
    seen = (other.label for other in others if other.overlaps(argument))
    return next(chain((label for label in seen if label in allowed), allowed))


def _impossible(text: str, labels: set[str], cues: dict[str, str]) -> Iterator[str]:
    for name, (subjects, objects) in SIGNATURES.items():
        has_arguments = labels & {*subjects, REFERENCE} and labels & set(objects)
        if not has_arguments or (name in cues and not re.search(cues[name], text, re.IGNORECASE)):
            yield name
