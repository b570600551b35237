"""Training examples for the three networks, from a treebank and from edited prose."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array
from syntagma.tasks.tokenization.ud.characters import (
    ATTACHED,
    NEW_PARAGRAPH,
    Units,
    characters,
    find_atoms,
)
from syntagma.tasks.tokenization.ud.columns import Column, Lexicon, join_atoms
from syntagma.tasks.tokenization.ud.decider import Decider, Examples
from syntagma.tasks.tokenization.ud.multiword import Expander
from syntagma.tasks.tokenization.ud.sentence_rules import vote_on_sentences
from syntagma.tasks.tokenization.ud.token_rules import vote_on_tokens
from syntagma.tasks.tokenization.ud.tokenizer import PARAGRAPH_BREAK, Config
from syntagma.text.graphemes import skeleton
from syntagma.text.segmentation import Segmentation

_PROSE_PARAGRAPH = 5  # sentences


class TreebankExamples(NamedTuple):
    tokens: Examples
    words: Examples
    sentences: Examples


def treebank_examples(
    paragraphs: Sequence[Segmentation], lexicon: Lexicon, config: Config
) -> TreebankExamples:
    string, (begins_token, begins_multiword, begins_sentence) = _marked_text(paragraphs)
    text = characters(string)
    atoms = Units(*find_atoms(text, 2))
    atom_rows = vote_on_tokens(string, text, atoms, lexicon, spaced_numbers=config.spaced_numbers)
    begins = begins_token[atoms.starts] | (atoms.gaps == NEW_PARAGRAPH)
    tokens, word_rows = join_atoms(text, atoms, atom_rows.copy(), begins, lexicon)
    sentence_rows = word_rows.copy()
    Expander(config.expansions).vote(string, tokens, word_rows)
    vote_on_sentences(sentence_rows)
    # Sentences were joined with spaces, so the treebank is silent on ends that lack one.
    is_spaced = tokens.gaps != ATTACHED
    return TreebankExamples(
        Examples(atom_rows, begins),
        Examples(word_rows, begins_multiword[tokens.starts]),
        Examples(sentence_rows, begins_sentence[tokens.starts], is_spaced),
    )


def prose_examples(
    sentences: Sequence[str], most: int, begins_token: Decider, lexicon: Lexicon, config: Config
) -> Examples:
    """Sample runs of sentences. They may be machine-split, so only what the rules back is used."""
    stride = _PROSE_PARAGRAPH * max(len(sentences) // most, 1)
    string, (_, _, begins_sentence) = _marked_text(
        [
            _sentences_as_words(sentences[first : first + _PROSE_PARAGRAPH])
            for first in range(0, len(sentences), stride)
        ]
    )
    text = characters(string)
    atoms = Units(*find_atoms(text, 2))
    rows = vote_on_tokens(string, text, atoms, lexicon, spaced_numbers=config.spaced_numbers)
    tokens, rows = join_atoms(text, atoms, rows, begins_token.decide(rows), lexicon)
    vote_on_sentences(rows)
    answers = begins_sentence[tokens.starts]
    return Examples(rows, answers, answers == (rows[:, Column.VOTE] > 0))


def _sentences_as_words(sentences: Sequence[str]) -> Segmentation:
    joined = Segmentation.of_sentence([sentence.strip() for sentence in sentences])
    return replace(joined, sentence_ends=np.arange(1, len(sentences) + 1))


def _marked_text(paragraphs: Sequence[Segmentation]) -> tuple[str, Array]:
    """One skeleton, and [3, characters]: where tokens, multiword tokens and sentences begin."""
    whole = skeleton(PARAGRAPH_BREAK.join(paragraph.text for paragraph in paragraphs))
    size = sum(len(paragraph.text) + len(PARAGRAPH_BREAK) for paragraph in paragraphs)
    marks = np.zeros((3, size), np.bool_)
    origin = 0
    for paragraph in paragraphs:
        starts = paragraph.starts + origin
        marks[0, starts] = True
        marks[1, starts[[token.start for token in paragraph.multiword_tokens]]] = True
        marks[2, starts[[words.start for words in paragraph.sentences() if words]]] = True
        origin += len(paragraph.text) + len(PARAGRAPH_BREAK)
    return whole.text, marks[:, whole.original(np.arange(len(whole.text)))]
