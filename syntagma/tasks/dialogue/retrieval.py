"""A chatbot that finds the recorded turn most like the user's, and gives the reply that it got."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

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
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.validation import Request
from syntagma.core.work import slices
from syntagma.neural.weights import read_weights
from syntagma.tasks.dialogue.agent import Agent, DialogueAct, Reply
from syntagma.tasks.dialogue.dialogues import DIALOGUES
from syntagma.tasks.dialogue.evaluation import DIALOGUE_EVALUATOR
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.understanding.training import DEFAULT_ENCODER
from syntagma.tasks.understanding.understander import Occasion

_MAX_NUMBERS = 50_000_000  # turns times dimensions


class RetrievalChatParams(Params):
    encoder: Annotated[str, ModelRef(Task.ENCODER)] = Field(
        DEFAULT_ENCODER, description="The encoder whose cosines compare turns."
    )
    respond_with: Literal["reply", "match"] = Field(
        "reply", description="The reply to the most similar turn, or that turn itself."
    )
    min_score: float = Field(0.5, ge=-1, le=1, description="The least cosine that is a match.")
    fallback: str = Field(
        "Sorry, I have no answer to that.", max_length=2000, description="Said without a match."
    )


class _Config(BaseModel):
    min_score: float
    fallback: str


class _NoState(Request):
    pass


class RetrievalChatbot(Agent[_NoState]):
    state_type = _NoState

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._config = artifact.config(_Config)
        self._encoder: Encoder = dependencies["encoder"]
        self._replies = artifact.strings("replies")
        shape = len(self._replies), self._encoder.dimensions
        self._vectors = read_weights(artifact, "vectors", *shape)
        self.seconds_per_word = self._encoder.seconds_per_word

    def respond(
        self, text: str, state: _NoState, occasion: Occasion, confidence: float = 1.0
    ) -> Reply[_NoState]:
        cosines = self._vectors @ self._encoder.encode([text])[0]
        score = min(float(cosines.max()), 1.0)
        if score < self._config.min_score or not text.strip():
            return Reply(self._config.fallback, DialogueAct.REJECT, state, score=score)
        return Reply(self._replies[cosines.argmax()], DialogueAct.ANSWER, state, score=score)


def _exchanges(corpus: Corpus[Any]) -> Iterator[tuple[str, str | None]]:
    for row in corpus.rows:
        if not isinstance(row, Pair):
            yield from zip((turn.user for turn in row.turns), row.replies(), strict=True)
        elif row.score > 0:
            yield row.a, row.b


def _train(training: Training, params: RetrievalChatParams) -> Trained:
    replies: dict[str, str] = {}
    for turn, reply in _exchanges(training.train):
        said = turn if params.respond_with == "match" else reply
        if turn.strip() and said and said.strip():
            replies.setdefault(turn.strip(), said.strip())
    if not replies:
        raise InvalidInputError("dataset: no turn has a reply. Give each a `reply`, or use pairs.")
    encoder: Encoder = training.dependencies["encoder"]
    if len(replies) > (most := _MAX_NUMBERS // encoder.dimensions):
        raise TooLargeError(
            f"dataset: it has {len(replies):,} different turns, and the limit with this encoder "
            f"is {most:,}. Put larger sets in a collection, and search that."
        )
    turns = list(replies)
    vectors = np.empty((len(turns), encoder.dimensions), np.float16)
    for part in slices(len(turns), 500):
        training.progress(part.start / len(turns), "Encoding the turns")
        vectors[part] = encoder.encode(turns[part])
    config = _Config(min_score=params.min_score, fallback=params.fallback)
    arrays = {"vectors": vectors, "replies": pack_strings(replies.values())}
    return Trained(Artifact(config, arrays), {"turns": len(turns)})


RETRIEVAL = Algorithm[RetrievalChatParams, Any](
    task=Task.DIALOGUE,
    name="retrieval",
    summary="A chatbot that gives the reply to the most similar turn of your conversations.",
    params=RetrievalChatParams,
    train=_train,
    trains_on=(DIALOGUES, DatasetKind.PAIRS),
    load=RetrievalChatbot,
    evaluator=DIALOGUE_EVALUATOR,
)
