"""One turn of a conversation. The caller keeps the state, so any replica can answer."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.records import Records
from syntagma.core.work import checked
from syntagma.tasks.dialogue.agent import MAX_TURN_CHARS, Agent, DialogueAct, FilledFrame, Reply
from syntagma.tasks.understanding.understander import Occasion
from syntagma.tasks.values.options import ReferenceOptions, ReferenceTime


class DialogueTurn(NamedTuple):
    """What a user said, and the `state` of the last reply. An empty text asks for a greeting."""

    text: Annotated[str, Field(max_length=MAX_TURN_CHARS)]
    state: dict[str, Any] | None = None
    confidence: Annotated[
        float, Field(ge=0, le=1, description="In the text, if it comes from a speech recogniser.")
    ] = 1.0


class DialogueOptions(ReferenceOptions):
    reference_time: ReferenceTime | None = Field(
        None,
        description="The user's date, or the instant with their zone, such as "
        "`2025-03-14T09:30:00+01:00`. Without it, dates count from today in UTC.",
    )


class DialogueResult(Result):
    """`frame` comes in the turn that is `done`. `question` is what `reply` ends by asking."""

    reply: str
    act: DialogueAct
    state: dict[str, Any]
    done: bool
    frame: FilledFrame | None
    question: str | None
    topic: str | None
    score: float | None


def _converse(
    call: Call[Agent[Any], DialogueOptions], turns: Sequence[DialogueTurn]
) -> list[DialogueResult]:
    model, occasion = call.model, Occasion(call.options.reference, call.options.locale)
    states = [
        model.read_state(turn.state, f"turns[{number}].state")
        for number, turn in enumerate(turns, call.first)
    ]
    return [
        _result(model.respond(turn.text, state, occasion, turn.confidence))
        for turn, state in checked(zip(turns, states, strict=True))
    ]


def _result(reply: Reply[Any]) -> DialogueResult:
    return {
        "reply": reply.text,
        "act": reply.act,
        "state": reply.state.model_dump(mode="json", exclude_defaults=True),
        "done": reply.done,
        "frame": reply.frame,
        "question": reply.question,
        "topic": reply.topic,
        "score": None if reply.score is None else round(reply.score, 6),
        "warnings": list(reply.warnings),
    }


DIALOGUE = Operation(
    name="dialogue",
    summary="Reply to a user's turn, and give the state to send with their next one.",
    tasks=(Task.DIALOGUE,),
    default_model=None,
    records=Records("turns", DialogueTurn),
    options=DialogueOptions,
    result=DialogueResult,
    example={"model": "en-eliza", "turns": [{"text": "I am worried about my exams"}]},
    plain=lambda result: result["reply"],
    run=_converse,
)

OPERATIONS = (DIALOGUE,)
