"""The row of the catalog that trains a role labeller on a pretrained base."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import Algorithm, DatasetRef, ModelRef, Task, Trained, Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidInputError
from syntagma.neural.pairs.params import PairParams
from syntagma.neural.pairs.scorer import PAIRS
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.tasks.roles.evaluation import ROLE_EVALUATOR
from syntagma.tasks.roles.frames import Frame
from syntagma.tasks.roles.inventory import complete_frames, learnable_traits
from syntagma.tasks.roles.model import MAX_ROLES, RoleConfig, TransformerLabeller
from syntagma.tasks.roles.rows import FRAMES, PREDICATE_ROLE, ROLE_SENTENCES


class RoleLabellerParams(PairParams):
    frames: Annotated[str | None, DatasetRef((FRAMES,))] = Field(
        None,
        description="A dataset of the kind `frames`, which describes the roles of each roleset, "
        "and adds rolesets that the sentences lack.",
    )
    frames_of: Annotated[str | None, ModelRef(Task.ROLE_LABELLER)] = Field(
        None,
        description="A model whose frames to copy, such as en-roles, which has PropBank's. Where "
        "`frames` has the same roleset, that is used.",
    )
    lexicon: Annotated[str | None, ModelRef(Task.LEXICON)] = Field(
        "en-lexicon",
        description="Leads from a word to its lemma's rolesets. With null, a word has only those "
        "that it had in training, or whose alias it is.",
    )


def _train(training: Training, params: RoleLabellerParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.roles.objective import RoleObjective

    rows = training.train.rows
    predicates = [found for row in rows for found in row.predicates]
    roles = sorted({own.role for found in predicates for own in found.arguments})
    if not roles:
        raise InvalidInputError(
            "dataset: no predicate has an argument, so there is no role to learn."
        )
    if len(roles) > MAX_ROLES:
        raise InvalidInputError(
            f"dataset: it has {len(roles):,} roles, and the limit is {MAX_ROLES}."
        )
    frames = complete_frames(_given_frames(training), rows, training.dependencies.get("lexicon"))
    traits, config = learnable_traits(frames, rows), RoleConfig(roles=[PREDICATE_ROLE, *roles])

    body = adaptable_body(training, params)
    body.freeze(params.frozen_layers)
    objective = RoleObjective(body, rows, frames, config.roles, traits)
    facts = fit(body, [objective], params, training)

    arrays = objective.export() | frames.arrays() | {"trait_names": pack_strings(traits)}
    artifact = Artifact(config, arrays).with_part(PAIRS, objective.pairs.artifact())
    counts = {"predicates": len(predicates), "roles": len(roles), "rolesets": len(frames.frames)}
    return Trained(artifact.with_part(ADAPTER, body.adapter()), counts | facts)


def _given_frames(training: Training) -> Iterator[Frame]:
    if "frames_of" in training.dependencies:
        yield from training.dependencies["frames_of"].frames.frames
    if "frames" in training.datasets:
        yield from map(Frame.of_row, training.datasets["frames"].rows)


TRANSFORMER = Algorithm(
    task=Task.ROLE_LABELLER,
    name="transformer",
    summary="Fine-tunes a pretrained transformer to find predicates, rolesets and arguments.",
    params=RoleLabellerParams,
    train=_train,
    trains_on=(ROLE_SENTENCES,),
    needs_torch=True,
    load=TransformerLabeller,
    evaluator=ROLE_EVALUATOR,
)
