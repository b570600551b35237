"""The `biaffine` row of the catalog. PyTorch and ONNX Runtime are imported only when needed."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import Algorithm, DatasetRef, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.neural.params import NetworkParams
from syntagma.tasks.parsing.biaffine.lemmatizer import lexicon_arrays
from syntagma.tasks.parsing.evaluation import PARSING_EVALUATOR
from syntagma.tasks.parsing.parser import DependencyParser
from syntagma.tasks.parsing.treebank import ParserParams, Trees, train_tokenizer


class BiaffineParams(NetworkParams, ParserParams):
    auxiliary: Annotated[str | None, DatasetRef((DatasetKind.TREEBANK,))] = Field(
        None,
        description="A second treebank to learn from. Where the conventions of the two differ, "
        "the parser follows the main one.",
    )


def _train(training: Training, params: BiaffineParams) -> Trained:
    from syntagma.tasks.parsing.biaffine.trainer import train_network

    main, auxiliary = Trees.among(training.train.rows), Trees([], ())
    if "auxiliary" in training.datasets:
        auxiliary = Trees.among(training.datasets["auxiliary"].rows, "params.auxiliary")
    tokenizer = train_tokenizer(training, params)
    inventory, arrays, loss = train_network(main.sentences, auxiliary.sentences, params, training)
    arrays |= lexicon_arrays(main.sentences, auxiliary.sentences, inventory)
    artifact = Artifact(inventory, arrays)
    both = Trees(main.sentences + auxiliary.sentences, main.warnings + auxiliary.warnings)
    return Trained(
        artifact.with_part("tokenizer", tokenizer) if tokenizer else artifact,
        {**both.metrics(), "tags": len(inventory.tags), "loss": round(loss, 4)},
        both.warnings,
    )


def _load(artifact: Artifact, dependencies: Dependencies) -> DependencyParser:
    from syntagma.tasks.parsing.biaffine.model import BiaffineParser

    return BiaffineParser(artifact, dependencies)


BIAFFINE = Algorithm(
    task=Task.DEPENDENCY_PARSER,
    name="biaffine",
    summary="One BiLSTM network that tags, lemmatises and scores every arc.",
    params=BiaffineParams,
    train=_train,
    trains_on=(DatasetKind.TREEBANK,),
    needs_torch=True,
    load=_load,
    evaluator=PARSING_EVALUATOR,
)
