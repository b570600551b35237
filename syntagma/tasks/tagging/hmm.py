"""A trigram hidden Markov tagger, after TnT (Brants 2000)."""

import math
from itertools import chain
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Algorithm, DatasetRef, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import DatasetKind
from syntagma.core.work import checked
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.tagging.evaluation import TAGGING_EVALUATOR
from syntagma.tasks.tagging.lexicon import Lexicon, count_symbols, emission_tables
from syntagma.tasks.tagging.markov import (
    MarkovModel,
    count_trigrams,
    interpolation_weights,
    smooth_transitions,
)
from syntagma.tasks.tagging.spans import OUTSIDE, Scheme
from syntagma.tasks.tagging.tagger import (
    TAGGED_KINDS,
    Examples,
    Sentences,
    Tagger,
    TaggerParams,
    TagSet,
)

_MAX_STATES = 200  # the table of transitions grows with the cube


class HmmParams(TaggerParams):
    untagged: Annotated[str | None, DatasetRef()] = Field(
        None, description="A dataset of plain text, to which Baum-Welch then fits the model."
    )
    iterations: int = Field(3, ge=1, le=100, description="Rounds of Baum-Welch on `untagged`.")


class HmmTagger(Tagger):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact.config(TagSet), dependencies)
        symbols = artifact.strings("symbols")
        self._lexicon = Lexicon(symbols)
        self._model = MarkovModel.load(artifact, len(self.tagset.states), len(symbols))

    def tag(self, sentences: Sentences) -> list[list[str]]:
        paths = (self._model.best_path(self._lexicon.encode(words)) for words in checked(sentences))
        return [self.tagset.show(path) for path, _ in paths]

    def log10_probs(self, sentences: Sentences) -> list[float | None]:
        """The likelihood of each sentence, summed over all its taggings. None stands for zero."""
        probs = (self._model.log10_likelihood(self._lexicon.encode(words)) for words in sentences)
        return [prob if math.isfinite(prob) else None for prob in probs]


def _untagged_sentences(training: Training) -> Sentences:
    corpus = training.datasets.get("untagged")
    if corpus is None:
        return []
    if corpus.kind is DatasetKind.TAGGED:
        return [row.words for row in corpus.rows]
    if corpus.kind is DatasetKind.TREEBANK:
        return [[word.form for word in row.words] for row in corpus.rows]
    segmentations = training.dependencies["tokenizer"].segment(corpus.texts())
    return [words for each in segmentations for words in each.sentence_words()]


def _train(training: Training, params: HmmParams) -> Trained:
    examples = Examples.read(training.train, params.column, Scheme.IOB2, _MAX_STATES)
    tagset, states = examples.tagset, len(examples.tagset.states)
    untagged = _untagged_sentences(training)

    trigrams = count_trigrams(examples.states, offsets_of(examples.sentences), states)
    weights = interpolation_weights(trigrams)
    counts = count_symbols(
        chain.from_iterable(examples.sentences),
        examples.states,
        states,
        chain.from_iterable(untagged),
    )
    # If any word may be outside, every sentence has a well-formed path.
    always = tagset.states.index(OUTSIDE) if tagset.scheme else None
    model = MarkovModel.of(
        smooth_transitions(trigrams, weights, tagset.allowed()),
        *emission_tables(np.array(list(counts.values())), always),
    )
    metrics = {**examples.metrics(), "interpolation_weights": weights.tolist()}

    if untagged:
        lexicon = Lexicon(list(counts))
        encoded = [lexicon.encode(words) for words in untagged]
        context_weights = 1 + trigrams.sum(axis=2)
        state_weights = 1.0 + np.bincount(examples.states, minlength=states)
        history = [sum(map(model.log10_likelihood, encoded))]
        for done in range(params.iterations):
            training.progress(done / params.iterations, f"Baum-Welch, round {done + 1}")
            model = model.reestimated(encoded, context_weights, state_weights)
            history.append(sum(map(model.log10_likelihood, encoded)))
        metrics["untagged_log10_probs"] = history
    artifact = Artifact(tagset, {"symbols": pack_strings(counts), **model.arrays()})
    return Trained(artifact, metrics, examples.warnings)


HMM = Algorithm(
    task=Task.TAGGER,
    name="hmm",
    summary="A trigram hidden Markov model: trains in seconds, and gives sentence likelihoods.",
    params=HmmParams,
    train=_train,
    trains_on=TAGGED_KINDS,
    load=HmmTagger,
    evaluator=TAGGING_EVALUATOR,
)
