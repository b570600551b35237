"""The `arc_eager` row of the catalog, and its trainer."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Algorithm, Task, Trained, Training
from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, DatasetKind, TaggedSentence, TreebankSentence
from syntagma.tasks.parsing.arc_eager.labeller import label_arcs
from syntagma.tasks.parsing.arc_eager.model import (
    WIDEST_BEAM,
    ArcEagerConfig,
    ArcEagerParser,
    word_attributes,
)
from syntagma.tasks.parsing.arc_eager.morphology import Morphology
from syntagma.tasks.parsing.arc_eager.perceptron import averaged, new_weights
from syntagma.tasks.parsing.arc_eager.search import learn_greedily, learn_with_beam
from syntagma.tasks.parsing.arc_eager.transitions import MOVES
from syntagma.tasks.parsing.evaluation import PARSING_EVALUATOR
from syntagma.tasks.parsing.treebank import ParserParams, Trees, train_tokenizer
from syntagma.tasks.tagging.crf import CRF, CrfParams, CrfTagger

_FOLDS = 4
_FEWEST_TO_FOLD = 100  # sentences; a tagger trained on fewer says little about the final one
_TAGGING_SHARE = 0.3  # of the progress


class ArcEagerParams(ParserParams):
    epochs: int = Field(12, ge=1, le=100, description="Passes over the treebank.")
    beam: int = Field(
        1,
        ge=1,
        le=WIDEST_BEAM,
        description="Hypotheses kept at each move, in training and in parsing. 1 is greedy.",
    )


def _train(training: Training, params: ArcEagerParams) -> Trained:
    trees = Trees.among(training.train.rows)
    words = [word for sentence in trees.sentences for word in sentence.words]
    roots = Counter(word.deprel for word in words if not word.head)
    config = ArcEagerConfig(
        beam=params.beam,
        relations=sorted({word.deprel for word in words if word.head}) or ["dep"],
        root_relation=roots.most_common(1)[0][0],
    )
    tokenizer = train_tokenizer(training, params)
    tagged = [
        TaggedSentence(
            tuple(word.form for word in row.words), tuple(word.upos for word in row.words)
        )
        for row in trees.sentences
    ]
    tags = _held_out_tags(tagged, params.seed, training)
    artifact = (
        Artifact(config, _fit(trees.sentences, tags, config.relations, params, training))
        .with_part("tagger", _train_tagger(tagged, params.seed))
        .with_part("morphology", Artifact(Morphology.learn(words), {}))
    )
    if tokenizer:
        artifact = artifact.with_part("tokenizer", tokenizer)
    return Trained(artifact, trees.metrics(), trees.warnings)


def _train_tagger(rows: Sequence[TaggedSentence], seed: int) -> Artifact:
    assert CRF.train is not None
    training = Training(Corpus(DatasetKind.TAGGED, rows))
    return CRF.train(training, CrfParams(epochs=6, seed=seed)).artifact


def _held_out_tags(
    rows: Sequence[TaggedSentence], seed: int, training: Training
) -> list[Sequence[str]]:
    """Tag each sentence with a tagger that has not seen it, so the parser meets real mistakes."""
    tags: list[Sequence[str]] = [row.tags for row in rows]
    for fold in range(_FOLDS if len(rows) >= _FEWEST_TO_FOLD else 0):
        training.progress(_TAGGING_SHARE * fold / _FOLDS, f"tagging fold {fold + 1} of {_FOLDS}")
        others = [row for index, row in enumerate(rows) if index % _FOLDS != fold]
        tagger = CrfTagger(_train_tagger(others, seed), {})
        tags[fold::_FOLDS] = tagger.tag([row.words for row in rows[fold::_FOLDS]])
    return tags


def _fit(
    sentences: Sequence[TreebankSentence],
    tags: Sequence[Sequence[str]],
    relations: Sequence[str],
    params: ArcEagerParams,
    training: Training,
) -> dict[str, Array]:
    numbers = {relation: number for number, relation in enumerate(relations)}
    examples = [
        (
            word_attributes([word.form for word in sentence.words], upos),
            np.array([word.head for word in sentence.words], np.int64),
            np.array([numbers.get(word.deprel, 0) for word in sentence.words], np.int64),
        )
        for sentence, upos in zip(sentences, tags, strict=True)
    ]
    words = sum(len(sentence.words) for sentence in sentences)
    moves, labels = new_weights(words, MOVES), new_weights(words, len(relations))
    random, step = np.random.default_rng(params.seed), 0
    for epoch in range(params.epochs):
        share = _TAGGING_SHARE + (1 - _TAGGING_SHARE) * epoch / params.epochs
        training.progress(share, f"epoch {epoch + 1} of {params.epochs}")
        for index in random.permutation(len(examples)):
            attributes, heads, gold_labels = examples[index]
            gold = (heads - 1) % (len(heads) + 1)
            if params.beam == 1:
                learn_greedily(moves, attributes, gold, epoch > 0, step)
            else:
                learn_with_beam(moves, attributes, gold, params.beam, step)
            label_arcs(labels, attributes, heads, len(relations), gold_labels, step)
            step += 1
    return {"moves": averaged(moves, step), "labels": averaged(labels, step)}


ARC_EAGER = Algorithm(
    task=Task.DEPENDENCY_PARSER,
    name="arc_eager",
    summary="A transition-based perceptron parser, which trains quickly and without PyTorch.",
    params=ArcEagerParams,
    train=_train,
    trains_on=(DatasetKind.TREEBANK,),
    load=ArcEagerParser,
    evaluator=PARSING_EVALUATOR,
)
