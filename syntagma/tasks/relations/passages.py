"""The stretches of text that a model reads at once: a sentence, or the words around a pair."""

from collections.abc import Iterator
from typing import NamedTuple

from syntagma.tasks.relations.extractor import Mention
from syntagma.text.segmentation import Segmentation

_SHORT_LINE = 9  # words
_MOST_LINES = 4
_ENDINGS = frozenset(".!?:;")
_MARGIN = 40  # words of context on each side of a pair, and at each end of a long gap


class Stretch(NamedTuple):
    place: range  # among the words of the text
    words: list[str]


def stretches(text: Segmentation) -> Iterator[Stretch]:
    """Each sentence. A few short lines, as in a signature, are read as one, with commas between."""
    words = text.words()
    lines: list[range] = []
    for sentence in text.sentences():
        if lines and not (
            len(lines) < _MOST_LINES and _continues(text, words, lines[-1], sentence)
        ):
            yield _joined(words, lines)
            lines = []
        lines.append(sentence)
    if lines:
        yield _joined(words, lines)


def _continues(text: Segmentation, words: list[str], before: range, line: range) -> bool:
    if max(len(before), len(line)) > _SHORT_LINE or words[before[-1]] in _ENDINGS:
        return False
    if not words[line[0]][:1].isalnum():  # the items of a list say nothing of each other
        return False
    return text.text.count("\n", text.ends[before[-1]], text.starts[line[0]]) == 1


def _joined(words: list[str], lines: list[range]) -> Stretch:
    place = range(lines[0].start, lines[-1].stop)
    own = words[place.start : place.stop]
    for line in lines[:-1]:
        if words[line[-1]] != ",":
            own[line[-1] - place.start] += " ,"
    return Stretch(place, own)


class PairInContext(NamedTuple):
    words: list[str]
    a: Mention  # among those words
    b: Mention


def around(text: Segmentation, words: list[str], a: Mention, b: Mention) -> PairInContext:
    """The sentences that hold a pair, less whatever is far from both of its spans."""
    first, end = min(a.first, b.first), max(a.end, b.end)
    opening, closing = text.sentence_ends.searchsorted([first, end - 1], "right")
    low = int(text.sentence_ends[opening - 1]) if opening else 0
    low, high = max(low, first - _MARGIN), min(int(text.sentence_ends[closing]), end + _MARGIN)
    cut, resume = min(a.end, b.end) + _MARGIN, max(a.first, b.first) - _MARGIN
    if cut >= resume:
        return PairInContext(words[low:high], a.moved(-low), b.moved(-low))
    a, b = (own.moved(-low - (resume - cut if own.first > cut else 0)) for own in (a, b))
    return PairInContext(words[low:cut] + words[resume:high], a, b)


def sentence_of(text: Segmentation, mention: Mention) -> tuple[Segmentation, int]:
    """The sentence in which a mention starts, as a text of its own, and its first word's index."""
    number = int(text.sentence_ends.searchsorted(mention.first, "right"))
    first = int(text.sentence_ends[number - 1]) if number else 0
    return Segmentation.of_sentence(text.words()[first : text.sentence_ends[number]]), first
