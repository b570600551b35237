"""The first sense, and Lesk's overlap of glosses."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from syntagma.core.algorithm import Dependencies, Params, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.senses.examples import Examples
from syntagma.tasks.senses.features import content_stem
from syntagma.tasks.senses.model import SenseModel, choice_of
from syntagma.tasks.senses.targets import Context, Target
from syntagma.tasks.words.taxonomy.disambiguator import Choice
from syntagma.tasks.words.taxonomy.lesk import WINDOW, lesk_for


def train_baseline(training: Training, params: Params) -> Trained:
    return Examples.read(training).trained({})


class FirstSense(SenseModel):
    """The commonest sense in the dataset, or else the taxonomy's first."""

    def choose(self, contexts: Sequence[Context]) -> Iterator[list[Choice]]:
        return ([*map(self._commonest, targets)] for _, targets in contexts)

    def _commonest(self, target: Target) -> Choice:
        seen = [self.seen(own) * own.weight for own in target.candidates]
        return choice_of(target, seen.index(max(seen)))


class GlossOverlap(SenseModel):
    """Scores senses as a taxonomy does by itself, but finds phrases as the other algorithms do."""

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        if self.inventory.own.senses:
            raise InvalidArtifactError("Lesk has no glosses for senses outside its taxonomy.")
        self._lesk = lesk_for(dependencies["taxonomy"])

    def choose(self, contexts: Sequence[Context]) -> Iterator[list[Choice]]:
        for words, targets in contexts:
            content = [at for at, word in enumerate(words) if content_stem(word)]
            yield [self._choose(words, content, target) for target in targets]

    def _choose(self, words: Sequence[str], content: list[int], target: Target) -> Choice:
        place, after = bisect_left(content, target.first), bisect_left(content, target.last + 1)
        around = content[max(place - WINDOW, 0) : place] + content[after : after + WINDOW]
        itself = set(map(content_stem, words[target.first : target.last + 1]))
        context = [words[at] for at in around if content_stem(words[at]) not in itself]
        counts = {own.sense: round(own.uses * own.weight) for own in target.candidates}
        sense, overlap = self._lesk.choose(counts, context)
        index = [own.sense for own in target.candidates].index(sense)
        return choice_of(target, index, "lesk" if overlap else "most_frequent", overlap)
