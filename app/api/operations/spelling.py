"""/v1/spell and /v1/edit-distance."""

from fastapi import Response
from pydantic import Field

from app.api.http.schemas import Reply, example
from app.api.operations.batch import BatchReply, PairBatch, TextBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.tasks.spelling.operations import (
    EDIT_DISTANCE,
    SPELL,
    EditDistanceOptions,
    EditDistanceResult,
    SpellOptions,
    SpellResult,
)

router = operations_router()


class SpellRequest(TextBatch, SpellOptions):
    model_config = example(texts=["We recieved teh parcel on Wensday."])


class SpellReply(BatchReply):
    results: list[SpellResult]


class EditDistanceRequest(PairBatch, EditDistanceOptions):
    model_config = example(pairs=[{"a": "intention", "b": "execution"}], substitution_cost=2)


class EditDistanceReply(Reply):
    model: str | None = Field(description="Always null, as this operation uses no model.")
    results: list[EditDistanceResult]


@router.post("/spell", response_model=SpellReply, description=SPELL.summary)
async def spell(request: SpellRequest, runner: Runner) -> Response:
    return await runner.reply(SPELL, request)


@router.post("/edit-distance", response_model=EditDistanceReply, description=EDIT_DISTANCE.summary)
async def edit_distance(request: EditDistanceRequest, runner: Runner) -> Response:
    return await runner.reply(EDIT_DISTANCE, request)
