"""The interface of a dependency parser, and the way from raw text to its trees."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from app.nlp.parsing.decoders import Decoder
from app.nlp.parsing.long_sentences import split_long_sentences
from app.nlp.text.segmentation import Segmentation, Tokenizer, segment_inputs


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


class DependencyParser(ABC):
    tokenizer: Tokenizer

    @abstractmethod
    def parse_words(self, sentences: Sequence[Sequence[str]], decoder: Decoder) -> list[Parse]:
        """Give each sentence one tree. Each has from 1 to MAX_SENTENCE_WORDS words."""

    def parse(
        self,
        inputs: Sequence[str | list[str]],
        *,
        sentence_per_line: bool = False,
        decoder: Decoder = Decoder.CHU_LIU_EDMONDS,
    ) -> list[ParsedText]:
        """Each input is a text, or one sentence as a list of words."""
        found = segment_inputs(self.tokenizer, inputs, sentence_per_line=sentence_per_line)
        segmentations = [split_long_sentences(segmentation) for segmentation in found]
        sentences = [words for each in segmentations for words in each.sentence_words()]
        parses = iter(self.parse_words(sentences, decoder))
        return [
            ParsedText(segmentation, list(islice(parses, len(segmentation.sentence_ends))))
            for segmentation in segmentations
        ]
