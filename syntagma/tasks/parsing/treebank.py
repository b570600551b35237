"""What every parser does with a treebank: choose the sentences to learn, and find a tokenizer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field

from syntagma.core.algorithm import Dependencies, ModelRef, Params, Task, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import TreebankSentence
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.parsing.structure import gold_heads
from syntagma.tasks.tokenization.trainable_tokenizer import UD_TOKENIZER, UdParams
from syntagma.text.long_sentences import MAX_SENTENCE_WORDS
from syntagma.text.segmentation import Tokenizer


class ParserParams(Params):
    tokenizer: Annotated[str | None, ModelRef(Task.TOKENIZER)] = Field(
        None,
        description="The model that splits raw text into sentences and words. "
        "With null, one is trained on the same treebank and carried inside the parser.",
    )
    lexicon: Annotated[str | None, ModelRef(Task.LEXICON)] = Field(
        None,
        description="Gives the lemmas of words that the treebank lacks. For English, name "
        "en-lexicon. With null, they are guessed by the edits that the treebank's words need.",
    )


@dataclass(frozen=True)
class Trees:
    """The sentences that a parser can learn from, and a warning for each kind that it cannot."""

    sentences: list[TreebankSentence]
    warnings: tuple[str, ...]

    @classmethod
    def among(cls, rows: Sequence[TreebankSentence], field: str = "dataset") -> Self:
        trees = [row for row in rows if gold_heads(row) is not None]
        kept = [row for row in trees if len(row.words) <= MAX_SENTENCE_WORDS]
        if not kept:
            raise InvalidInputError(
                f"{field}: no sentence of up to {MAX_SENTENCE_WORDS} words has a dependency tree. "
                "Fill the HEAD and DEPREL columns, with one root in each sentence."
            )
        left_out = {
            "whose heads do not form one tree": len(rows) - len(trees),
            f"of more than {MAX_SENTENCE_WORDS} words": len(trees) - len(kept),
        }
        warnings = (
            f"{field}: left out {count:,} of {len(rows):,} sentences, {reason}."
            for reason, count in left_out.items()
            if count
        )
        return cls(kept, tuple(warnings))

    def metrics(self) -> dict[str, int]:
        words = sum(len(sentence.words) for sentence in self.sentences)
        return {"sentences": len(self.sentences), "words": words}


def train_tokenizer(training: Training, params: ParserParams) -> Artifact | None:
    """The tokenizer to carry as the part "tokenizer", unless the parameters name one."""
    if params.tokenizer is not None:
        return None
    assert UD_TOKENIZER.train is not None
    training.progress(0, "training the tokenizer")
    return UD_TOKENIZER.train(Training(training.train), UdParams(seed=params.seed)).artifact


def load_tokenizer(artifact: Artifact, dependencies: Dependencies) -> Tokenizer:
    named: Tokenizer | None = dependencies.get("tokenizer")
    return named or UD_TOKENIZER.load(artifact.part("tokenizer"), {})
