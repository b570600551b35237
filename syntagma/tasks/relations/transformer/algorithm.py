"""Trains whichever of the two transformer models suits the dataset's rows."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import Algorithm, Dependencies, ModelRef, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.params import TransformerParams
from syntagma.tasks.relations.candidates import usual_arguments
from syntagma.tasks.relations.evaluation import RELATION_EVALUATOR
from syntagma.tasks.relations.extractor import RelationExtractor, words_at
from syntagma.tasks.relations.passages import around
from syntagma.tasks.relations.rows import RELATIONS, check_types, holds_pairs
from syntagma.tasks.relations.transformer.fact_examples import (
    fact_examples,
    signatures,
    symmetric_types,
)
from syntagma.tasks.relations.transformer.fact_model import MAX_LABELS, FactConfig, FactFinder
from syntagma.tasks.relations.transformer.marking import marked
from syntagma.tasks.relations.transformer.pair_model import PairClassifier, PairConfig


class RelationTransformerParams(TransformerParams):
    batch_pieces: int = Field(768, ge=16, le=8192, description="Word pieces in a training step.")
    learning_rate: float = Field(2e-3, gt=0, le=0.1, description="The peak rate of AdamW.")
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="The model that splits raw text into sentences and words."
    )
    parser: Annotated[str | None, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser",
        description="Finds the nouns and names of raw text, for a model that learnt from labelled "
        "pairs. A model that learns from facts finds its own, so give it null to load less.",
    )
    threshold: float = Field(
        0.5, gt=0, le=1, description="The least score of a fact that is found in raw text."
    )
    unjudged_weight: float = Field(
        0,
        ge=0,
        le=1,
        description="How much a pair counts as a negative example of the types that its row's "
        "`annotated_for` leaves out. With 0, those types learn nothing from the row.",
    )


def _train(training: Training, params: RelationTransformerParams) -> Trained:
    return (_learn_pairs if holds_pairs(training.train.rows) else _learn_facts)(training, params)


def _learn_facts(training: Training, params: RelationTransformerParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.relations.transformer.fact_objective import FactObjective

    examples, lost = fact_examples(training.train.rows, training.dependencies["tokenizer"])
    warnings = [
        f"Left out {lost:,} facts whose subject and object overlap, or are not in one sentence."
    ]
    types = sorted({link.type for example in examples for link in example.links})
    if lost and not types:
        raise InvalidInputError(f"dataset: no fact is left to learn from. {warnings[0]}")
    check_types(types)
    labels = sorted({mention.label for example in examples for mention in example.mentions})
    if len(labels) > MAX_LABELS:
        raise InvalidInputError(
            f"dataset: its mentions have {len(labels):,} labels, and a model takes {MAX_LABELS}."
        )
    config = FactConfig(
        types=types,
        symmetric=symmetric_types(examples),
        labels=labels,
        signatures=signatures(examples),
        threshold=params.threshold,
    )
    body = adaptable_body(training, params)
    objective = FactObjective(body, examples, config.states(), types, params.unjudged_weight)
    run = fit(body, [objective], params, training)
    artifact = Artifact(config, objective.export()).with_part(ADAPTER, body.adapter())
    facts = sum(len(example.links) for example in examples)
    metrics = {"types": types, "sentences": len(examples), "facts": facts, **run}
    return Trained(artifact, metrics, tuple(warnings) if lost else ())


def _learn_pairs(training: Training, params: RelationTransformerParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.relations.transformer.pair_objective import PairObjective

    rows = training.train.rows
    texts = training.dependencies["tokenizer"].segment([row.text for row in rows])
    pieces = training.dependencies["base"].pieces
    pairs, relations, spans = [], [], []
    for row, text in zip(rows, texts, strict=True):
        e1, e2, relation = row.pair()
        a, b = words_at(text, e1.start, e1.end), words_at(text, e2.start, e2.end)
        if a and b:
            pairs.append(marked(pieces, around(text, text.words(), a, b)))
            relations.append(relation.flipped() if relation and pairs[-1].is_swapped else relation)
            spans += [row.text[span.start : span.end] for span in (e1, e2)]
    types = sorted({relation.type for relation in relations if relation})
    check_types(types)
    config = PairConfig(types=types, arguments=usual_arguments(spans), threshold=params.threshold)
    classes = {relation: number for number, relation in enumerate(config.classes())}

    body = adaptable_body(training, params)
    objective = PairObjective(body, pairs, [classes[own] for own in relations], len(classes))
    run = fit(body, [objective], params, training)
    artifact = Artifact(config, objective.export()).with_part(ADAPTER, body.adapter())
    warnings = []
    if len(pairs) < len(rows):
        warnings.append(f"Left out {len(rows) - len(pairs):,} rows with a span that has no word.")
    if None not in relations:
        warnings.append("No row has the label Other, so the model will relate any two spans.")
    return Trained(artifact, {"types": types, "pairs": len(pairs), **run}, tuple(warnings))


def _load(artifact: Artifact, dependencies: Dependencies) -> RelationExtractor:
    return (FactFinder if "tagger.weight" in artifact else PairClassifier)(artifact, dependencies)


TRANSFORMER = Algorithm(
    task=Task.RELATION_EXTRACTOR,
    name="transformer",
    summary="Fine-tunes a pretrained transformer on texts with facts, or on labelled pairs.",
    params=RelationTransformerParams,
    train=_train,
    trains_on=(RELATIONS,),
    needs_torch=True,
    load=_load,
    evaluator=RELATION_EVALUATOR,
)
