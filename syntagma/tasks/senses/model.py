"""What all disambiguators share: their parameters, their stored senses, and how they choose."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, ModelRef, Params, Task
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import batched, checked
from syntagma.numeric.probability import softmax
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.tasks.senses.targets import Candidate, Context, Target, TargetFinder
from syntagma.tasks.words.taxonomy.disambiguator import Choice, Disambiguator, Method
from syntagma.tasks.words.taxonomy.inventory import Inventory, OwnSenses

_SENTENCES_AT_ONCE = 16


class DisambiguatorParams(Params):
    parser: Annotated[str, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser",
        description="Finds the sentences, lemmas and parts of speech that a dataset leaves out.",
    )


class SupervisedParams(DisambiguatorParams):
    taxonomy: Annotated[str | None, ModelRef(Task.TAXONOMY)] = Field(
        None,
        description="The senses to choose among. With null, the model knows only the words and "
        "senses of its dataset.",
    )


class KnowledgeParams(DisambiguatorParams):
    taxonomy: Annotated[str, ModelRef(Task.TAXONOMY)] = Field(
        "wordnet", description="The senses to choose among."
    )


class SenseModel(Disambiguator):
    """Its table has a row for each sense in which training saw an ambiguous lemma."""

    seconds_per_word = 1e-5

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(Inventory(dependencies.get("taxonomy"), artifact.config(OwnSenses)))
        self.parser: DependencyParser = dependencies["parser"]
        self._finder = TargetFinder(self.inventory, set(artifact.strings("split_phrases")))
        lemmas = artifact.strings("seen_lemmas")
        senses = artifact.array(
            "seen_senses", np.int32, (len(lemmas),), within=range(len(self.inventory))
        )
        self.counts = artifact.array("seen_counts", np.int32, senses.shape, within=range(2**31))
        self.rows = {
            pair: row for row, pair in enumerate(zip(lemmas, senses.tolist(), strict=True))
        }
        if len(self.rows) < len(lemmas):
            raise InvalidArtifactError("The model lists a sense of a word twice.")

    @abstractmethod
    def choose(self, contexts: Sequence[Context]) -> Iterable[list[Choice]]:
        """A choice for each target. Every context has some, and each has several candidates."""

    def disambiguate(self, sentence: Parse) -> Iterator[Choice]:
        (choices,) = self.disambiguate_each([sentence])
        return iter(choices)

    def disambiguate_each(self, sentences: Sequence[Parse]) -> Iterator[list[Choice]]:
        return self.resolve(map(self._finder.find, sentences))

    def resolve(self, contexts: Iterable[Context]) -> Iterator[list[Choice]]:
        """A choice for each target. Only ambiguous ones cost any work."""
        for batch in checked(batched(contexts, _SENTENCES_AT_ONCE)):
            hard = [
                Context(words, [own for own in targets if len(own.candidates) > 1])
                for words, targets in batch
            ]
            chosen = self.choose([context for context in hard if context.targets])
            choices = (choice for own in checked(chosen) for choice in own)
            for _, targets in batch:
                yield [
                    next(choices) if len(own.candidates) > 1 else choice_of(own, 0, score=1.0)
                    for own in targets
                ]

    def seen(self, candidate: Candidate) -> int:
        """How many times training saw the lemma in this sense."""
        row = self.rows.get((candidate.lemma, candidate.sense))
        return 0 if row is None else int(self.counts[row])

    def frequencies(self, target: Target) -> Floats:
        """A smoothed count of each candidate. The taxonomy's counts fade as examples are added."""
        seen = [self.seen(own) for own in target.candidates]
        of_entry: Counter[tuple[str, str]] = Counter()
        for own, count in zip(target.candidates, seen, strict=True):
            of_entry[own.lemma, own.pos] += count
        unseen = [
            own.uses / (1 + of_entry[own.lemma, own.pos]) + (1 + own.rank) ** -0.5
            for own in target.candidates
        ]
        frequencies: Floats = np.add(seen, unseen) * [own.weight for own in target.candidates]
        return frequencies


def choice_of(
    target: Target,
    index: int,
    method: Method = "most_frequent",
    overlap: Iterable[str] = (),
    score: float | None = None,
) -> Choice:
    lemma, sense, *_ = target.candidates[index]
    words = list(dict.fromkeys(overlap))
    return Choice(target.first, target.last, sense, words, method, lemma, score)


def best_of(logits: Floats) -> tuple[int, float]:
    """The index of the highest, and its probability."""
    best = int(logits.argmax())
    return best, float(softmax(logits[None])[0, best])
