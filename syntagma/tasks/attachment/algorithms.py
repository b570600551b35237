"""This package's rows of the catalog. Each model keeps its cases, and counts them when loaded."""

from collections.abc import Callable
from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    AnyAlgorithm,
    Dependencies,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
)
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.attachment.association import LexicalAssociation
from syntagma.tasks.attachment.backed_off import BackedOff
from syntagma.tasks.attachment.cases import Attacher, Case, read_cases
from syntagma.tasks.attachment.classes import ClassBased
from syntagma.tasks.attachment.evaluation import ATTACHMENT_EVALUATOR


class ClassBasedParams(Params):
    taxonomy: Annotated[str, ModelRef(Task.TAXONOMY)] = Field(
        "wordnet", description="An imported WordNet."
    )


def _algorithm(
    name: str,
    summary: str,
    build: Callable[[list[Case], Dependencies], Attacher],
    params: type[Params] = Params,
    *,
    need_labels: bool = True,
) -> AnyAlgorithm:
    def train(training: Training, params: Params) -> Trained:
        cases = read_cases(training.train.rows, need_labels=need_labels)
        lines = (" ".join([*phrase, site or ""]) for phrase, site in cases)
        return Trained(Artifact({}, {"cases": pack_strings(lines)}), {"cases": len(cases)})

    def load(artifact: Artifact, dependencies: Dependencies) -> Attacher:
        try:
            cases = read_cases(artifact.strings("cases"), need_labels=need_labels)
        except InvalidInputError:
            raise InvalidArtifactError("The model's cases are damaged.") from None
        return build(cases, dependencies)

    return Algorithm(
        task=Task.ATTACHMENT,
        name=name,
        summary=summary,
        params=params,
        train=train,
        trains_on=(DatasetKind.TEXT, DatasetKind.LABELLED),
        load=load,
        evaluator=ATTACHMENT_EVALUATOR,
    )


ALGORITHMS = (
    _algorithm(
        "collins_brooks",
        "Counts of the four words, backed off to triples, pairs and the preposition.",
        lambda cases, dependencies: BackedOff(cases),
    ),
    _algorithm(
        "hindle_rooth",
        "How strongly the verb and the noun each attract the preposition. Labels are optional.",
        lambda cases, dependencies: LexicalAssociation(cases),
        need_labels=False,
    ),
    _algorithm(
        "clark_weir",
        "Counts over WordNet classes of the preposition's object.",
        lambda cases, dependencies: ClassBased(cases, dependencies["taxonomy"]),
        ClassBasedParams,
    ),
)
