"""Finds a word's senses by clustering the vectors of its occurrences (Schütze 1998)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, ModelRef, Task, Trained, Training, stage
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.senses.context_vectors import ContextVectors, unit_vectors
from syntagma.tasks.senses.examples import Examples, Labelled
from syntagma.tasks.senses.features import NEARBY, features_of
from syntagma.tasks.senses.marks import Occurrence
from syntagma.tasks.senses.model import SenseModel, choice_of
from syntagma.tasks.senses.targets import Context, Target
from syntagma.tasks.senses.unlabelled import MAX_WORDS, UnlabelledParams, collect
from syntagma.tasks.words.taxonomy.disambiguator import Choice
from syntagma.tasks.words.vocabulary import fold

_MOST_SENSES_TRIED = 8
_FEWEST_OCCURRENCES = 3  # of a sense, on average, when the number of senses is not given
_SILHOUETTE_SAMPLE = 1000
_DESCRIBING_WORDS = 6


class SenseInductionParams(UnlabelledParams):
    words: list[Annotated[str, Field(pattern=r"\S", max_length=200)]] = Field(
        [],
        max_length=MAX_WORDS,
        description="The words or phrases whose senses to find, in their dictionary form. With a "
        "`senses` dataset, the default is every marked word.",
    )
    senses: int | None = Field(
        None,
        ge=2,
        le=50,
        description="How many senses each word gets. With null, the number from 2 to 8 whose "
        "clusters have the best silhouette.",
    )
    max_occurrences: int = Field(
        500, ge=2, le=100_000, description="Of each word, a random sample of this many is used."
    )
    base: Annotated[str, ModelRef(Task.BASE)] = Field(
        "en-transformer", description="The transformer that reads sentences. It is not changed."
    )


def train_induction(training: Training, params: SenseInductionParams) -> Trained:
    found = collect(training, list(dict.fromkeys(map(fold, params.words))), params)
    encoder = ContextVectors(training.dependencies["base"])
    labelled: list[Labelled] = []
    centres, centroids, names = [], [], []
    for done, (lemma, occurrences) in enumerate(found.items()):
        share = stage(training.progress, 0.3, 1)
        progress = stage(share, done / len(found), (done + 1) / len(found), f"{lemma}: ")
        vectors = encoder.of_occurrences(occurrences, progress).astype(np.float32)
        centres.append(vectors.mean(axis=0))
        points = _points(vectors, centres[-1])
        for number, members in enumerate(cluster(points, params.senses, params.seed), 1):
            centroids.append(unit_rows(points[members].sum(axis=0, keepdims=True))[0])
            typical = members[np.argsort(-points[members] @ centroids[-1], kind="stable")]
            own = [occurrences[at] for at in typical]
            name, key = _usual_label(own) or (f"{lemma}.{number}", None)
            definition = _described(own, occurrences)
            labelled += [Labelled(occurrence, name, definition, key) for occurrence in own]
            names.append((lemma, name))
    examples = Examples.of(labelled, None)
    numbers = {(own.lemma, own.name): at for at, own in enumerate(examples.inventory.own.senses)}
    arrays = {
        "words": pack_strings(found),
        "centres": np.array(centres, np.float32),
        "centroids": np.array(centroids, np.float32),
        "centroid_senses": np.array([numbers[name] for name in names], np.int32),
    }
    return examples.trained(arrays, clusters=dict(Counter(lemma for lemma, _ in names)))


def _points(vectors: Floats, centre: Floats) -> Floats:
    """Without what all of a word's occurrences share, and with its two vectors side by side."""
    return unit_vectors(vectors - centre).reshape(len(vectors), -1)


def cluster(points: Floats, count: int | None, seed: int) -> list[Ints]:
    """The members of each cluster that k-means finds, largest first."""
    from sklearn.cluster import KMeans
    from sklearn.metrics import silhouette_score

    distinct = len(np.unique(points, axis=0))
    most = min(max(distinct // _FEWEST_OCCURRENCES, 2), _MOST_SENSES_TRIED, distinct)
    counts = [min(count, distinct)] if count else range(min(2, most), most + 1)
    tried = [
        KMeans(own, n_init=5, random_state=seed).fit_predict(points) for own in checked(counts)
    ]
    sample = slice(_SILHOUETTE_SAMPLE)  # the occurrences are in random order

    def silhouette(labels: Ints) -> float:
        is_defined = 1 < len(set(labels[sample])) < len(labels[sample])
        return float(silhouette_score(points[sample], labels[sample])) if is_defined else -1

    labels = max(tried, key=silhouette)
    members = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    return sorted(members, key=lambda own: (-len(own), own[0]))


def _usual_label(occurrences: list[Occurrence]) -> tuple[str, str | None] | None:
    """The commonest name and key, if the dataset has labels. They never shape the clusters."""
    marks = (own.mark for own in occurrences if own.mark)
    labels = Counter((own.sense or own.keys[0], next(iter(own.keys), None)) for own in marks)
    return labels.most_common(1)[0][0] if labels else None


def _described(members: list[Occurrence], everyone: list[Occurrence]) -> str:
    """By the nearby words that most set the cluster apart."""
    inside, overall = (
        Counter(name for own in group for name in _nearby(own)) for group in (members, everyone)
    )
    written = {name: word.lower() for own in members for name, word in _nearby(own).items()}
    share = len(members) / len(everyone)
    excess = {
        name: (n - share * overall[name]) / overall[name] ** 0.5 for name, n in inside.items()
    }
    telling = sorted((name for name in excess if excess[name] > 0), key=lambda name: -excess[name])
    words = [written[name] for name in telling[:_DESCRIBING_WORDS]]
    return f"used with: {', '.join(words)}" if words else ""


def _nearby(occurrence: Occurrence) -> dict[str, str]:
    features = features_of(occurrence.words, occurrence.first, occurrence.last)
    return {name: word for name, word in features.items() if name.startswith(NEARBY)}


class InducedSenses(SenseModel):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        self._encoder = ContextVectors(dependencies["base"])
        width, words = self._encoder.width, artifact.strings("words")
        centres = artifact.bounded("centres", np.float32, (len(words), 2, width), 1e4)
        self._centres = dict(zip(words, centres, strict=True))
        self._senses = artifact.array("centroid_senses", np.int32, (None,))
        self._centroids = artifact.bounded(
            "centroids", np.float32, (len(self._senses), 2 * width), 2
        )
        has_all = set(self._senses.tolist()) == set(range(len(self.inventory)))
        if not has_all or self._centres.keys() != self.inventory.own.words.keys():
            raise InvalidArtifactError("The model's clusters do not match its words and senses.")

    def choose(self, contexts: Sequence[Context]) -> Iterator[list[Choice]]:
        for context, vectors in zip(contexts, self._encoder.of_targets(contexts), strict=True):
            yield list(map(self._nearest, context.targets, vectors))

    def _nearest(self, target: Target, vectors: Floats) -> Choice:
        (point,) = _points(vectors[None], self._centres[target.candidates[0].lemma])
        # A sense has several centroids if several clusters took its label.
        nearness = [
            (self._centroids[self._senses == own.sense] @ point).max() for own in target.candidates
        ]
        return choice_of(target, int(np.argmax(nearness)), "cluster")
