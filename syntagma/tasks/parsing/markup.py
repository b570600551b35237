"""Puts a text's markup, which no parser sees, back among the words of its trees."""

from collections.abc import Iterator, Sequence

from syntagma.tasks.parsing.noun_phrases import NounPhrase, noun_phrases
from syntagma.tasks.parsing.parser import Parse, ParsedText, Tag

MARKUP_TAG = Tag("PUNCT", "_", "_")


def with_markup(parsed: ParsedText) -> ParsedText:
    """Each tag hangs from the word beside it, so that no arc comes to cross another."""
    found = parsed.segmentation
    if not found.markup or not parsed.sentences:
        return parsed
    tokens, places = found.with_markup(), found.word_places()
    hosts = (places[own.host] for own in found.markup)
    forms, parses = tokens.words(), []
    for own, numbers, parse in zip(
        tokens.sentences(), _word_numbers(parsed), parsed.sentences, strict=True
    ):
        size, words = len(own), forms[own.start : own.stop]
        whole = Parse(words, list(words), [MARKUP_TAG] * size, [-1] * size, ["punct"] * size)
        for word, number in enumerate(numbers[1:]):
            whole.lemmas[number - 1], whole.tags[number - 1] = parse.lemmas[word], parse.tags[word]
            whole.heads[number - 1] = numbers[parse.heads[word]]
            whole.relations[number - 1] = parse.relations[word]
        whole.heads[:] = [next(hosts) - own.start + 1 if head < 0 else head for head in whole.heads]
        parses.append(whole)
    return ParsedText(tokens, parses)


def phrases_with_markup(parsed: ParsedText) -> list[list[NounPhrase]]:
    """Each sentence's noun phrases, numbered as in `with_markup(parsed)`."""
    phrases = list(map(noun_phrases, parsed.sentences))
    if not parsed.segmentation.markup or not phrases:
        return phrases
    return [
        [NounPhrase(*(numbers[word] for word in phrase)) for phrase in own]
        for own, numbers in zip(phrases, _word_numbers(parsed), strict=True)
    ]


def _word_numbers(parsed: ParsedText) -> Iterator[Sequence[int]]:
    """For each sentence, the new number of the root and then of each word."""
    found = parsed.segmentation
    places = found.word_places()
    for words, tokens in zip(found.sentences(), found.with_markup().sentences(), strict=True):
        yield [0, *(places[word] - tokens.start + 1 for word in words)]
