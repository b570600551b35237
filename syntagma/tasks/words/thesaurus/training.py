"""Counts the contexts of each word: its neighbours in the text, or in the dependency tree."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from syntagma.core.algorithm import ModelRef, Task, Trained, Training
from syntagma.core.corpus import TreebankSentence
from syntagma.numeric.matrices import Matrix, column_sums, count_cells
from syntagma.tasks.parsing.parser import DependencyParser, Parse, Tag
from syntagma.tasks.words.counting import (
    VocabularyParams,
    WindowParams,
    commonest,
    number_words,
    too_little_text,
    window_counts,
)
from syntagma.tasks.words.model import Measure
from syntagma.tasks.words.thesaurus.measures import MEASURES
from syntagma.tasks.words.thesaurus.model import pack_thesaurus
from syntagma.tasks.words.vocabulary import fold
from syntagma.text.tokens import batches

_CONTENT_TAGS = ("NOUN", "PROPN", "VERB", "ADJ", "ADV")

Names = Annotated[
    tuple[Annotated[str, Field(max_length=50)], ...], Field(min_length=1, max_length=100)
]


def _distributional(measure: Measure) -> Measure:
    if measure not in MEASURES:
        raise ValueError(f"choose from {', '.join(MEASURES)}")
    return measure


class ThesaurusParams(VocabularyParams):
    measure: Annotated[Measure, AfterValidator(_distributional)] = Field(
        Measure.LIN, description="For evaluations, and for requests that name no measure."
    )
    min_context_count: int = Field(2, ge=1, le=10**6, description="Rarer contexts are left out.")


class WindowThesaurusParams(ThesaurusParams, WindowParams):
    window: int = Field(2, ge=1, le=50, description="Words on each side that are context.")


class DependencyThesaurusParams(ThesaurusParams):
    parser: Annotated[str, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser", description="Parses the text. A treebank's own trees are used as they are."
    )
    upos: Names = Field(_CONTENT_TAGS, description="The parts of speech of the words to list.")
    relations: Names | None = Field(None, description="Count only these, such as obj and amod.")


def train_window_thesaurus(training: Training, params: WindowThesaurusParams) -> Trained:
    training.progress(0, "counting contexts")
    text = number_words(training.train.texts(), params)
    return _pack(text.words, text.words, window_counts(text, params.window), params, text.warnings)


def train_dependency_thesaurus(training: Training, params: DependencyThesaurusParams) -> Trained:
    words: dict[str, int] = defaultdict(count().__next__)
    contexts: dict[str, int] = defaultdict(count().__next__)
    rows, columns, occurrences = array("i"), array("i"), array("i")
    for sentence in _parses(training):
        lemmas = [fold(lemma) for lemma in sentence.lemmas]
        listed = {
            place: words[lemmas[place]]
            for place, tag in enumerate(sentence.tags)
            if tag.upos in params.upos
        }
        occurrences.extend(listed.values())
        for place, context in dependency_contexts(sentence, lemmas, params.relations):
            if place in listed:
                rows.append(listed[place])
                columns.append(contexts[context])
    kept, warnings = commonest(np.bincount(np.frombuffer(occurrences, np.int32)), params)
    cells = np.frombuffer(rows, np.int32), np.frombuffer(columns, np.int32)
    counts = count_cells(*cells, (len(words), len(contexts)))[kept]
    spellings = list(words)
    return _pack([spellings[row] for row in kept], list(contexts), counts, params, warnings)


def dependency_contexts(
    sentence: Parse, lemmas: Sequence[str], wanted: Sequence[str] | None = None
) -> Iterator[tuple[int, str]]:
    """Each word's place with each of its contexts (Lin 1998).

    In "drink tea with milk", tea has `obj-of:drink` and drink has `obj:tea`. A preposition joins
    its relation, so milk has `nmod_with-of:tea`.
    """
    relations = [relation.partition(":")[0] for relation in sentence.relations]
    prepositions = {
        head - 1: lemma
        for head, relation, lemma in zip(sentence.heads, relations, lemmas, strict=True)
        if relation == "case"
    }
    for place, (head, full) in enumerate(zip(sentence.heads, sentence.relations, strict=True)):
        if not head or relations[place] in ("case", "punct"):
            continue
        if wanted is None or full in wanted or relations[place] in wanted:
            name = f"{relations[place]}_{prepositions[place]}" if place in prepositions else full
            yield place, f"{name}-of:{lemmas[head - 1]}"
            yield head - 1, f"{name}:{lemmas[place]}"


def _parses(training: Training) -> Iterator[Parse]:
    rows = training.train.rows
    if all(isinstance(row, TreebankSentence) and row.words[0].head is not None for row in rows):
        yield from map(_given_parse, rows)
        return
    parser: DependencyParser = training.dependencies["parser"]
    done = 0
    for batch in batches(training.train.texts()):
        training.progress(0.95 * done / len(rows), f"parsing row {done + 1:,}")
        for text in parser.parse(batch):
            yield from text.sentences
        done += len(batch)


def _given_parse(sentence: TreebankSentence) -> Parse:
    return Parse(
        words=[word.form for word in sentence.words],
        lemmas=[word.form if word.lemma == "_" else word.lemma for word in sentence.words],
        tags=[Tag(word.upos, word.xpos, word.feats) for word in sentence.words],
        heads=[word.head or 0 for word in sentence.words],
        relations=[word.deprel for word in sentence.words],
    )


def _pack(
    words: list[str],
    contexts: list[str],
    counts: Matrix,
    params: ThesaurusParams,
    warnings: tuple[str, ...],
) -> Trained:
    """Leave out rare contexts, and the words that then have none."""
    columns = np.flatnonzero(column_sums(counts) >= params.min_context_count)
    counts = counts[:, columns]
    rows = np.flatnonzero(np.diff(counts.indptr))
    if len(rows) < 2:
        raise too_little_text(params)
    words, contexts = [words[row] for row in rows], [contexts[column] for column in columns]
    metrics = {"words": len(words), "contexts": len(contexts)}
    return Trained(pack_thesaurus(words, contexts, counts[rows], params.measure), metrics, warnings)
