"""F1 of words, tokens and sentences, after the CoNLL 2018 shared task (Zeman et al. 2018)."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.numeric.scores.labels import pooled_rate
from syntagma.tasks.tokenization.treebank_text import gold_segmentation, paragraphs
from syntagma.text.segmentation import Segmentation, Tokenizer

_LEVELS = ("words", "tokens", "sentences")
_LONGEST_PARAGRAPH = 100  # sentences; a treebank without paragraph marks is scored in such runs

_Items = Counter[tuple[Any, ...]]


def _items(segmentation: Segmentation) -> tuple[_Items, _Items, _Items]:
    """Words, tokens and sentences, each as a value that is equal where two segmentations agree."""
    starts, ends = segmentation.starts.tolist(), segmentation.ends.tolist()
    spans = list(zip(starts, ends, strict=True))
    words, tokens = list(spans), list(spans)
    forms = [form.lower() for form in segmentation.written_words()]
    for token in segmentation.multiword_tokens:
        start, end = starts[token[0]], ends[token[-1]]
        is_literal = (
            "".join(forms[token.start : token.stop]) == segmentation.text[start:end].lower()
        )
        position = start
        for index in token:
            tokens[index] = (start, end)
            after = position + len(forms[index])
            words[index] = (position, after) if is_literal else (start, end)
            position = after
    return (
        Counter(zip(words, forms, strict=True)),
        Counter(set(tokens)),
        Counter((starts[part[0]], ends[part[-1]]) for part in segmentation.sentences() if part),
    )


def agreement(gold: Segmentation, found: Segmentation) -> Ints:
    """Return [3, 2]: for words, tokens and sentences, twice the matches, and the items of both."""
    pairs = zip(_items(gold), _items(found.with_markup()), strict=True)
    return np.array([(2 * (a & b).total(), a.total() + b.total()) for a, b in pairs])


def _mistakes(golds: Sequence[Segmentation], found: Sequence[Segmentation]) -> Iterator[Mistake]:
    """A wrong word or sentence belongs to the treebank's sentence in which it starts."""
    rows_before = 0
    for gold, own in zip(golds, found, strict=True):
        later_starts = np.append(gold.starts, len(gold.text))[gold.sentence_ends[:-1]].tolist()
        wanted, given = _items(gold), _items(own.with_markup())
        by_row: dict[int, Mistake] = {}
        for is_gold, ours, theirs in ((True, wanted, given), (False, given, wanted)):
            parts = [(start, form) for (start, _), form in ours[0] - theirs[0]]
            parts += [
                (start, f"sentence: {gold.text[start:end]}") for start, end in ours[2] - theirs[2]
            ]
            for start, part in parts:
                row = rows_before + bisect_right(later_starts, start)
                mistake = by_row.setdefault(row, Mistake(row, [], []))
                (mistake.expected if is_gold else mistake.found).append(part)
        yield from by_row.values()
        rows_before += len(gold.sentence_ends)


def _evaluate(tokenizer: Tokenizer, corpus: Corpus[TreebankSentence]) -> Evaluation:
    golds = [gold_segmentation(p) for p in paragraphs(corpus.rows, longest=_LONGEST_PARAGRAPH)]
    found = tokenizer.segment([gold.text for gold in golds])
    counts = np.array(list(map(agreement, golds, found))).reshape(-1, len(_LEVELS), 2)
    f1 = {name: partial(pooled_rate, counts[:, level]) for level, name in enumerate(_LEVELS)}
    return Evaluation(
        metrics={f"{name}_f1": score(np.ones(len(golds))) for name, score in f1.items()},
        primary="words_f1",
        items=len(golds),
        rescore=f1["words"],
        mistakes=partial(_mistakes, golds, found),
    )


SEGMENTATION_EVALUATOR = Evaluator((DatasetKind.TREEBANK,), _evaluate)
