"""The parser `transformer`: the biaffine parser, with its words read by a pretrained base."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    DatasetRef,
    Dependencies,
    ModelRef,
    Task,
    Trained,
    Training,
)
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.params import TransformerParams
from syntagma.neural.transformer.runner import load_runner
from syntagma.tasks.parsing.biaffine.lemmatizer import lexicon_arrays
from syntagma.tasks.parsing.evaluation import PARSING_EVALUATOR
from syntagma.tasks.parsing.parser import DependencyParser
from syntagma.tasks.parsing.treebank import ParserParams, Trees, train_tokenizer


class TransformerParserParams(TransformerParams, ParserParams):
    auxiliary: Annotated[str | None, DatasetRef((DatasetKind.TREEBANK,))] = Field(
        None,
        description="A second treebank to learn from. Where the conventions of the two differ, "
        "the parser follows the main one.",
    )
    companion: Annotated[str | None, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        None,
        description="A `biaffine` parser of the same treebank, whose scores for arcs and relations "
        "are added to the transformer's. Together they are more accurate, and a little slower.",
    )
    dropout: float = Field(0.15, ge=0, le=0.8, description="The share of the head's units dropped.")


def _train(training: Training, params: TransformerParserParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.parsing.biaffine.joint import checked_companion
    from syntagma.tasks.parsing.transformer_objective import TreeObjective

    main, auxiliary = Trees.among(training.train.rows), Trees([], ())
    if "auxiliary" in training.datasets:
        auxiliary = Trees.among(training.datasets["auxiliary"].rows, "params.auxiliary")
    tokenizer = train_tokenizer(training, params)
    body = adaptable_body(training, params)
    objective = TreeObjective(body, main.sentences, auxiliary.sentences, params.dropout)
    if "companion" in training.dependencies:
        checked_companion(training.dependencies["companion"], objective.inventory.relations)
    facts = fit(body, [objective], params, training)

    arrays = objective.network.export()
    arrays |= lexicon_arrays(main.sentences, auxiliary.sentences, objective.inventory)
    artifact = Artifact(objective.inventory, arrays).with_part(ADAPTER, body.adapter())
    both = Trees(main.sentences + auxiliary.sentences, main.warnings + auxiliary.warnings)
    return Trained(
        artifact.with_part("tokenizer", tokenizer) if tokenizer else artifact,
        both.metrics() | facts,
        both.warnings,
    )


def _load(artifact: Artifact, dependencies: Dependencies) -> DependencyParser:
    from syntagma.neural.transformer.word_inputs import TransformerWordInputs
    from syntagma.tasks.parsing.biaffine.joint import JointParser
    from syntagma.tasks.parsing.biaffine.model import BiaffineParser

    runner = load_runner(artifact, dependencies, for_words=True)
    parser = BiaffineParser(artifact, dependencies, TransformerWordInputs(artifact, runner))
    parser.seconds_per_word += runner.seconds_per_word
    return JointParser(parser, dependencies["companion"]) if "companion" in dependencies else parser


TRANSFORMER = Algorithm(
    task=Task.DEPENDENCY_PARSER,
    name="transformer",
    summary="Fine-tunes a pretrained transformer under the biaffine parser: slower, more accurate.",
    params=TransformerParserParams,
    train=_train,
    trains_on=(DatasetKind.TREEBANK,),
    needs_torch=True,
    load=_load,
    evaluator=PARSING_EVALUATOR,
)
