"""The dataset kind `senses`: a text or its tokens, and the senses of some of its words."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.span_rows import SpanRow, check_spans
from syntagma.tasks.words.model import PartOfSpeech

_Name = Annotated[str, Field(pattern=r"\S", max_length=200)]
_PARTS = {
    **dict.fromkeys(("noun", "propn", "n", "nn", "nns", "nnp", "nnps"), PartOfSpeech.NOUN),
    **dict.fromkeys(("verb", "v", "vb", "vbd", "vbg", "vbn", "vbp", "vbz"), PartOfSpeech.VERB),
    **dict.fromkeys(("adjective", "adj", "a", "s", "jj", "jjr", "jjs"), PartOfSpeech.ADJECTIVE),
    **dict.fromkeys(("adverb", "adv", "r", "rb", "rbr", "rbs"), PartOfSpeech.ADVERB),
}
_TREEBANK_SPELLINGS = {"``": '"', "''": '"', "`": "'", "-LRB-": "(", "-RRB-": ")"}
_OPENERS = {"``", "`", "(", "[", "$", "-LRB-"}
_CLOSERS = {*".,;:!?)]%'", "''", "-RRB-", "n't", "'t", "'s", "'re", "'ve", "'ll", "'d", "'m"}


def part_of_speech(tag: str) -> PartOfSpeech | None:
    """From our own name for it, WordNet's letter, or a universal or Penn Treebank tag."""
    return _PARTS.get(tag.lower())


class SenseMark(JsonRow):
    """One word or phrase: token `index`, characters `start` to `end`, or wherever `lemma` is."""

    index: int | None = Field(None, ge=0)
    start: int | None = Field(None, ge=0)
    end: int | None = Field(None, ge=1)
    text: str | None = None  # only checked
    lemma: _Name | None = None
    pos: str | None = None
    keys: tuple[_Name, ...] = ()  # any of them is right
    sense: _Name | None = None  # a taxonomy's id, or a name of the user's own
    definition: str = Field("", max_length=2000)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.keys or self.sense):
            raise ValueError("give the word's `sense`, or its WordNet `keys`")
        if (self.start is None) != (self.end is None):
            raise ValueError("give both `start` and `end`")
        if self.index is None and self.start is None and self.lemma is None:
            raise ValueError("say which word is meant, by `start` and `end`, `index` or its lemma")
        if self.pos is not None and part_of_speech(self.pos) is None:
            raise ValueError(f"`pos` is {self.pos[:40]!r}. Use noun, verb, adjective or adverb")
        return self


class SenseRow(JsonRow):
    """A row about one word may give `word`, `sense` and its place directly, without `senses`."""

    text: str | None = None
    tokens: tuple[str, ...] | None = None  # a phrase may be one token
    tags: tuple[str, ...] = ()
    senses: tuple[SenseMark, ...] = ()
    word: _Name | None = None
    sense: _Name | None = None
    definition: str = Field("", max_length=2000)
    index: int | None = Field(None, ge=0)
    start: int | None = Field(None, ge=0)
    end: int | None = Field(None, ge=1)

    def marks(self) -> tuple[SenseMark, ...]:
        if self.sense is None:
            return self.senses
        place = {"index": self.index, "start": self.start, "end": self.end}
        own = SenseMark(lemma=self.word, sense=self.sense, definition=self.definition, **place)
        return (*self.senses, own)

    def running_text(self) -> str:
        return join_tokens(self.tokens or ())[0] if self.text is None else self.text

    @model_validator(mode="after")
    def _marks_lie_within(self) -> Self:
        if self.text is None and self.tokens is None:
            raise ValueError("give `text` or `tokens`")
        if self.tags and len(self.tags) != len(self.tokens or ()):
            raise ValueError("`tags` must have one tag for each of `tokens`")
        if self.sense is None and (self.word, self.index, self.start) != (None, None, None):
            raise ValueError("give the word's `sense`")
        for mark in self.marks():
            self._check(mark)
        return self

    def _check(self, mark: SenseMark) -> None:
        tokens = self.tokens or ()
        if mark.index is not None:
            if mark.index >= len(tokens) or not tokens[mark.index].strip():
                raise ValueError(
                    f"`index` is {mark.index}, and there is no word there among the "
                    f"{len(tokens):,} `tokens`. It counts from 0"
                )
        elif mark.start is not None and mark.end is not None:
            if self.text is None or self.tokens is not None:
                raise ValueError(
                    "`start` and `end` count characters of `text`. Tokens take `index`"
                )
            check_spans(self.text, [SpanRow(start=mark.start, end=mark.end, text=mark.text)])


def spell_token(token: str) -> str:
    """With the quotes and brackets of ordinary text."""
    return _TREEBANK_SPELLINGS.get(token, token)


def join_tokens(tokens: Sequence[str]) -> tuple[str, list[tuple[int, int]]]:
    """The text as it was probably written, and where each token starts and ends in it."""
    parts: list[str] = []
    spans: list[tuple[int, int]] = []
    end = 0
    for index, token in enumerate(tokens):
        is_joined = index == 0 or token in _CLOSERS or tokens[index - 1] in _OPENERS
        written = spell_token(token).replace(" 's", "'s")
        parts.append(written if is_joined else f" {written}")
        end += len(parts[-1])
        spans.append((end - len(written), end))
    return "".join(parts), spans


SENSE_ROWS = Kind("senses", SenseRow, text=SenseRow.running_text).declare()
