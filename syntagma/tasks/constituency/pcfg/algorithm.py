"""The `pcfg` row of the catalog."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import Algorithm, DatasetRef, Task, Trained, Training
from syntagma.core.corpus import DatasetKind
from syntagma.tasks.constituency.evaluation import BRACKET_EVALUATOR
from syntagma.tasks.constituency.parser import TreebankParams
from syntagma.tasks.constituency.pcfg.estimation import count_treebank, expected_counts
from syntagma.tasks.constituency.pcfg.model import PcfgParser
from syntagma.tasks.constituency.pcfg.symbols import Annotation
from syntagma.tasks.constituency.pcfg.tables import Tables
from syntagma.tasks.constituency.trees import read_treebank


class PcfgParams(TreebankParams):
    ancestors: int = Field(1, ge=0, le=2, description="Ancestors' labels that a phrase carries.")
    siblings: int | None = Field(
        1, ge=0, le=4, description="Earlier children that a binarised rule recalls; null for all."
    )
    tag_parents: bool = Field(True, description="Tags carry their parent's label too.")
    word_classes: bool = Field(True, description="Tell unknown words apart by their spelling.")
    smoothing: float = Field(
        0.3,
        ge=0,
        le=10,
        description="The count that a word spreads over tags it was not seen with.",
    )
    unlabelled: Annotated[str | None, DatasetRef()] = Field(
        None, description="Plain text on which to re-estimate the rules, by inside-outside."
    )
    iterations: int = Field(2, ge=1, le=100, description="Rounds of re-estimation.")
    treebank_weight: float = Field(
        1, ge=0, le=1000, description="The treebank's counts beside the text's; 0 is plain EM."
    )


def _train(training: Training, params: PcfgParams) -> Trained:
    analyses = read_treebank(training.train.rows, function_tags=params.function_tags)
    annotation = Annotation(params.ancestors, params.siblings, params.tag_parents)
    shape, counts = count_treebank(
        analyses, annotation, word_classes=params.word_classes, smoothing=params.smoothing
    )
    artifact = shape.artifact(counts)
    warnings = []
    if unused := len(training.train.rows) - len(analyses):
        warnings.append(f"{unused} trees with no phrase were not used.")

    likelihoods = []
    if "unlabelled" in training.datasets:
        texts = training.dependencies["tokenizer"].segment(training.datasets["unlabelled"].texts())
        every = [words for text in texts for words in text.sentence_words()]
        limit = Tables(artifact).max_words
        sentences = [words for words in every if len(words) <= limit]
        if too_long := len(every) - len(sentences):
            warnings.append(f"{too_long} unlabelled sentences of over {limit} words were not used.")
        for done in range(params.iterations):
            training.progress(done / params.iterations, f"re-estimating, round {done + 1}")
            expected, likelihood = expected_counts(Tables(artifact), sentences)
            likelihoods.append(likelihood)
            weight = params.treebank_weight
            artifact = shape.artifact({k: weight * counts[k] + expected[k] for k in counts})
    metrics = {
        "trees": len(analyses),
        "symbols": len(shape.symbols),
        "rules": len(shape.rules["binary"]) + len(shape.rules["unary"]),
        "log10_likelihoods": likelihoods,
    }
    return Trained(artifact, metrics, tuple(warnings))


PCFG = Algorithm(
    task=Task.CONSTITUENCY_PARSER,
    name="pcfg",
    summary="A treebank grammar with parent annotation and Markovisation, decoded by CKY.",
    params=PcfgParams,
    train=_train,
    trains_on=(DatasetKind.TREES,),
    load=PcfgParser,
    evaluator=BRACKET_EVALUATOR,
)
