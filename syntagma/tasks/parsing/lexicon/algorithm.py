"""The row of the catalog that makes a lexicon."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Algorithm, Params, Task, Trained, Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.parsing.lemma_rules import LemmaRule
from syntagma.tasks.parsing.lexicon.endings import learn_endings
from syntagma.tasks.parsing.lexicon.entries import LEXICON_KINDS, WordForm, entries_by_row
from syntagma.tasks.parsing.lexicon.evaluation import LEXICON_EVALUATOR
from syntagma.tasks.parsing.lexicon.model import (
    NAME,
    Inflection,
    Lexicon,
    LexiconConfig,
    Reading,
    Separator,
)
from syntagma.text.normalize import normalize

_FEWEST_FORMS = 20  # an inflection with fewer says too little about words that are not listed


class LexiconParams(Params):
    thousands_separator: Separator | None = Field(
        None, description="The mark that a number's lemma leaves out, so that 1,200 becomes 1200."
    )


def _train(training: Training, params: LexiconParams) -> Trained:
    counts: defaultdict[str, Counter[Reading]] = defaultdict(Counter)
    for form, lemma, upos, feats, deprel in chain.from_iterable(entries_by_row(training.train)):
        lower = normalize(form).lower()
        counts[lower][Reading(upos, feats, deprel, LemmaRule.between(lower, lemma))] += 1
    if not counts:
        raise InvalidInputError("dataset: no word has a lemma. Fill the LEMMA column.")
    # Readings of equal count stay in the order of their rows.
    by_form = {form: [own for own, _ in counts[form].most_common()] for form in sorted(counts)}

    training.progress(0.5, "learning endings")
    readings: dict[Reading, int] = {}
    ambiguities: dict[tuple[int, ...], int] = {}
    of_form = []
    for own in by_form.values():
        numbers = tuple(readings.setdefault(reading, len(readings)) for reading in own)
        of_form.append(ambiguities.setdefault(numbers, len(ambiguities)))
    config = LexiconConfig(
        readings=list(readings),
        ambiguities=list(map(list, ambiguities)),
        inflections=_inflections(by_form),
        thousands_separator=params.thousands_separator,
    )
    rows = (row for row in training.train.rows if isinstance(row, WordForm))
    common = {normalize(row.form).lower() for row in rows if row.common}
    arrays = {
        "forms": pack_strings(by_form),
        "ambiguities": np.array(of_form, np.int32),
        "common": np.array([form in common for form in by_form]),
    }
    return Trained(Artifact(config, arrays), {"forms": len(by_form)})


def _inflections(by_form: Mapping[str, Sequence[Reading]]) -> list[Inflection]:
    examples: defaultdict[tuple[str, str], list[tuple[str, LemmaRule]]] = defaultdict(list)
    for form, readings in by_form.items():
        for upos, feats, _, rule in readings:
            if upos != NAME and rule.casing == "lower":
                examples[upos, feats].append((form, rule))
    return [
        Inflection(upos=upos, feats=feats, endings=learn_endings(own))
        for (upos, feats), own in examples.items()
        if len(own) >= _FEWEST_FORMS
    ]


FORM_LIST = Algorithm(
    task=Task.LEXICON,
    name="form_list",
    summary="Lists word forms with their lemmas, and learns their endings, for a parser to use.",
    params=LexiconParams,
    train=_train,
    trains_on=LEXICON_KINDS,
    load=Lexicon,
    evaluator=LEXICON_EVALUATOR,
)
