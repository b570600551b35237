"""Attachment and tagging scores on a treebank's own words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence, Word
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, describe_words, mistakes_in
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.text.long_sentences import MAX_SENTENCE_WORDS
from syntagma.text.normalize import normalize

_METRICS = ("uas", "las", "las_with_subtypes", "label_accuracy", "upos", "xpos", "feats", "lemma")


def attachment_scores(
    gold: Sequence[Sequence[Word]], found: Sequence[Sequence[Word]]
) -> Evaluation:
    """Punctuation counts, and `las` ignores relation subtypes, as in the CoNLL 2018 shared task.

    A word is scored on the columns that the treebank fills for it.
    """
    # [sentences, metrics, 2]: the words that are right, and the words that are scored.
    counts = np.zeros((len(gold), len(_METRICS), 2))
    for row, pair in enumerate(zip(gold, found, strict=True)):
        counts[row] = np.sum([_compare(*words) for words in zip(*pair, strict=True)], axis=0).T
    totals = dict(zip(_METRICS, counts.sum(axis=0).tolist(), strict=True))
    if not totals["las"][1]:
        raise InvalidInputError("dataset: no word has a head to score. Fill the HEAD column.")
    right, scored = counts[:, _METRICS.index("las")].T

    def rescore(weights: Floats) -> float:
        return float(weights @ right / (weights @ scored or 1))

    metrics = {name: hits / count if count else None for name, (hits, count) in totals.items()}
    sizes = {"sentences": len(gold), "words": sum(map(len, gold))}
    return Evaluation(metrics=metrics | sizes, primary="las", items=len(gold), rescore=rescore)


def _compare(gold: Word, found: Word) -> tuple[list[bool], list[bool]]:
    head = gold.head == found.head
    label = gold.deprel.partition(":")[0] == found.deprel.partition(":")[0]
    right = [
        *(head, head and label, head and gold.deprel == found.deprel, label),
        *(gold.upos == found.upos, gold.xpos == found.xpos, gold.feats == found.feats),
        normalize(gold.lemma) == found.lemma,
    ]
    tagged = gold.upos != "_"  # "_" is a value of FEATS, wherever there are tags
    scored = [*[gold.head is not None] * 4, tagged, gold.xpos != "_", tagged, gold.lemma != "_"]
    return [hit and counts for hit, counts in zip(right, scored, strict=True)], scored


def _joined(parts: Sequence[Parse]) -> list[Word]:
    """The words of a sentence that may have been parsed in parts, each with its own root."""
    words: list[Word] = []
    for part in parts:
        before = len(words)
        words += [
            Word(form, lemma, *tag, head and head + before, relation)
            for form, lemma, tag, head, relation in zip(*part, strict=True)
        ]
    return words


def _arcs(words: Sequence[Word], gold: Sequence[Word]) -> Iterator[str]:
    """Those that `las` scores."""
    forms = [word.form for word in gold]
    for index, (word, wanted) in enumerate(zip(words, gold, strict=True)):
        if wanted.head is not None:
            head = f" of {forms[word.head - 1]} ({word.head})" if word.head else ""
            yield describe_words(forms, index, index + 1, word.deprel.partition(":")[0] + head)


def _evaluate(parser: DependencyParser, corpus: Corpus[TreebankSentence]) -> Evaluation:
    places = [index for index, row in enumerate(corpus.rows) if row.words]
    gold = [corpus.rows[index].words for index in places]
    parsed = parser.parse([[word.form for word in words] for words in gold])
    found = [_joined(text.sentences) for text in parsed]
    evaluation = replace(
        attachment_scores(gold, found),
        mistakes=lambda: mistakes_in(
            (place, _arcs(wanted, wanted), _arcs(given, wanted))
            for place, wanted, given in zip(places, gold, found, strict=True)
        ),
    )
    if split := sum(len(text.sentences) > 1 for text in parsed):
        warning = f"Sentences of more than {MAX_SENTENCE_WORDS} words, parsed in parts: {split:,}."
        return replace(evaluation, warnings=(warning,))
    return evaluation


PARSING_EVALUATOR = Evaluator(kinds=(DatasetKind.TREEBANK,), run=_evaluate)
