"""The interface of a dependency parser, and the way from raw text to its trees."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from syntagma.core.sharing import once
from syntagma.numeric.decoders import Decoder
from syntagma.tasks.tagging.tagger import WordTagger
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation


class Tag(NamedTuple):
    upos: str
    xpos: str
    feats: str


class Parse(NamedTuple):
    """One sentence, with an item in each list for each word."""

    words: Sequence[str]
    lemmas: list[str]
    tags: list[Tag]
    heads: list[int]  # words count from 1, and 0 is the root
    relations: list[str]


@dataclass(frozen=True, slots=True)
class ParsedText:
    segmentation: Segmentation
    sentences: list[Parse]


class DependencyParser(WordTagger):
    seconds_per_word = 2e-5

    @abstractmethod
    def parse_words(self, sentences: Sequence[Sequence[str]], decoder: Decoder) -> list[Parse]:
        """Give each sentence one tree. Each has from 1 to MAX_SENTENCE_WORDS words."""

    def analyse(
        self, sentences: Sequence[Sequence[str]], decoder: Decoder = Decoder.CHU_LIU_EDMONDS
    ) -> list[Parse]:
        """`parse_words`, which is done only once for all the operations of an analysis."""
        return once(self.parse_words, sentences, decoder)

    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        """Each word's universal part of speech."""
        return [[tag.upos for tag in parse.tags] for parse in self.analyse(sentences)]

    def segment(
        self, inputs: Sequence[str | list[str]], *, sentence_per_line: bool = False
    ) -> list[Segmentation]:
        found = super().segment(inputs, sentence_per_line=sentence_per_line)
        return [split_long_sentences(segmentation) for segmentation in found]

    def parse(
        self,
        inputs: Sequence[str | list[str]],
        *,
        sentence_per_line: bool = False,
        decoder: Decoder = Decoder.CHU_LIU_EDMONDS,
    ) -> list[ParsedText]:
        """Each input is a text, or one sentence as a list of words."""
        segmentations = self.segment(inputs, sentence_per_line=sentence_per_line)
        sentences = [words for each in segmentations for words in each.sentence_words()]
        parses = iter(self.parse_words(sentences, decoder))
        return [
            ParsedText(segmentation, list(islice(parses, len(segmentation.sentence_ends))))
            for segmentation in segmentations
        ]
