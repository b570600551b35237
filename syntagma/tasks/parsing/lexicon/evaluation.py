"""How many words a lexicon lists, and how many get their lemma, given their true tags."""

from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.tasks.parsing.lexicon.entries import LEXICON_KINDS, entries_by_row
from syntagma.tasks.parsing.lexicon.model import Lexicon
from syntagma.tasks.parsing.parser import Tag
from syntagma.text.normalize import normalize


def _evaluate(lexicon: Lexicon, corpus: Corpus[Any]) -> Evaluation:
    counts = np.zeros((3, len(corpus.rows)))
    words, listed, right = counts
    mistakes: dict[int, Mistake] = {}
    for row, entries in enumerate(entries_by_row(corpus)):
        for form, lemma, upos, feats, deprel in entries:
            found = lexicon.lemma(normalize(form), Tag(upos, "_", feats), deprel=deprel)
            counts[:, row] += (1, lexicon.lists(normalize(form)), found == normalize(lemma))
            if found != normalize(lemma):
                mistake = mistakes.setdefault(row, Mistake(row, [], []))
                mistake.expected.append(f"{form}: {lemma}")
                mistake.found.append(f"{form}: {found}")
    if not (total := int(words.sum())):
        raise InvalidInputError("dataset: no word has a lemma to score. Fill the LEMMA column.")
    return Evaluation(
        metrics={"lemma": right.sum() / total, "coverage": listed.sum() / total, "words": total},
        primary="lemma",
        items=len(words),
        rescore=lambda weights: float(weights @ right / (weights @ words or 1)),
        mistakes=mistakes.values,
    )


LEXICON_EVALUATOR = Evaluator(kinds=LEXICON_KINDS, run=_evaluate)
