"""Slots whose values are listed, or match a pattern."""

from collections.abc import Iterator

from rapidfuzz import process
from rapidfuzz.distance import OSA

from syntagma.tasks.dialogue.frames.definition import SlotDefinition
from syntagma.tasks.dialogue.frames.hearing import Run, stems_of
from syntagma.tasks.dialogue.frames.slot_types.kind import Kind, Mention, Source, listing
from syntagma.tasks.understanding.patterns import WordPattern
from syntagma.tasks.understanding.words import PhraseTable, phrase_of
from syntagma.text.hyphenation import is_common_word

_MAX_RESPELT = 100  # words of a turn, since each is compared with every listed word


class Boolean(Kind):
    hint = "a yes or a no"

    def is_valid(self, value: str) -> bool:
        return value in ("yes", "no")


class Choice(Kind):
    def __init__(self, definition: SlotDefinition) -> None:
        super().__init__(definition)
        phrases = [
            (_without_hyphens(phrase_of(spelling)), value)
            for value, synonyms in definition.values.items()
            for written in (self.shown(value), *synonyms)
            for spelling in {written, written.replace("'", "").replace("’", "")}
        ]
        self._exact = PhraseTable(phrases)
        self._stemmed = PhraseTable((stems_of(phrase), value) for phrase, value in phrases)
        self._vocabulary = sorted({word for phrase, _ in phrases for word in phrase})

    def mentions(self, source: Source) -> Iterator[Mention]:
        places = [place for place, word in enumerate(source.words.folded) if word != "-"]
        words = [source.words.folded[place] for place in places]
        respelt = list(map(self._respelt, words[:_MAX_RESPELT]))
        seen: set[tuple[int, int]] = set()
        for table, spellings, score in (
            (self._exact, words, 1.0),
            (self._stemmed, [source.stems[place] for place in places], 0.88),
            (self._exact, respelt, 0.75),
        ):
            for first, end, values in table.find(spellings):
                if (first, end) not in seen:
                    seen.add((first, end))
                    run = Run(places[first], places[end - 1] + 1)
                    is_slight = end == first + 1 and (
                        len(words[first]) < 2 or words[first].isdigit()
                    )
                    yield Mention(run, values[0], score if len(values) == 1 else 0.5, is_slight)

    def is_valid(self, value: str) -> bool:
        return value in self.definition.values

    def shown(self, value: str) -> str:
        return self.definition.shown.get(value) or value.replace("_", " ")

    def help(self) -> str:
        values = [self.shown(own) for own in self.definition.values if own != self.definition.any]
        if len(values) > 8:
            return f"You can say, for example, {listing(values[:4], 'or')}."
        return f"You can say {listing(values, 'or')}."

    def _respelt(self, word: str) -> str:
        """A real word is never taken for a slip, or "would" would be "world"."""
        if len(word) < 4 or not word.isalpha() or is_common_word(word):
            return word
        nearest = process.extractOne(
            word, self._vocabulary, scorer=OSA.distance, score_cutoff=1 + (len(word) > 7)
        )
        return nearest[0] if nearest else word


class Pattern(Kind):
    def __init__(self, definition: SlotDefinition) -> None:
        super().__init__(definition)
        self._pattern = WordPattern(definition.pattern or "")

    def mentions(self, source: Source) -> Iterator[Mention]:
        for first, end in self._pattern.find(source.words):
            yield Mention(Run(first, end), source.words.spelling(first, end))

    def is_valid(self, value: str) -> bool:
        return super().is_valid(value) and self._pattern.matches(value)


def _without_hyphens(phrase: tuple[str, ...]) -> list[str]:
    return [word for word in phrase if word != "-"]
