"""A context as a reader sees it, in sentences, and the way back to the text as it was sent."""

import re
from collections.abc import Iterator

import numpy as np
import regex

from syntagma.core.arrays import Ints
from syntagma.numeric.ragged import starts_of
from syntagma.text import typography
from syntagma.text.normalize import normalize
from syntagma.text.segmentation import Tokenizer

_CLUSTER = regex.compile(r"\X")
_UNPUNCTUATED_LINE_END = re.compile(r"(?<=[\w%)°])[ \t]*[\r\n]")
_REPEATED_SHARE = 3  # a sentence is read twice only if it fills at most a third of a stretch


class Context:
    """A network sees no line breaks, so in `text` a full stop ends each heading and list item."""

    def __init__(self, as_sent: str, tokenizer: Tokenizer) -> None:
        self.as_sent = as_sent
        self._plain = typography.read(as_sent)
        text, self._places = _normalized(self._plain.text)
        [words] = tokenizer.segment([text])
        bounds = np.append(0, words.sentence_ends) if len(words.starts) else np.zeros(1, np.int64)
        starts, ends = words.starts[bounds[:-1]], words.ends[bounds[1:] - 1]
        self._sentences_as_sent = self.starts_as_sent(starts), self.ends_as_sent(ends)
        stops = [end for end in ends.tolist() if _UNPUNCTUATED_LINE_END.match(text, end)]
        between = zip([-1, *stops], [*stops, len(text)], strict=True)
        self.text = ".".join(text[stop + 1 : following] for stop, following in between)
        self._starts, self._ends = starts, ends + np.isin(ends, stops)

    def starts_as_sent(self, positions: Ints) -> Ints:
        return self._plain.starts(positions if self._places is None else self._places[positions])

    def ends_as_sent(self, positions: Ints) -> Ints:
        return self._plain.ends(positions if self._places is None else self._places[positions])

    def stretches(self, characters: int) -> Iterator[tuple[int, int]]:
        """Runs of whole sentences in `text`. Only a lone sentence is longer than `characters`.

        Each begins with the last sentence of the one before, which may say what "it" is.
        """
        starts, ends, done = self._starts, self._ends, 0
        while done < len(starts):
            first = done
            if done and ends[done] - starts[done - 1] <= characters:
                first -= bool(starts[done] - starts[done - 1] <= characters // _REPEATED_SHARE)
            done = max(int(ends.searchsorted(starts[first] + characters, "right")), done + 1)
            yield int(starts[first]), int(ends[done - 1])

    def sentences_around(self, start: int, end: int) -> tuple[int, int]:
        """The fewest whole sentences that hold a span. All offsets are in the text as sent."""
        starts, ends = self._sentences_as_sent
        first = max(int(starts.searchsorted(start, "right")) - 1, 0)
        last = min(int(ends.searchsorted(end)), len(ends) - 1)
        return min(int(starts[first]), start), max(int(ends[last]), end)


def _normalized(text: str) -> tuple[str, Ints | None]:
    """With the position in `text` of each position in the result, unless all are the same."""
    normal = normalize(text)
    if len(normal) == len(text):
        return normal, None
    clusters = _CLUSTER.findall(text)
    composed = [*map(normalize, clusters)]
    starts = starts_of(np.array([*map(len, clusters)]))
    return "".join(composed), np.repeat(starts, [*map(len, composed), 1])
