"""Words and sentences as spans into an unaltered text, and the interface that finds them."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import NamedTuple, Self, TypeVar

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.core.sharing import once
from syntagma.core.work import Costed

Value = TypeVar("Value")


class Markup(NamedTuple):
    """A token that is no word: a tag, a quote mark of mail, `&nbsp;` or an invisible character."""

    start: int
    end: int
    host: int  # the word beside it, whose sentence it belongs to


@dataclass(frozen=True, slots=True)
class Segmentation:
    text: str
    starts: Ints  # [words], in code points
    ends: Ints  # [words], exclusive
    sentence_ends: Ints  # [sentences], the index after each sentence's last word
    multiword_tokens: Sequence[range] = ()  # the word indexes of each: ca + n't, de + le
    forms: Mapping[int, str] = field(default_factory=dict)  # words that differ from their span
    warnings: tuple[str, ...] = ()
    plain_forms: Mapping[int, str] = field(default_factory=dict)  # "ﬁlm" is read as "film"
    markup: Sequence[Markup] = ()  # in order, and not among the words

    def words(self) -> list[str]:
        """The words as models read them."""
        words = self.written_words()
        for index, form in self.plain_forms.items():
            words[index] = form
        return words

    def written_words(self) -> list[str]:
        text, spans = self.text, zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        words = [text[start:end] for start, end in spans]
        for index, form in self.forms.items():
            words[index] = form
        return words

    def sentences(self) -> list[range]:
        """The word indexes of each sentence."""
        ends = self.sentence_ends.tolist()
        return list(map(range, [0, *ends], ends))

    def sentence_words(self) -> list[list[str]]:
        words, ends = self.words(), self.sentence_ends.tolist()
        return list(map(words.__getitem__, map(slice, [0, *ends], ends)))

    def parts(self, most_words: int) -> Iterator[Self]:
        """Runs of whole sentences, over the same text. Only a lone sentence has more words."""
        first = done = 0
        while done < len(self.sentence_ends):
            reach = max(int(self.sentence_ends.searchsorted(first + most_words, "right")), done + 1)
            end = int(self.sentence_ends[reach - 1])
            yield self._part(first, end, self.sentence_ends[done:reach] - first)
            first, done = end, reach

    def _part(self, first: int, end: int, sentence_ends: Ints) -> Self:
        tokens = self.multiword_tokens
        low, high = (bisect_left(tokens, at, key=attrgetter("start")) for at in (first, end))
        after, before = (
            bisect_left(self.markup, at, key=attrgetter("host")) for at in (first, end)
        )
        return replace(
            self,
            starts=self.starts[first:end],
            ends=self.ends[first:end],
            sentence_ends=sentence_ends,
            multiword_tokens=[
                range(own.start - first, own.stop - first) for own in tokens[low:high]
            ],
            forms=_forms_within(self.forms, first, end),
            plain_forms=_forms_within(self.plain_forms, first, end),
            markup=[own._replace(host=own.host - first) for own in self.markup[after:before]],
        )

    def with_markup(self) -> Self:
        """The same, with the markup among the words. A multiword token that it cuts is undone."""
        if not self.markup:
            return self
        starts, ends, hosts = np.array(self.markup, np.int32).T
        slots, places = self.starts.searchsorted(starts), self.word_places()
        sentence_ends = self.sentence_ends + hosts.searchsorted(self.sentence_ends).astype(np.int32)
        return replace(
            self,
            starts=np.insert(self.starts, slots, starts),
            ends=np.insert(self.ends, slots, ends),
            sentence_ends=sentence_ends if places else np.array([len(starts)], np.int32),
            multiword_tokens=[
                range(places[token[0]], places[token[-1]] + 1)
                for token in self.multiword_tokens
                if places[token[-1]] - places[token[0]] < len(token)
            ],
            forms={places[index]: form for index, form in self.forms.items()},
            plain_forms={places[index]: form for index, form in self.plain_forms.items()},
            markup=(),
        )

    def word_places(self) -> list[int]:
        """The index of each word in `with_markup()`."""
        before = np.searchsorted([own.start for own in self.markup], self.starts)
        places: list[int] = (np.arange(len(self.starts)) + before).tolist()
        return places

    def fill_markup(self, values: Sequence[Value], filler: Value) -> list[Value]:
        """From a value for each word to a value for each token of `with_markup()`."""
        filled = [filler] * (len(values) + len(self.markup))
        for place, value in zip(self.word_places(), values, strict=True):
            filled[place] = value
        return filled

    @classmethod
    def of_sentence(cls, words: Sequence[str]) -> Self:
        """One sentence that is already split. Its text is the words joined by single spaces."""
        lengths = np.array([len(word) for word in words], np.int32)
        ends = np.cumsum(lengths + 1, dtype=np.int32) - 1
        sentence_ends = np.array([len(words)] if words else [], np.int32)
        return cls(" ".join(words), ends - lengths, ends, sentence_ends)


def _forms_within(forms: Mapping[int, str], first: int, end: int) -> dict[int, str]:
    changed = filter(forms.__contains__, range(first, end)) if forms else ()
    return {index - first: forms[index] for index in changed}


class Tokenizer(Costed, ABC):
    seconds_per_word = 5e-7
    reads_plainly = False  # whether it reads layout and typography

    @abstractmethod
    def segment(
        self, texts: Sequence[str], *, sentence_per_line: bool = False
    ) -> list[Segmentation]:
        """Split each text. Every character that is not a space belongs to a word or to markup."""


def segment_inputs(
    tokenizer: Tokenizer, inputs: Sequence[str | list[str]], *, sentence_per_line: bool = False
) -> list[Segmentation]:
    """Split each text, and take each list of words as one sentence that is already split."""
    texts = [item for item in inputs if isinstance(item, str)]
    split = iter(once(tokenizer.segment, texts, sentence_per_line=sentence_per_line))
    return [
        next(split) if isinstance(item, str) else Segmentation.of_sentence(item) for item in inputs
    ]
