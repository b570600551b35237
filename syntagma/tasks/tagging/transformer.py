"""The tagger `transformer`: a pretrained base scores each word, and Viterbi keeps spans whole."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Algorithm, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.params import TransformerParams
from syntagma.neural.transformer.runner import load_runner
from syntagma.neural.weights import read_linear
from syntagma.numeric.chain import best_paths
from syntagma.tasks.tagging.consistency import Harmonizer, ScoredSentence
from syntagma.tasks.tagging.evaluation import TAGGING_EVALUATOR
from syntagma.tasks.tagging.spans import OUTSIDE, Scheme, convert, span_tag, write_spans
from syntagma.tasks.tagging.tagger import (
    MAX_STATES,
    TAGGED_KINDS,
    Examples,
    Sentences,
    Tagger,
    TaggerParams,
    TagSet,
)


class TransformerTaggerParams(TransformerParams, TaggerParams):
    span_bias: float = Field(
        0,
        ge=-10,
        le=10,
        description="Added to the score of each word in a span, to trade precision for recall.",
    )
    consistent_names: bool = Field(
        True,
        description="Give spans of the same words one label throughout a text, unless their "
        "context clearly differs. Turn this off for roles, such as a trip's origin and end.",
    )


class _Config(TagSet):
    consistent_names: bool


class TransformerTagger(Tagger):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(_Config)
        super().__init__(config, dependencies)
        self._runner = load_runner(artifact, dependencies, for_words=True)
        self.seconds_per_word = self._runner.seconds_per_word
        states = config.states
        self._weight, self._bias = read_linear(artifact, "head", self._runner.width, len(states))
        self._transitions = np.where(config.allowed(), 0, -np.inf).astype(np.float32)
        self._harmonize = None
        if config.scheme and config.consistent_names:
            labels = {state[2:] for state in states if state != OUTSIDE}
            if set(states) != {OUTSIDE, *(span_tag(p, label) for p in "BIES" for label in labels)}:
                raise InvalidArtifactError(
                    "The model's states are not the BIOES tags of its labels."
                )
            self._harmonize, self.reads_whole_texts = Harmonizer(states), True

    def tag(self, sentences: Sentences) -> list[list[str]]:
        """Each sentence is taken as a text of its own."""
        return [self.tag_text([words])[0] for words in sentences]

    def tag_text(self, text: Sentences) -> list[list[str]]:
        sentences, scheme = [self._score(words) for words in text], self.tagset.scheme
        if scheme is None:
            return [list(sentence.tags) for sentence in sentences]
        if self._harmonize is None:
            return [convert(sentence.tags, scheme) for sentence in sentences]
        return [
            write_spans(spans, len(sentence.words), scheme)
            for sentence, spans in zip(sentences, self._harmonize(sentences), strict=True)
        ]

    def _score(self, words: Sequence[str]) -> ScoredSentence:
        if not words:
            return ScoredSentence(words, [], np.zeros((0, len(self._bias)), np.float32))
        parts = self._runner.first_pieces(self._runner.pieces.read_words(words))
        scores = np.concatenate([states @ self._weight + self._bias for states in parts])
        path = best_paths(scores, self._transitions, np.array([0, len(words)]))
        return ScoredSentence(words, [self.tagset.states[state] for state in path], scores)


def _train(training: Training, params: TransformerTaggerParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.tagging.transformer_objective import TagObjective

    examples = Examples.read(training.train, params.column, Scheme.BIOES, MAX_STATES)
    body = adaptable_body(training, params)
    objective = TagObjective(body, examples)
    facts = fit(body, [objective], params, training)

    tagset, arrays = examples.tagset, objective.export()
    if tagset.scheme:
        arrays["head.bias"][tagset.states.index(OUTSIDE)] -= params.span_bias
    config = _Config(**tagset.model_dump(), consistent_names=params.consistent_names)
    artifact = Artifact(config, arrays).with_part(ADAPTER, body.adapter())
    return Trained(artifact, examples.metrics() | facts, examples.warnings)


TRANSFORMER = Algorithm(
    task=Task.TAGGER,
    name="transformer",
    summary="Fine-tunes a pretrained transformer: slower than `crf`, and better on unseen names.",
    params=TransformerTaggerParams,
    train=_train,
    trains_on=TAGGED_KINDS,
    needs_torch=True,
    load=TransformerTagger,
    evaluator=TAGGING_EVALUATOR,
)
