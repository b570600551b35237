"""The loaded `ud` tokenizer: atoms are joined into tokens, and tokens are cut into words."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from pydantic import BaseModel

from syntagma.core.arrays import Ints
from syntagma.core.artifact import Artifact
from syntagma.core.work import batched, checked, checkpoint
from syntagma.tasks.tokenization.ud.characters import NEW_PARAGRAPH, Units, characters, find_atoms
from syntagma.tasks.tokenization.ud.columns import Column, join_atoms
from syntagma.tasks.tokenization.ud.decider import NEVER, Decider
from syntagma.tasks.tokenization.ud.lexicon import load_lexicon
from syntagma.tasks.tokenization.ud.line_reader import LineReader
from syntagma.tasks.tokenization.ud.multiword import Expander, Expansions, Split
from syntagma.tasks.tokenization.ud.patterns import Patterns, SentenceRules
from syntagma.tasks.tokenization.ud.sentence_rules import vote_on_sentences
from syntagma.tasks.tokenization.ud.token_rules import vote_on_tokens
from syntagma.text.graphemes import Skeleton, skeleton
from syntagma.text.plain_segmentation import segment_plainly
from syntagma.text.segmentation import Segmentation, Tokenizer

PARAGRAPH_BREAK = "\n\n"
_BLOCK_CHARACTERS = 100_000  # short texts are joined up to this size, to share the fixed costs


class Config(BaseModel):
    spaced_numbers: bool  # whether "10 000" may be one token
    expansions: Expansions
    # Models of release 0.1.0 have none of these.
    plain_reading: bool = False  # whether it reads layout and typography
    leading_words: list[str] = []
    sentence_rules: SentenceRules | None = None


class UdTokenizer(Tokenizer):
    def __init__(self, artifact: Artifact) -> None:
        config = artifact.config(Config)
        self._spaced_numbers = config.spaced_numbers
        self._expander = Expander(config.expansions)
        self._lexicon = load_lexicon(artifact.part("lexicon"))
        self._begins_token = Decider(artifact.part("tokens"))
        self._holds_words = Decider(artifact.part("words"))
        self._begins_sentence = Decider(artifact.part("sentences"))
        self._patterns = Patterns(config.sentence_rules) if config.sentence_rules else None
        self._line_reader = LineReader(self._lexicon, config.leading_words)
        self.reads_plainly = config.plain_reading

    def segment(
        self, texts: Sequence[str], *, sentence_per_line: bool = False
    ) -> list[Segmentation]:
        if self.reads_plainly:
            return segment_plainly(self._segment_all, texts, sentence_per_line)
        return self._segment_all(texts, sentence_per_line)

    def _segment_all(self, texts: Sequence[str], sentence_per_line: bool) -> list[Segmentation]:
        if len(texts) == 1:
            return [self._segment(texts[0], sentence_per_line)]
        results: list[Segmentation] = []
        for block in checked(batched(texts, _BLOCK_CHARACTERS, len)):
            whole = self._segment(PARAGRAPH_BREAK.join(block), sentence_per_line)
            results += [whole] if len(block) == 1 else _separate(whole, block)
        return results

    def _segment(self, original: str, sentence_per_line: bool) -> Segmentation:
        bases = skeleton(original)
        string = bases.text
        text = characters(string)
        atoms = Units(*find_atoms(text, 1 if sentence_per_line else 2))
        held = None
        if self.reads_plainly and not sentence_per_line:
            held = self._line_reader.mark(string, atoms)
        rows = vote_on_tokens(
            string, text, atoms, self._lexicon, spaced_numbers=self._spaced_numbers
        )
        if held is not None:
            rows[held, Column.RULING] = NEVER
        if self._patterns:
            self._patterns.apply(rows)
        checkpoint()
        tokens, rows = join_atoms(text, atoms, rows, self._begins_token.decide(rows), self._lexicon)

        checkpoint()
        splits = self._expander.vote(string, tokens, rows)
        if splits:
            accepted = self._holds_words.decide(rows)
            splits = {token: split for token, split in splits.items() if accepted[token]}

        if sentence_per_line:
            begins = tokens.gaps == NEW_PARAGRAPH
        else:
            vote_on_sentences(rows)
            begins = self._begins_sentence.decide(rows)
        return _into_words(original, bases, tokens, splits, begins.nonzero()[0])


def _into_words(
    text: str, bases: Skeleton, tokens: Units, splits: dict[int, Split], sentence_starts: Ints
) -> Segmentation:
    if not splits and len(tokens.starts):  # as in most short texts, where fixed costs matter
        sentence_ends = np.empty(len(sentence_starts), np.int32)
        sentence_ends[:-1], sentence_ends[-1] = sentence_starts[1:], len(tokens.starts)
        starts, ends = bases.original(tokens.starts), bases.original(tokens.ends)
        return Segmentation(text, starts, ends, sentence_ends, [])
    sizes = np.ones(len(tokens.starts), np.int32)
    for token, split in splits.items():
        sizes[token] = len(split.words)
    word_ends = sizes.cumsum(dtype=np.int32)
    starts, ends = tokens.starts.repeat(sizes), tokens.ends.repeat(sizes)
    multiword_tokens = []
    forms: dict[int, str] = {}
    for token, (words, is_literal, _) in splits.items():
        first, position = word_ends.item(token) - len(words), tokens.starts.item(token)
        multiword_tokens.append(range(first, first + len(words)))
        if is_literal:
            for index, word in enumerate(words[:-1], first):
                position += len(word)
                ends[index] = starts[index + 1] = position
        else:
            written = bases.text[position : tokens.ends[token]]
            forms.update(enumerate(_cased_like(written, words), first))
    sentence_ends = np.concatenate((word_ends[sentence_starts[1:] - 1], word_ends[-1:]))
    starts, ends = bases.original(starts), bases.original(ends)
    return Segmentation(text, starts, ends, sentence_ends, multiword_tokens, forms)


def _cased_like(written: str, words: Sequence[str]) -> Sequence[str]:
    if written.isupper() and len(written) > 1:
        return [word.upper() for word in words]
    return [words[0].capitalize(), *words[1:]] if written[0].isupper() else words


def _separate(whole: Segmentation, texts: Sequence[str]) -> Iterator[Segmentation]:
    """Cut the segmentation of the joined texts into one for each text."""
    origins = np.cumsum([0, *(len(text) + len(PARAGRAPH_BREAK) for text in texts)], dtype=np.int32)
    words = whole.starts.searchsorted(origins).astype(np.int32)
    sentences = whole.sentence_ends.searchsorted(words, "right")
    shifts = origins[:-1].repeat(np.diff(words))
    sentence_ends = whole.sentence_ends - words[:-1].repeat(np.diff(sentences))

    first_words = words.tolist()
    multiword_tokens: list[list[range]] = [[] for _ in texts]
    forms: list[dict[int, str]] = [{} for _ in texts]
    for token in whole.multiword_tokens:
        number = bisect_left(first_words, token.stop) - 1
        first = first_words[number]
        multiword_tokens[number].append(range(token.start - first, token.stop - first))
        if token.start in whole.forms:
            forms[number].update({index - first: whole.forms[index] for index in token})
    return map(
        Segmentation,
        texts,
        _parts(whole.starts - shifts, first_words),
        _parts(whole.ends - shifts, first_words),
        _parts(sentence_ends, sentences.tolist()),
        multiword_tokens,
        forms,
    )


def _parts(values: Ints, edges: Sequence[int]) -> list[Ints]:
    return [values[first:end] for first, end in pairwise(edges)]
