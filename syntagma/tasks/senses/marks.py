"""Places the marks of `senses` rows in their sentences, each with a lemma and a part of speech."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import batched, checked
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.tasks.senses.phrases import lemma_parts
from syntagma.tasks.senses.rows import SenseMark, SenseRow, join_tokens, part_of_speech, spell_token
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.disambiguator import CONTENT_TAGS
from syntagma.tasks.words.taxonomy.model import KEY_PARTS, Taxonomy, regular_stems
from syntagma.tasks.words.vocabulary import fold
from syntagma.text.segmentation import Segmentation

_ROWS_AT_ONCE = 256


class Occurrence(NamedTuple):
    row: int
    words: Sequence[str]  # its sentence; the occurrences of one sentence share this object
    first: int
    last: int
    lemma: str
    pos: PartOfSpeech
    span: tuple[int, int]  # in the row's running text
    mark: SenseMark | None = None

    @property
    def written(self) -> str:
        return " ".join(self.words[self.first : self.last + 1])


def place_marks(
    rows: Sequence[SenseRow], parser: DependencyParser, taxonomy: Taxonomy | None
) -> list[Occurrence]:
    """A sentence is parsed only if a mark leaves out what the parser can tell."""
    occurrences: list[Occurrence] = []
    marked = [(number, row) for number, row in enumerate(rows) if row.marks()]
    for batch in checked(batched(marked, _ROWS_AT_ONCE)):
        inputs = [_parser_input(row) for _, row in batch]
        for (number, row), found in zip(batch, parser.segment(inputs), strict=True):
            occurrences += _PlacedRow(number, row, found, parser, taxonomy).occurrences()
    if not occurrences:
        raise InvalidInputError("dataset: no row gives the sense of a word.")
    return occurrences


def _parser_input(row: SenseRow) -> str | list[str]:
    if row.tokens is None:
        return row.running_text()
    return [word for token in row.tokens for word in spell_token(token).split()]


class _PlacedRow:
    def __init__(
        self,
        number: int,
        row: SenseRow,
        found: Segmentation,
        parser: DependencyParser,
        taxonomy: Taxonomy | None,
    ) -> None:
        self._number, self._row, self._found, self._taxonomy = number, row, found, taxonomy
        self._sentences = found.sentence_words()
        self._starts = [0, *found.sentence_ends.tolist()]
        self._parse = cache(partial(_parse, parser, self._sentences))
        tokens = row.tokens or ()
        self._token_starts = [0, *accumulate(len(token.split()) for token in tokens)]
        self._token_spans = join_tokens(tokens)[1]

    def occurrences(self) -> Iterator[Occurrence]:
        for mark in self._row.marks():
            first, last = self._words_of(mark)
            sentence = bisect_right(self._starts, first) - 1
            words, start = self._sentences[sentence], self._starts[sentence]
            place = (first - start, min(last - start, len(words) - 1))
            lemma, pos = self._entry(mark, sentence, *place)
            yield Occurrence(self._number, words, *place, lemma, pos, self._span(first, last), mark)

    def _words_of(self, mark: SenseMark) -> tuple[int, int]:
        """The first and last word, counted through the row."""
        if mark.index is not None:
            return self._token_starts[mark.index], self._token_starts[mark.index + 1] - 1
        if mark.start is None or mark.end is None:
            return self._search(mark.lemma or "")
        first = int(self._found.ends.searchsorted(mark.start, "right"))
        last = int(self._found.starts.searchsorted(mark.end)) - 1
        if first > last:
            raise InvalidInputError(
                f"dataset: row {self._number + 1} has no word from {mark.start} to {mark.end}."
            )
        return first, last

    def _search(self, lemma: str) -> tuple[int, int]:
        """The first place at which the text has the lemma, in any inflection."""
        wanted = lemma_parts(fold(lemma))
        for sentence, words in enumerate(self._sentences):
            lemmas = self._parse(sentence).lemmas
            forms = [_spellings(word, own) for word, own in zip(words, lemmas, strict=True)]
            places = [at for at, word in enumerate(words) if word != "-"]
            for start, at in enumerate(places):
                own = places[start : start + len(wanted)]
                if fold(lemma) in forms[at]:
                    own = [at]
                elif len(own) < len(wanted) or not all(
                    part in forms[place] for part, place in zip(wanted, own, strict=True)
                ):
                    continue
                if own:
                    return self._starts[sentence] + own[0], self._starts[sentence] + own[-1]
        raise InvalidInputError(
            f"dataset: row {self._number + 1} does not have the word {lemma[:60]!r}. "
            "Say where it is, with `start` and `end`."
        )

    def _span(self, first: int, last: int) -> tuple[int, int]:
        if self._row.tokens is None:
            return int(self._found.starts[first]), int(self._found.ends[last])
        opening, closing = (bisect_right(self._token_starts, at) - 1 for at in (first, last))
        return self._token_spans[opening][0], self._token_spans[closing][1]

    def _entry(
        self, mark: SenseMark, sentence: int, first: int, last: int
    ) -> tuple[str, PartOfSpeech]:
        lemma, pos = self._stated(mark, self._sentences[sentence][first : last + 1])
        if lemma and pos:
            return lemma, pos
        parse = self._parse(sentence)
        span = range(first, last + 1)
        head = next(at for at in reversed(span) if parse.heads[at] - 1 not in span)
        if parse.tags[first].upos == "VERB" and parse.tags[head].upos not in ("NOUN", "PROPN"):
            head = first
        words = [parse.lemmas[at] if at == head else parse.words[at] for at in span]
        joined = fold(" ".join(words)).replace("_-_", "-").replace("_'s", "'s")
        return lemma or joined, pos or CONTENT_TAGS.get(parse.tags[head].upos, PartOfSpeech.NOUN)

    def _stated(self, mark: SenseMark, words: list[str]) -> tuple[str, PartOfSpeech | None]:
        """As much of the lemma and the part of speech as the row gives or implies."""
        lemma, pos = fold(mark.lemma or ""), part_of_speech(mark.pos or "")
        if mark.keys:
            keyed, _, ending = mark.keys[0].lower().rpartition("%")
            lemma, pos = keyed or lemma, KEY_PARTS.get(ending[:1], pos)
        elif self._taxonomy and (sense := self._taxonomy.named(mark.sense or "")) is not None:
            pos = self._taxonomy.pos(sense)
            lemmas = self._taxonomy.lemmatize(" ".join(words).replace(" - ", "-"), pos)
            lemma = lemma or next(
                (own for own in lemmas if sense in self._taxonomy.entry(own, pos)), ""
            )
        if pos is None and self._row.tags and mark.index is not None:
            pos = part_of_speech(self._row.tags[mark.index])
        return lemma, pos


def _parse(parser: DependencyParser, sentences: list[list[str]], number: int) -> Parse:
    return parser.analyse([sentences[number]])[0]


def _spellings(word: str, lemma: str) -> set[str]:
    form = fold(word)
    return {form, fold(lemma), *(own for pos in PartOfSpeech for own in regular_stems(form, pos))}
