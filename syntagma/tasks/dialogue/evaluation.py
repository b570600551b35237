"""Replays users' turns through a model, which carries its own state from one to the next."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, mistakes_in
from syntagma.core.work import checked
from syntagma.numeric.scores.labels import pooled_rate
from syntagma.tasks.dialogue.agent import Agent
from syntagma.tasks.dialogue.dialogues import DIALOGUES, DialogueRow
from syntagma.tasks.understanding.understander import Occasion
from syntagma.tasks.values.options import parse_reference
from syntagma.text.labels import label_key

_FIELDS = {"state": "joint_state", "act": "act", "done": "done", "reply": "reply"}


class _Check(NamedTuple):
    turn: int
    field: str
    expected: dict[str, str]
    found: dict[str, str]


def _replay(model: Agent[Any], row: DialogueRow) -> Iterator[_Check]:
    occasion = Occasion(parse_reference(row.reference_time), row.locale)
    state = model.read_state(None)
    # Another system's wording is expected only of a chatbot, which has nothing else to get right.
    has_states = any(turn.state is not None for turn in row.turns)
    replies = [turn.reply for turn in row.turns] if has_states else row.replies()
    for number, (turn, wording) in enumerate(checked(zip(row.turns, replies, strict=True)), 1):
        if turn.system or turn.system_acts:
            state = model.overhear(state, turn.system or "", turn.system_acts)
        reply = model.respond(turn.user, state, occasion)
        state = reply.state
        if turn.state is not None:
            slots = reply.frame["slots"] if reply.frame else model.slots(state)
            expected, found = ({k: label_key(v) for k, v in s.items()} for s in (turn.state, slots))
            yield _Check(number, "state", expected, found)
        for field, wanted, given in (
            ("act", turn.act, reply.act),
            ("done", turn.done, reply.done),
            ("reply", wording, reply.text),
        ):
            if wanted is not None:
                yield _Check(number, field, *({field: label_key(str(x))} for x in (wanted, given)))


def _evaluate(model: Agent[Any], corpus: Corpus[DialogueRow]) -> Evaluation:
    dialogues = [list(_replay(model, row)) for row in corpus.rows]
    checks = [check for own in dialogues for check in own]
    if not checks:
        raise InvalidInputError(
            "dataset: no turn says what is expected. Give some a `state`, `act`, `done` or `reply`."
        )
    counts = np.array(list(map(_right_turns, dialogues)))
    scored = counts[counts[:, 1] > 0]
    metrics: dict[str, Any] = {
        "turn_accuracy": pooled_rate(counts, np.ones(len(counts))),
        "dialogue_accuracy": float(np.mean(scored[:, 0] == scored[:, 1])),
        "turns": int(counts[:, 1].sum()),
    }
    for field, name in _FIELDS.items():
        right = [check.expected == check.found for check in checks if check.field == field]
        metrics[f"{name}_accuracy"] = float(np.mean(right)) if right else None
    metrics["slot_accuracy"] = _slot_accuracy([own for own in checks if own.field == "state"])

    def parts(own: list[_Check], side: str) -> Iterator[str]:
        for check in own:
            yield from (f"turn {check.turn}: {k}={v}" for k, v in getattr(check, side).items())

    return Evaluation(
        metrics=metrics,
        primary="turn_accuracy",
        items=len(dialogues),
        rescore=lambda weights: pooled_rate(counts, weights),
        mistakes=lambda: mistakes_in(
            (row, parts(own, "expected"), parts(own, "found")) for row, own in enumerate(dialogues)
        ),
    )


def _right_turns(checks: list[_Check]) -> tuple[int, int]:
    turns = {check.turn for check in checks}
    return len(turns - {own.turn for own in checks if own.expected != own.found}), len(turns)


def _slot_accuracy(checks: list[_Check]) -> dict[str, float]:
    wrong: dict[str, int] = defaultdict(int)
    for _, _, expected, found in checks:
        for slot in expected.keys() | found.keys():
            wrong[slot] += expected.get(slot) != found.get(slot)
    return {slot: 1 - wrong[slot] / len(checks) for slot in sorted(wrong)}


DIALOGUE_EVALUATOR = Evaluator[Agent[Any]]((DIALOGUES,), _evaluate)
