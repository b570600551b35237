"""Sends a ticket to the queue whose marked words it shares most."""

import numpy as np

from syntagma.core.algorithm import Algorithm, Params, Task, Trained
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.evaluation import Evaluation, Evaluator
from syntagma.core.kinds import JsonRow, Kind
from syntagma.tasks.classify.classifier import Classifier


class Mark(JsonRow):
    start: int
    end: int


class Ticket(JsonRow):
    text: str
    queue: str
    marks: tuple[Mark, ...] = ()


TICKETS = Kind(
    "tickets", Ticket, text=lambda row: row.text, labels=lambda row: [row.queue]
).declare()


class Router(Classifier):
    def __init__(self, artifact, dependencies):
        self.labels = tuple(artifact.strings("queues"))
        self.marked = [set(words.split()) for words in artifact.strings("marked")]

    def scores(self, texts):
        counts = [[1 + len(words & set(text.split())) for words in self.marked] for text in texts]
        return np.array(counts) / np.sum(counts, axis=1, keepdims=True)

    def explain(self, text, label):
        return []


def train(training, params):
    marked = {}
    for row in training.train.rows:
        marked.setdefault(row.queue, []).extend(row.text[m.start : m.end] for m in row.marks)
    arrays = {"queues": marked, "marked": map(" ".join, marked.values())}
    return Trained(Artifact({}, {name: pack_strings(each) for name, each in arrays.items()}))


def evaluate(router, corpus):
    chosen = np.array(router.labels)[router.scores(corpus.texts()).argmax(axis=1)]
    right = chosen == [row.queue for row in corpus.rows]
    return Evaluation(
        metrics={"accuracy": float(right.mean())},
        primary="accuracy",
        items=len(right),
        rescore=lambda weights: float(weights @ right / weights.sum()),
    )


ALGORITHMS = (
    Algorithm(
        task=Task.CLASSIFIER,
        name="marked_words",
        summary="Counts the words that were marked in each queue's tickets.",
        params=Params,
        load=Router,
        evaluator=Evaluator((TICKETS,), evaluate),
        train=train,
        trains_on=(TICKETS,),
    ),
)
