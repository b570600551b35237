"""A reader that scores the spans of each window with a transformer (Devlin et al. 2019)."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.adapters import ADAPTER, Adapter
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.runner import Runner
from syntagma.numeric.top_k import largest
from syntagma.tasks.answering.context import Context
from syntagma.tasks.answering.head import SpanHead
from syntagma.tasks.answering.reader import Candidate, Candidates, Reader
from syntagma.tasks.answering.windows import (
    LONGEST_ANSWER,
    ContextWindow,
    context_windows,
    question_as_read,
)
from syntagma.tasks.reranking.windowed import QUERY_CHARACTERS

_FULLNESS = 0.42  # a small network reads two or three sentences better than a paragraph
_SPANS_A_WINDOW = 40
_MOST_SPANS = 200


class TransformerReader(Reader):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.base: Base = dependencies["base"]
        self.tokenizer = dependencies["tokenizer"]
        self.adapter = Adapter(artifact.part(ADAPTER), self.base)
        self.head = SpanHead.read(artifact, self.base.config.hidden_size)

    @cached_property
    def _runner(self) -> Runner:
        """Compiled at first use, since a reader is also loaded with each that started from it."""
        return Runner(self.base, self.adapter)

    @property
    def seconds_per_word(self) -> float:  # type: ignore[override]
        return self._runner.seconds_per_word

    def candidates(self, question: str, context: Context) -> Candidates:
        """The best window decides whether there is an answer, so length adds no confidence."""
        runner, found, best = self._runner, dict[tuple[int, int], float](), -np.inf
        for window in context_windows(runner.pieces, question, context, runner.window, _FULLNESS):
            log_odds = self.head.log_odds(window, next(runner.run(window.reading)))
            best = max(best, float(logsumexp(log_odds)))
            for span, own in _best_spans(window, log_odds, context.as_sent):
                found[span] = max(own, found.get(span, own))
            if len(found) > _MOST_SPANS:
                found = dict(sorted(found.items(), key=lambda item: -item[1])[:_MOST_SPANS])
        if not found:
            return Candidates([], -np.inf)
        total = logsumexp([*found.values()])
        spans = [Candidate(*span, float(np.exp(own - total))) for span, own in found.items()]
        return Candidates(sorted(spans, key=lambda span: -span.probability), best)

    def truncates(self, question: str) -> bool:
        if len(question.rstrip()) > QUERY_CHARACTERS:
            return True
        pieces, asked = self.base.pieces, question_as_read(question)
        kept = pieces.read_pair(asked, "").head - pieces.read_pair("", "").head
        return len(pieces.read(asked).offsets) > kept


def _best_spans(
    window: ContextWindow, log_odds: Floats, as_sent: str
) -> Iterator[tuple[tuple[int, int], float]]:
    """Without spaces at either end, where a full stop may have stood for a line break."""
    flat = log_odds.ravel()
    for index in largest(flat, _SPANS_A_WINDOW).tolist():
        first, further = divmod(index, LONGEST_ANSWER)
        if first + further < len(window.ends):
            start, end = int(window.starts[first]), int(window.ends[first + further])
            if text := as_sent[start:end].lstrip():
                start = end - len(text)
                yield (start, start + len(text.rstrip())), float(flat[index])
