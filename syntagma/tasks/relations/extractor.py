"""The interface of every model whose task is `relation_extractor`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from syntagma.core.work import Costed
from syntagma.tasks.relations.rows import Directed
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs

PERSON, ORGANISATION, PLACE, DATE = "PER", "ORG", "LOC", "DATE"
UNLABELLED = "ENTITY"

_USUAL_SENTENCE = 100  # characters

Role = Literal["subject", "object"]


class Mention(NamedTuple):
    """Words count from 0 through the whole text, and `end` is exclusive."""

    first: int
    end: int
    label: str = UNLABELLED

    def overlaps(self, other: "Mention") -> bool:
        return self.first < other.end and other.first < self.end

    def moved(self, words: int) -> "Mention":
        return Mention(self.first + words, self.end + words, self.label)

    def characters(self, text: Segmentation) -> tuple[int, int]:
        return int(text.starts[self.first]), int(text.ends[self.end - 1])


class Fact(NamedTuple):
    type: str
    subject: Mention
    object: Mention
    score: float
    phrase: Mention | None = None  # the words that state an open relation


class Passage(NamedTuple):
    """What was found in a sentence, or in a few lines that were read together."""

    words: range
    mentions: list[Mention]  # in order, and not overlapping
    facts: list[Fact]


class RelationExtractor(Costed, ABC):
    tokenizer: Tokenizer
    types: Sequence[str]
    threshold: float  # the least score of a fact, unless the caller chooses another

    def accepts(self, type_name: str, role: Role, label: str) -> bool:
        """Whether a mention with this label can be the subject, or the object, of such a fact."""
        return True

    def segment(self, texts: Sequence[str]) -> list[Segmentation]:
        return [split_long_sentences(text) for text in segment_inputs(self.tokenizer, texts)]

    @abstractmethod
    def extract(self, text: Segmentation, min_score: float) -> Iterator[Passage]:
        """Every passage of the text, in order. Pronouns are arguments like any other."""

    @abstractmethod
    def judge(self, text: Segmentation, a: Mention, b: Mention) -> dict[Directed, float]:
        """The score of each relation that these two spans could have."""

    def choose(self, scores: dict[Directed, float]) -> Directed | None:
        """The one answer for a pair that `judge` has scored."""
        best = max(scores, key=scores.__getitem__, default=None)
        return best if best and scores[best] >= self.threshold else None

    def chance_of_none(self, scores: dict[Directed, float]) -> float:
        return 1 - max(scores.values(), default=0.0)

    def cost_of_pairs(self, texts: Sequence[str]) -> float:
        """Only a sentence or two of each text is read."""
        return self.cost([text[:_USUAL_SENTENCE] for text in texts])


def words_at(text: Segmentation, start: int, end: int, label: str = UNLABELLED) -> Mention | None:
    """The words that these characters touch. There are none in white space or markup."""
    first = int(text.ends.searchsorted(start, "right"))
    after = int(text.starts.searchsorted(end, "left"))
    return Mention(first, after, label) if first < after else None


def nearby_pairs(count: int, reach: int) -> list[tuple[int, int]]:
    """Ordered pairs of mentions that are at most `reach` apart, which keeps the work linear."""
    return [
        (a, b)
        for a in range(count)
        for b in range(max(a - reach, 0), min(a + reach + 1, count))
        if a != b
    ]
