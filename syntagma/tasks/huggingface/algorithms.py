"""This package's rows of the catalog."""

from collections.abc import Callable
from functools import partial
from typing import Any

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Params, Task, Trained
from syntagma.tasks.base.algorithms import load_base
from syntagma.tasks.base.evaluation import BASE_EVALUATOR
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.huggingface.classifier import CheckpointClassifier
from syntagma.tasks.huggingface.encoder import CheckpointEncoder
from syntagma.tasks.huggingface.folder import CheckpointFolder, detect_task
from syntagma.tasks.huggingface.importing import (
    import_base,
    import_classifier,
    import_encoder,
    import_reranker,
)
from syntagma.tasks.huggingface.reranker import CheckpointReranker
from syntagma.tasks.reranking.evaluation import RERANKER_EVALUATOR
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR

_SHARED: dict[str, Any] = {
    "name": "huggingface",
    "params": Params,
    "check_import": CheckpointFolder,
    "detect_task": detect_task,
    "folder_files": (".json", ".txt", ".safetensors"),
}


def _in_both_precisions(importer: Callable[..., Trained]) -> dict[str, Callable[..., Trained]]:
    return {
        "huggingface": partial(importer, exact=True),
        "huggingface_int8": partial(importer, exact=False),
    }


HUGGINGFACE_BASE = Algorithm(
    task=Task.BASE,
    summary="A BERT, RoBERTa or XLM-R checkpoint, to fine-tune.",
    load=load_base,
    evaluator=BASE_EVALUATOR,
    importers={"huggingface": import_base, "huggingface_int8": import_base},
    **_SHARED,
)

HUGGINGFACE_ENCODER = Algorithm(
    task=Task.ENCODER,
    summary="A sentence-transformers model on BERT, RoBERTa or XLM-R.",
    load=CheckpointEncoder,
    evaluator=ENCODER_EVALUATOR,
    importers=_in_both_precisions(import_encoder),
    **_SHARED,
)

HUGGINGFACE_CLASSIFIER = Algorithm(
    task=Task.CLASSIFIER,
    summary="A Hugging Face text classifier on BERT, RoBERTa or XLM-R.",
    load=CheckpointClassifier,
    evaluator=CLASSIFIER_EVALUATOR,
    importers=_in_both_precisions(import_classifier),
    **_SHARED,
)

HUGGINGFACE_RERANKER = Algorithm(
    task=Task.RERANKER,
    summary="A Hugging Face cross-encoder on BERT, RoBERTa or XLM-R.",
    load=CheckpointReranker,
    evaluator=RERANKER_EVALUATOR,
    importers=_in_both_precisions(import_reranker),
    **_SHARED,
)

ALGORITHMS: tuple[AnyAlgorithm, ...] = (
    HUGGINGFACE_BASE,
    HUGGINGFACE_ENCODER,
    HUGGINGFACE_CLASSIFIER,
    HUGGINGFACE_RERANKER,
)
