"""An imported transformer as a classifier."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from syntagma.core.algorithm import Dependencies, Progress
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.imported.network import Network, NetworkConfig, Reading
from syntagma.numeric.probability import probabilities
from syntagma.tasks.classify.classifier import Classifier, Evidence, Predictions
from syntagma.tasks.classify.spans import contrast, strongest_spans
from syntagma.text.labels import Labels
from syntagma.text.tokens import tokenize_in_place

_MOST_OCCLUSIONS = 40


class ClassifierConfig(NetworkConfig):
    labels: Labels
    multi_label: bool


class TransformerClassifier(Classifier):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(ClassifierConfig)
        self.labels, self.multi_label = config.labels, config.multi_label
        self.network = Network(artifact, config)
        outputs = self.network.outputs
        self.output = "logits" if "logits" in outputs or not outputs else outputs[0]
        self._checked(self.network.probe(self.output))
        self.network.measure_speed(self.output)

    def cost(self, inputs: Sequence[Any]) -> float:
        return self.network.cost(inputs)

    def exercise(self, progress: Progress) -> None:
        self.network.exercise(self.output, self.predict, progress)

    def scores(self, texts: Sequence[str]) -> Floats:
        return self.predict(texts).scores

    def predict(self, texts: Sequence[str]) -> Predictions:
        logits, warnings = np.zeros((len(texts), len(self.labels))), []
        config = self.network.config
        kept = "last" if config.truncation_side == "left" else "first"
        cut = f"The text was cut: the model reads its {kept} {config.max_tokens} tokens."
        for row, reading in enumerate(map(self.network.read, texts)):
            logits[row] = self._logits(reading)
            warnings.append([cut] if reading.is_cut else [])
        scores = probabilities(logits, multi_label=self.multi_label)
        return Predictions(scores, self.decide(scores), warnings)

    def explain(self, text: str, label: str) -> list[Evidence]:
        """How far the label's log-odds fall without each word, or each run of a long text."""
        reading = self.network.read(text)
        text = text[reading.start : reading.characters]
        tokens, starts, ends = tokenize_in_place(text)
        if not len(tokens):
            return []
        whole = self._logits(self.network.read(text))
        scores = probabilities(whole[None], multi_label=self.multi_label)[0]
        direction = contrast(scores, self.labels.index(label), self.multi_label)
        weights = np.zeros(len(tokens))
        for run in np.array_split(np.arange(len(tokens)), min(len(tokens), _MOST_OCCLUSIONS)):
            rest = f"{text[: starts[run[0]]].rstrip()} {text[ends[run[-1]] :].lstrip()}"
            weights[run] = direction @ (whole - self._logits(self.network.read(rest))) / len(run)
        return strongest_spans(tokens, starts + reading.start, ends + reading.start, weights)

    def _logits(self, reading: Reading) -> Floats:
        if not reading.ids:  # a blank text, and a tokenizer that adds no special tokens
            return np.zeros(len(self.labels))
        return self._checked(self.network.run(self.output, reading))

    def _checked(self, logits: Floats) -> Floats:
        if logits.shape != (len(self.labels),):
            raise InvalidArtifactError(
                f"The graph's {self.output} has the shape {logits.shape} for a text, and there are "
                f"{len(self.labels)} labels. Export it for the task text-classification, with "
                "every label under id2label in config.json."
            )
        return logits
