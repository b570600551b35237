"""Trains every layer of a base on several tasks at once, and keeps none of their heads."""

from typing import Any

import torch

from syntagma.core.algorithm import Trained, Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.neural.transformer.network import Body
from syntagma.neural.transformer.training import Objective, fit
from syntagma.tasks.base.params import MultitaskParams
from syntagma.tasks.classify.features.examples import label_set, label_targets
from syntagma.tasks.classify.transformer_objective import LabelObjective
from syntagma.tasks.parsing.transformer_objective import TreeObjective
from syntagma.tasks.parsing.treebank import Trees
from syntagma.tasks.similarity.transformer_objectives import TeacherObjective
from syntagma.tasks.tagging.spans import Scheme
from syntagma.tasks.tagging.tagger import MAX_STATES, Examples
from syntagma.tasks.tagging.transformer_objective import TagObjective
from syntagma.text.normalize import normalize


def train(training: Training, params: MultitaskParams) -> Trained:
    """On the main dataset's texts, the new base keeps the sentence vectors of the old."""
    torch.manual_seed(params.seed)
    start = training.dependencies["base"]
    body = Body(start, params.window, rank=None)
    training.progress(0, "reading the texts")
    objectives = [
        TeacherObjective(body, start, training.train.texts()),
        *(_objective(body, training.datasets[f"tasks.{name}"], name) for name in params.tasks),
    ]
    facts = fit(body, objectives, params, training)
    names = ["dataset", *(f"tasks.{name}" for name in params.tasks)]
    facts["losses"] = dict(zip(names, facts["losses"], strict=True))
    return Trained(body.as_base(), facts)


def _objective(body: Body, corpus: Corpus[Any], name: str) -> Objective:
    if corpus.kind == DatasetKind.TREEBANK:
        return TreeObjective(body, Trees.among(corpus.rows, f"params.tasks.{name}").sentences)
    if corpus.kind == DatasetKind.TAGGED:
        return TagObjective(body, Examples.read(corpus, "upos", Scheme.BIOES, MAX_STATES))
    labels, multi_label = label_set(corpus.rows, None)
    readings = [body.base.pieces.read(normalize(text)) for text in corpus.texts()]
    targets = label_targets(corpus.rows, labels)
    return LabelObjective(body, readings, targets, multi_label=multi_label)
