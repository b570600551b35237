"""What all taggers share: their interface, their parameters and how they read tagged data."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, Field, model_validator

from syntagma.core.algorithm import Dependencies, ModelRef, Params, Task
from syntagma.core.arrays import Array, Ints
from syntagma.core.corpus import Corpus, DatasetKind, TaggedSentence
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import Costed
from syntagma.tasks.tagging import spans
from syntagma.tasks.tagging.spans import OUTSIDE, Scheme
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs

TAGGED_KINDS = (DatasetKind.TAGGED, DatasetKind.TREEBANK)
MAX_STATES = 1024

Column = Literal["upos", "xpos"]
Sentences = Sequence[Sequence[str]]


class TaggerParams(Params):
    column: Column = Field("upos", description="Which tags of a treebank to learn.")
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="The model that splits raw text into sentences and words."
    )


class TagSet(BaseModel):
    """The states that a model chooses between, and how they are shown."""

    states: list[str] = Field(min_length=1, max_length=MAX_STATES)
    column: Column
    scheme: Scheme | None = None  # in which callers see spans; None for plain tags

    @model_validator(mode="after")
    def _states_suit_the_scheme(self) -> Self:
        if self.scheme and not all(map(spans.is_span_tag, self.states)):
            raise ValueError("a model of spans has a state that is not a span tag")
        return self

    def allowed(self) -> Array:
        """Which state may follow which: bool [states + 1, states + 1], the sentence's edge last."""
        tags = [*self.states, OUTSIDE]
        inner = spans.detect_scheme(self.states) if self.scheme else None
        if inner is None:
            return np.ones((len(tags), len(tags)), bool)
        return np.array([[spans.may_follow(a, b, inner) for b in tags] for a in tags])

    def show(self, path: Ints) -> list[str]:
        tags = [self.states[state] for state in path.tolist()]
        return spans.convert(tags, self.scheme) if self.scheme else tags


class WordTagger(Costed, ABC):
    """Any model that gives each word a tag, as parsers do too."""

    tokenizer: Tokenizer
    reads_whole_texts = False  # whether `tag_text` can differ from `tag`

    @abstractmethod
    def tag(self, sentences: Sentences) -> list[list[str]]:
        """One tag for each word of each sentence."""

    def tag_text(self, text: Sentences) -> list[list[str]]:
        """As `tag`, for all the sentences of one text, which may then inform one another."""
        return self.tag(text)

    def segment(
        self, inputs: Sequence[str | list[str]], *, sentence_per_line: bool = False
    ) -> list[Segmentation]:
        """Split each input into sentences that the model can take."""
        return segment_inputs(self.tokenizer, inputs, sentence_per_line=sentence_per_line)

    def log10_probs(self, sentences: Sentences) -> list[float | None]:
        """Each sentence's likelihood, where None stands for zero. Most models give none at all."""
        return []


class Tagger(WordTagger):
    seconds_per_word = 2e-6

    def __init__(self, tagset: TagSet, dependencies: Dependencies) -> None:
        self.tagset = tagset
        if "tokenizer" in dependencies:  # a tagger inside another model is given none
            self.tokenizer = dependencies["tokenizer"]


def tagged_sentences(corpus: Corpus[Any], column: Column) -> tuple[list[TaggedSentence], list[str]]:
    """The sentences whose words all have a tag, and a warning if there are others."""
    rows = corpus.rows
    if corpus.kind is DatasetKind.TREEBANK:
        every = (
            TaggedSentence(
                tuple(word.form for word in row.words),
                tuple(getattr(word, column) for word in row.words),
            )
            for row in rows
        )
        rows = [row for row in every if "_" not in row.tags]
    kept = [row for row in rows if row.words]
    if not kept:
        fix = f"Fill its {column} column, or choose the other with `params.column`."
        raise InvalidInputError(
            "dataset: no sentence has a tag on every word. "
            + (fix if corpus.kind is DatasetKind.TREEBANK else "Give one tag for each word.")
        )
    left_out = len(corpus.rows) - len(kept)
    return kept, [f"Left out {left_out:,} sentences with missing tags."] if left_out else []


@dataclass(frozen=True)
class Examples:
    """Training sentences, with their tags as states."""

    tagset: TagSet
    sentences: Sentences
    states: Ints  # [words], of all sentences in a row
    warnings: tuple[str, ...]

    @classmethod
    def read(cls, corpus: Corpus[Any], column: Column, inner: Scheme, max_states: int) -> Self:
        """Spans become states in the scheme `inner`, however the data writes them."""
        rows, warnings = tagged_sentences(corpus, column)
        tags: Sentences = [row.tags for row in rows]
        states = sorted({tag for sentence in tags for tag in sentence})
        scheme = spans.detect_scheme(states)
        if scheme:
            tags = [spans.convert(sentence, inner) for sentence in tags]
            labels = {tag[2:] for tag in states if tag != OUTSIDE}
            # Unseen states too, so that a sentence of any length has a well-formed path.
            prefixes = spans.PREFIXES[inner]
            states = [OUTSIDE, *sorted({spans.span_tag(p, x) for p in prefixes for x in labels})]
        elif any(tag.startswith(("B-", "I-")) for tag in states):
            stray = next(tag for tag in states if not spans.is_span_tag(tag))
            warnings.append(
                f"The tag {stray!r} is neither O nor like B-PER, so no tag is read as a span."
            )
        if len(states) > max_states:
            raise InvalidInputError(
                f"dataset: its tags make {len(states):,} states, and this algorithm takes "
                f"{max_states:,}. Check which column holds the tags, or merge the rare ones."
            )
        numbers = {state: number for number, state in enumerate(states)}
        return cls(
            TagSet(states=states, column=column, scheme=scheme),
            [row.words for row in rows],
            np.array([numbers[tag] for sentence in tags for tag in sentence], np.int64),
            tuple(warnings),
        )

    def metrics(self) -> dict[str, Any]:
        return {
            "sentences": len(self.sentences),
            "words": len(self.states),
            "states": len(self.tagset.states),
        }
