"""Trains and evaluates ReVerb on a treebank, whose trees say which triples are right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    DatasetRef,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
)
from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator
from syntagma.core.work import batched, checked
from syntagma.numeric.scores.findings import score_findings
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.tasks.relations.candidates import parsed_sentences
from syntagma.tasks.relations.open_triples.confidence import attachments, features
from syntagma.tasks.relations.open_triples.model import ReVerb, ReVerbConfig
from syntagma.tasks.relations.open_triples.phrases import Triple, normal_form, triples
from syntagma.text.long_sentences import MAX_SENTENCE_WORDS

_SENTENCES_AT_ONCE = 100
_COST = 0.05  # low, because a parser is right more often on its own treebank than elsewhere


class ReVerbParams(Params):
    parser: Annotated[str, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser", description="Gives the parts of speech and the noun phrases."
    )
    entities: Annotated[str | None, ModelRef(Task.TAGGER)] = Field(
        "en-entities", description="Finds the names that pronouns can stand for."
    )
    corpus: Annotated[str | None, DatasetRef()] = Field(
        None,
        description="A large dataset of text. With it, only the phrases that have enough different "
        "arguments there are extracted.",
    )
    min_arguments: int = Field(
        20, ge=1, description="The different pairs of arguments that a phrase needs in `corpus`."
    )
    threshold: float = Field(0.5, gt=0, le=1, description="The least confidence of a triple.")


def _parsed(
    parser: DependencyParser, rows: Sequence[TreebankSentence]
) -> Iterator[tuple[TreebankSentence, Parse | None]]:
    """A sentence that has no tree, or is too long to parse, gets None."""

    def is_usable(row: TreebankSentence) -> bool:
        return 0 < len(row.words) <= MAX_SENTENCE_WORDS and row.words[0].head is not None

    for group in checked(batched(rows, _SENTENCES_AT_ONCE)):
        parses = iter(
            parser.analyse([[w.form for w in row.words] for row in group if is_usable(row)])
        )
        yield from ((row, next(parses) if is_usable(row) else None) for row in group)


def _is_right(triple: Triple, row: TreebankSentence) -> bool:
    heads, relations = [word.head or 0 for word in row.words], [word.deprel for word in row.words]
    return all(attachments(triple, heads, relations))


def _common_phrases(parser: DependencyParser, texts: Sequence[str], least: int) -> list[str]:
    arguments: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for text in texts:
        for _, parse in parsed_sentences(parser, parser.segment([text])[0]):
            for subject, phrase, object_ in triples(parse):
                if len(seen := arguments[normal_form(parse, phrase)]) < least:
                    pair = (parse.words[own.first : own.end] for own in (subject, object_))
                    seen.add(tuple(" ".join(words).lower() for words in pair))
    return sorted(phrase for phrase, seen in arguments.items() if len(seen) >= least)


def _train(training: Training, params: ReVerbParams) -> Trained:
    from sklearn.linear_model import LogisticRegression

    parser = training.dependencies["parser"]
    training.progress(0, "Finding triples")
    examples = [
        (features(triple, parse), _is_right(triple, row))
        for row, parse in _parsed(parser, training.train.rows)
        if parse
        for triple in triples(parse)
    ]
    if len({is_right for _, is_right in examples}) < 2:
        raise InvalidInputError(
            f"dataset: its trees give {len(examples):,} triples, and a confidence can only be "
            "learnt from both right and wrong ones. Use a larger treebank."
        )
    regression = LogisticRegression(C=_COST).fit(*map(np.array, zip(*examples, strict=True)))
    arrays: dict[str, Array] = {
        "weights": regression.coef_[0].astype(np.float32),
        "bias": regression.intercept_.astype(np.float32),
    }
    metrics = {"triples": len(examples)}
    if corpus := training.datasets.get("corpus"):
        training.progress(0.5, "Counting phrases")
        phrases = _common_phrases(parser, corpus.texts(), params.min_arguments)
        if not phrases:
            raise InvalidInputError(
                f"corpus: no phrase has {params.min_arguments} different pairs of arguments. "
                "Give more text, or lower `min_arguments`."
            )
        arrays["phrases"], metrics["phrases"] = pack_strings(phrases), len(phrases)
    return Trained(Artifact(ReVerbConfig(threshold=params.threshold), arrays), metrics)


def _evaluate(model: ReVerb, corpus: Corpus[TreebankSentence]) -> Evaluation:
    """Recall is of the right triples that the pattern finds, and not of all that a text states."""
    right, kept = [], []
    for row, parse in _parsed(model.parser, corpus.rows):
        right.append([own for own in triples(parse) if _is_right(own, row)] if parse else [])
        scored = model.scored(parse) if parse else ()
        kept.append([own for own, score in scored if score >= model.threshold])

    def describe(row: int, triple: Triple) -> str:
        words = [word.form for word in corpus.rows[row].words]
        return "; ".join(" ".join(words[own.first : own.end]) for own in triple)

    return score_findings(right, kept, lambda _: "triple", describe)


REVERB = Algorithm(
    task=Task.RELATION_EXTRACTOR,
    name="reverb",
    summary="Open triples: a verb's phrase with the noun phrases on each side, and a confidence.",
    params=ReVerbParams,
    train=_train,
    trains_on=(DatasetKind.TREEBANK,),
    load=ReVerb,
    evaluator=Evaluator((DatasetKind.TREEBANK,), _evaluate),
)
