"""Routes one classifier's label into the next, as in Method51 (Wibberley et al. 2014)."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import (
    Algorithm,
    Dependencies,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
)
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.core.work import checked
from syntagma.tasks.classify.classifier import Classifier, Evidence, Predictions
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.text.labels import MAX_LABELS, Label, LabelMatcher, quote_some

MAX_STAGES = 200  # every one of them scores every text


class CascadeParams(Params):
    first: Annotated[str, ModelRef(Task.CLASSIFIER)] = Field(
        description="The classifier that sees every text."
    )
    routes: Annotated[dict[Label, str], ModelRef(Task.CLASSIFIER)] = Field(
        min_length=1,
        max_length=100,
        description="For some of its labels, the classifier to ask next, which may be a cascade.",
    )
    full_paths: bool = Field(
        False, description="Name each label by its whole route, as in `relevant/negative`."
    )


class _Config(BaseModel):
    routes: list[str] = Field(max_length=100)
    full_paths: bool


class Cascade(Classifier):
    """A label's score is the product along its route, summed over the routes that lead to it.

    The label itself follows the decision of each stage, and so may not have the highest score.
    """

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(_Config)
        self._first = _stage(dependencies, "first")
        self._next = _match_routes(self._first, config.routes, dependencies)
        self.stages: int = sum(getattr(x, "stages", 1) for x in (self._first, *self._next.values()))
        columns: dict[str, int] = {}
        self._columns = []  # for each label of the first stage, those that it can end in
        for number, label in enumerate(self._first.labels):
            prefix = f"{label}/" if config.full_paths else ""
            following = self._next.get(number)
            ends = [prefix + end for end in following.labels] if following else [label]
            self._columns.append([columns.setdefault(end, len(columns)) for end in ends])
        self.labels = tuple(columns)
        if self.stages > MAX_STAGES or len(self.labels) > MAX_LABELS:
            raise InvalidInputError(
                f"A cascade has at most {MAX_STAGES} classifiers and {MAX_LABELS:,} labels; "
                f"this one has {self.stages} and {len(self.labels):,}."
            )

    def cost(self, inputs: Sequence[str]) -> float:
        return sum(stage.cost(inputs) for stage in (self._first, *self._next.values()))

    def scores(self, texts: Sequence[str]) -> Floats:
        return self.predict(texts).scores

    def predict(self, texts: Sequence[str]) -> Predictions:
        first = self._first.predict(texts)
        scores = np.zeros((len(texts), len(self.labels)))
        given = np.zeros(scores.shape, bool)
        warnings = list(first.warnings)
        for number, columns in enumerate(checked(self._columns)):
            reached, routed = first.scores[:, [number]], first.given[:, [number]]
            if number in self._next:
                then = self._next[number].predict(texts)
                for row in np.flatnonzero(routed).tolist():
                    warnings[row] = tuple(dict.fromkeys((*warnings[row], *then.warnings[row])))
                reached, routed = reached * then.scores, routed & then.given
            scores[:, columns] += reached
            given[:, columns] |= routed
        return Predictions(scores, given, warnings)

    def explain(self, text: str, label: str) -> list[Evidence]:
        """The evidence of the last stage on the route that the text takes to the label."""
        column, first = self.labels.index(label), self._first.predict([text])
        leading = [number for number, columns in enumerate(self._columns) if column in columns]
        route = max(leading, key=lambda number: (first.given[0, number], first.scores[0, number]))
        if route not in self._next:
            return self._first.explain(text, self._first.labels[route])
        stage = self._next[route]
        return stage.explain(text, stage.labels[self._columns[route].index(column)])


def _stage(dependencies: Dependencies, role: str) -> Classifier:
    model = dependencies.get(role)
    if not isinstance(model, Classifier):
        raise InvalidArtifactError(f"The cascade has no classifier for {role[:100]!r}.")
    if model.multi_label:
        raise InvalidInputError(
            f"params.{role}: a cascade follows one label, so its models cannot be multi-label."
        )
    return model


def _match_routes(
    first: Classifier, routes: Sequence[str], dependencies: Dependencies
) -> dict[int, Classifier]:
    matcher, stages = LabelMatcher(first.labels), {}
    for label in routes:
        number = matcher.find(label)
        if number is None or number in stages:
            raise InvalidInputError(
                f"params.routes: {label[:60]!r} is not a label of the first model, or is routed "
                f"twice. Its labels are {quote_some(first.labels)}."
            )
        stages[number] = _stage(dependencies, f"routes.{label}")
    return stages


def _train(training: Training, params: CascadeParams) -> Trained:
    artifact = Artifact(_Config(routes=list(params.routes), full_paths=params.full_paths), {})
    return Trained(artifact, {"labels": list(Cascade(artifact, training.dependencies).labels)})


CASCADE = Algorithm(
    task=Task.CLASSIFIER,
    name="cascade",
    summary="Sends each text on to another classifier, by the label that the first gives it.",
    params=CascadeParams,
    load=Cascade,
    evaluator=CLASSIFIER_EVALUATOR,
    train=_train,
)
