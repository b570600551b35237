"""Grows a decision list from a few seed words for each sense (Yarowsky 1995)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, Trained, Training
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checked
from syntagma.numeric.matrices import Matrix, by_label
from syntagma.tasks.senses.examples import Examples, Labelled
from syntagma.tasks.senses.features import NEARBY, content_stem, count_features, features_of
from syntagma.tasks.senses.marks import Occurrence
from syntagma.tasks.senses.model import SenseModel, choice_of
from syntagma.tasks.senses.targets import Context, Target
from syntagma.tasks.senses.unlabelled import MAX_WORDS, UnlabelledParams, collect
from syntagma.tasks.words.taxonomy.disambiguator import Choice
from syntagma.tasks.words.vocabulary import fold

UNLABELLED = -1
SMOOTHING = 0.1

_Word = Annotated[str, Field(pattern=r"\S", max_length=200)]
_Seeds = Annotated[list[_Word], Field(min_length=1, max_length=100)]
_Senses = Annotated[dict[_Word, _Seeds], Field(min_length=2, max_length=50)]


class YarowskyParams(UnlabelledParams):
    seeds: dict[_Word, _Senses] = Field(
        min_length=1,
        max_length=MAX_WORDS,
        description="For each word, its senses, each with words that occur near it: "
        '`{"plant": {"living": ["life"], "factory": ["manufacturing"]}}`.',
    )
    threshold: float = Field(
        4, gt=0, le=100, description="The log odds that a rule needs to label more occurrences."
    )
    max_rounds: int = Field(50, ge=0, le=1000, description="Rounds of labelling and learning.")
    one_sense_per_text: bool = Field(
        False,
        description="While learning, give a word's occurrences in one row their majority sense. "
        "Set it if each row is a document.",
    )


class DecisionList(NamedTuple):
    """Each feature is a rule."""

    senses: Ints
    strengths: Floats  # log odds of that sense against all others

    def apply(self, features: Matrix) -> tuple[Ints, Floats]:
        """The sense and strength of each occurrence's strongest rule."""
        order = np.argsort(-self.strengths, kind="stable")
        first = order[
            np.minimum.reduceat(np.argsort(order)[features.indices], features.indptr[:-1])
        ]
        return self.senses[first], self.strengths[first]


def decision_list(features: Matrix, labels: Ints, senses: int) -> DecisionList:
    counts = by_label(features, labels[:, None] == np.arange(senses))
    best = counts.max(axis=1)
    strengths = np.log((best + SMOOTHING) / (counts.sum(axis=1) - best + SMOOTHING))
    return DecisionList(counts.argmax(axis=1), strengths)


def bootstrap(
    features: Matrix, seeded: Ints, texts: Ints, senses: int, params: YarowskyParams
) -> tuple[Ints, DecisionList]:
    """Each occurrence's sense, or UNLABELLED, once no further one passes the threshold."""
    labels = seeded
    for _ in checked(range(params.max_rounds)):
        chosen, strengths = decision_list(features, labels, senses).apply(features)
        grown = np.where((labels == UNLABELLED) & (strengths >= params.threshold), chosen, labels)
        if params.one_sense_per_text:
            grown = np.where(seeded == UNLABELLED, _majorities(grown, texts, senses), seeded)
        if (grown == labels).all():
            break
        labels = grown
    return labels, decision_list(features, labels, senses)


def _majorities(labels: Ints, texts: Ints, senses: int) -> Ints:
    numbers = np.unique(texts, return_inverse=True)[1]
    votes = np.zeros((numbers.max() + 1, senses))
    np.add.at(votes, numbers, labels[:, None] == np.arange(senses))
    has_majority = 2 * votes.max(axis=1) > votes.sum(axis=1)
    return np.where(has_majority[numbers], votes.argmax(axis=1)[numbers], labels)


def train_yarowsky(training: Training, params: YarowskyParams) -> Trained:
    seeds = {fold(word): senses for word, senses in params.seeds.items()}
    labelled: list[Labelled] = []
    rules: list[tuple[str, str, str, float]] = []  # lemma, sense, feature, strength
    found = collect(training, seeds, params)
    for done, (lemma, occurrences) in enumerate(found.items()):
        training.progress(0.3 + 0.7 * done / len(found), f"learning {lemma}")
        senses = list(seeds[lemma])
        names, features = count_features(occurrences, range(len(occurrences)), len(occurrences))
        seeded = _seed_labels(lemma, seeds[lemma], names, features)
        texts = np.array([own.row for own in occurrences])
        labels, learnt = bootstrap(features, seeded, texts, len(senses), params)
        labelled += _labelled(occurrences, labels, seeded, seeds[lemma])
        rules += [
            (lemma, senses[learnt.senses[at]], names[at], learnt.strengths[at])
            for at in np.flatnonzero(learnt.strengths > 0)
        ]
    examples = Examples.of(labelled, None)
    numbers = {(own.lemma, own.name): at for at, own in enumerate(examples.inventory.own.senses)}
    arrays = {
        "rules": pack_strings(f"{lemma} {feature}" for lemma, _, feature, _ in rules),
        "rule_senses": np.array([numbers[rule[:2]] for rule in rules], np.int32),
        "rule_strengths": np.array([rule[3] for rule in rules], np.float32),
    }
    return examples.trained(arrays, occurrences=sum(map(len, found.values())), rules=len(rules))


def _seed_labels(
    lemma: str, seeds: Mapping[str, list[str]], names: list[str], features: Matrix
) -> Ints:
    """An occurrence near the seeds of two senses stays unlabelled."""
    columns = {name: column for column, name in enumerate(names)}
    hits = np.zeros((features.shape[0], len(seeds)), bool)
    for number, words in enumerate(seeds.values()):
        wanted = [
            columns[name] for word in words for name in _seed_features(word) if name in columns
        ]
        hits[:, number] = features[:, wanted].sum(axis=1) > 0
    labels: Ints = np.where(hits.sum(axis=1) == 1, hits.argmax(axis=1), UNLABELLED)
    for number, sense in enumerate(seeds):
        if number not in labels:
            raise InvalidInputError(
                f"params.seeds: no sentence has {lemma.replace('_', ' ')!r} near a seed of "
                f"{sense!r} alone. Give that sense more seeds, each a single word.",
                code="too_little_text",
            )
    return labels


def _seed_features(seed: str) -> list[str]:
    """A function word tells nothing unless it is adjacent, as in "serve as"."""
    word = seed.strip().lower()
    return [NEARBY + stem] if (stem := content_stem(word)) else [f"before {word}", f"after {word}"]


def _labelled(
    occurrences: list[Occurrence], labels: Ints, seeded: Ints, seeds: Mapping[str, list[str]]
) -> Iterator[Labelled]:
    """Those with a seed come first, since the first are kept as a sense's examples."""
    senses = [(name, f"used with: {', '.join(words)}") for name, words in seeds.items()]
    for at in np.argsort(seeded == UNLABELLED, kind="stable"):
        if labels[at] != UNLABELLED:
            yield Labelled(occurrences[at], *senses[labels[at]])


class Yarowsky(SenseModel):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        rules = artifact.strings("rules")
        self._rules = {rule: number for number, rule in enumerate(rules)}
        self._senses = artifact.array("rule_senses", np.int32, (len(rules),))
        self._strengths = artifact.bounded("rule_strengths", np.float32, (len(rules),), 50)

    def choose(self, contexts: Sequence[Context]) -> Iterator[list[Choice]]:
        return ([self._choose(words, own) for own in targets] for words, targets in contexts)

    def _choose(self, words: Sequence[str], target: Target) -> Choice:
        senses = [own.sense for own in target.candidates]
        matching = {
            rule: shown
            for feature, shown in features_of(words, target.first, target.last).items()
            if (rule := self._rules.get(f"{target.candidates[0].lemma} {feature}")) is not None
            and self._senses[rule] in senses
        }
        if not matching:
            return choice_of(target, 0)
        rule = max(matching, key=lambda own: (self._strengths[own], -own))
        score = float(1 / (1 + np.exp(-self._strengths[rule])))
        index, overlap = senses.index(self._senses[rule]), filter(None, [matching[rule]])
        return choice_of(target, index, "decision_list", overlap, score)
