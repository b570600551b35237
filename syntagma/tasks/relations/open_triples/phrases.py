"""Finds a sentence's relation phrases by their parts of speech, and the arguments on each side."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from syntagma.tasks.parsing.noun_phrases import noun_phrases
from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.relations.anaphors import RELATIVES
from syntagma.tasks.relations.candidates import dates, runs, without_overlaps
from syntagma.tasks.relations.extractor import Mention
from syntagma.text.normalize import fold

NOUN_PHRASE = "NP"

# V, VP or VW*P over the letters of `word_classes`, with adjacent matches merged.
PHRASE = re.compile(r"(?:a?vr?a?(?:[wa]*[pr])?)+")

_CLASSES = {
    **dict.fromkeys(("VERB", "AUX"), "v"),
    **dict.fromkeys(("NOUN", "ADJ", "PRON", "DET"), "w"),
    "ADV": "a",
    "ADP": "p",
}
_NO_ARGUMENTS = RELATIVES | {"there", "what", "whatever", "whoever"}
_UNCOUNTED = frozenset({"AUX", "ADJ", "ADV", "DET"})


class Triple(NamedTuple):
    subject: Mention
    phrase: Mention
    object: Mention


def word_classes(parse: Parse) -> str:
    """A letter for each word. A name is never W: a phrase that held one would be too specific."""
    letters = []
    for word, tag, relation in zip(parse.words, parse.tags, parse.relations, strict=True):
        if relation == "compound:prt":
            letters.append("r")
        elif tag.upos == "PART":
            letters.append({"to": "p", "not": "a", "n't": "a"}.get(fold(word), "w"))
        elif word.lower() in _NO_ARGUMENTS:
            letters.append("-")
        elif relation == "amod" and tag.upos == "VERB":
            letters.append("w")
        else:
            letters.append(_CLASSES.get(tag.upos, "-"))
    return "".join(letters)


def triples(parse: Parse) -> Iterator[Triple]:
    arguments = _arguments(parse)
    for match in PHRASE.finditer(word_classes(parse)):
        first, end = match.span()
        subject = _subject(parse, range(first, end), [own for own in arguments if own.end <= first])
        object_ = next((own for own in arguments if own.end > end), None)
        if object_ and object_.first <= first:
            continue
        if subject and object_:
            if object_.first < end - 1:  # "the head of | sales" is one argument until here
                object_ = object_._replace(first=end)
            yield Triple(subject, Mention(first, min(end, object_.first)), object_)


def normal_form(parse: Parse, phrase: Mention) -> str:
    """Without inflection, auxiliaries, adjectives and adverbs. A copula is kept."""
    return " ".join(
        parse.lemmas[index].lower()
        for index in range(phrase.first, phrase.end)
        if parse.tags[index].upos not in _UNCOUNTED or parse.relations[index] == "cop"
    )


def _subject(parse: Parse, phrase: range, before: Sequence[Mention]) -> Mention | None:
    """The nearest argument, as in ReVerb, unless the tree gives the verb an earlier one."""
    heads, relations = parse.heads, parse.relations
    verb = next(word for word in phrase if parse.tags[word].upos in ("VERB", "AUX"))
    if relations[verb].partition(":")[0] in ("aux", "cop"):
        verb = heads[verb] - 1
    for clause in (verb, heads[verb] - 1) if relations[verb] == "conj" else (verb,):
        for own in reversed(before):
            words = range(own.first, own.end)
            if any(heads[w] - 1 == clause and relations[w].startswith("nsubj") for w in words):
                return own
    return before[-1] if before else None


def _arguments(parse: Parse) -> list[Mention]:
    phrases = [Mention(own.first - 1, own.last, NOUN_PHRASE) for own in noun_phrases(parse)]
    whole_dates = [
        date
        for date in dates(parse.words)
        if not any(own.overlaps(date) and own.end > date.end for own in phrases)
    ]
    found = without_overlaps([*whole_dates, *phrases, *runs(parse, "NUM", NOUN_PHRASE)])
    return _joined_by_of(
        parse.words,
        [
            own
            for own in found
            if " ".join(parse.words[own.first : own.end]).lower() not in _NO_ARGUMENTS
        ],
    )


def _joined_by_of(words: Sequence[str], phrases: Sequence[Mention]) -> list[Mention]:
    joined: list[Mention] = []
    for own in phrases:
        if joined and joined[-1].end == own.first - 1 and words[own.first - 1] == "of":
            joined[-1] = Mention(joined[-1].first, own.end, NOUN_PHRASE)
        else:
            joined.append(own)
    return joined
