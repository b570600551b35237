"""A treebank as the running text that it was made from, with its own segmentation."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from syntagma.core.corpus import TreebankSentence, Word
from syntagma.text.segmentation import Segmentation


def written_tokens(sentence: TreebankSentence) -> Iterator[tuple[str, Sequence[Word]]]:
    """Each token as it is written, with the words that it holds."""
    multiword = {token.first - 1: token for token in sentence.multiword_tokens}
    index = 0
    while index < len(sentence.words):
        token = multiword.get(index)
        end = token.last if token else index + 1
        yield (token or sentence.words[index]).form, sentence.words[index:end]
        index = end


def paragraphs(
    treebank: Sequence[TreebankSentence], *, longest: int | None = None
) -> list[Sequence[TreebankSentence]]:
    """Group sentences as the treebank marks them, with at most `longest` in a group."""
    firsts: list[int] = []
    for index, sentence in enumerate(treebank):
        is_marked = sentence.starts_paragraph or sentence.starts_document
        if not firsts or is_marked or index - firsts[-1] == longest:
            firsts.append(index)
    return [treebank[first:end] for first, end in pairwise([*firsts, len(treebank)])]


def gold_segmentation(paragraph: Sequence[TreebankSentence]) -> Segmentation:
    """Join sentences with spaces. The words of a multiword token each carry its whole span."""
    texts: list[str] = []
    spans: list[tuple[int, int]] = []
    sentence_ends, multiword_tokens = [], []
    forms: dict[int, str] = {}
    offset = 0
    for sentence in paragraph:
        tokens = list(written_tokens(sentence))
        text, starts = _locate([form for form, _ in tokens], sentence.text)
        for start, (form, words) in zip(starts, tokens, strict=True):
            if len(words) > 1:
                multiword_tokens.append(range(len(spans), len(spans) + len(words)))
                forms.update(enumerate((word.form for word in words), len(spans)))
            spans += [(offset + start, offset + start + len(form))] * len(words)
        texts.append(text)
        sentence_ends.append(len(spans))
        offset += len(text) + 1
    word_starts, word_ends = np.array(spans, np.int32).reshape(-1, 2).T
    ends = np.array(sentence_ends, np.int32)
    return Segmentation(" ".join(texts), word_starts, word_ends, ends, multiword_tokens, forms)


def _locate(forms: Sequence[str], text: str) -> tuple[str, list[int]]:
    """Find each form in the text. A text that is not just these forms is replaced by them."""
    starts, position = [], 0
    for form in forms:
        start = text.find(form, position)
        if start < 0 or text[position:start].strip():
            break
        starts.append(start)
        position = start + len(form)
    if len(starts) == len(forms):
        return text[:position], starts
    spaced = Segmentation.of_sentence(forms)
    return spaced.text, spaced.starts.tolist()
