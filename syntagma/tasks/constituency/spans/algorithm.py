"""The `span` row of the catalog. PyTorch and ONNX Runtime are imported only when needed."""

from syntagma.core.algorithm import Algorithm, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.neural.params import NetworkParams
from syntagma.tasks.constituency.evaluation import BRACKET_EVALUATOR
from syntagma.tasks.constituency.parser import ConstituencyParser, TreebankParams
from syntagma.tasks.constituency.spans.inventory import MAX_WORDS, Inventory
from syntagma.tasks.constituency.trees import read_treebank


class SpanParams(NetworkParams, TreebankParams):
    pass


def _train(training: Training, params: SpanParams) -> Trained:
    from syntagma.tasks.constituency.spans.network import train_network

    every = read_treebank(training.train.rows, function_tags=params.function_tags)
    analyses = [analysis for analysis in every if len(analysis.words) <= MAX_WORDS]
    if not analyses:
        raise InvalidInputError(f"dataset: every tree has more than {MAX_WORDS} words.")
    inventory = Inventory.of(analyses)
    arrays, loss = train_network(analyses, inventory, params, training)
    unused = len(training.train.rows) - len(analyses)
    warning = f"{unused} trees with no phrase, or over {MAX_WORDS} words, were not used."
    metrics = {"trees": len(analyses), "loss": round(loss, 4)}
    return Trained(Artifact(inventory, arrays), metrics, (warning,) if unused else ())


def _load(artifact: Artifact, dependencies: Dependencies) -> ConstituencyParser:
    from syntagma.tasks.constituency.spans.model import SpanParser

    return SpanParser(artifact, dependencies)


SPAN = Algorithm(
    task=Task.CONSTITUENCY_PARSER,
    name="span",
    summary="One BiLSTM network that tags words and scores every span, decoded by CKY.",
    params=SpanParams,
    train=_train,
    trains_on=(DatasetKind.TREES,),
    needs_torch=True,
    load=_load,
    evaluator=BRACKET_EVALUATOR,
)
