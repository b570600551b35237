"""Learns which of a taxonomy's phrases a dataset usually marks word by word, as "come to"."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from syntagma.core.work import checked
from syntagma.tasks.senses.marks import Occurrence
from syntagma.tasks.senses.phrases import Phrases
from syntagma.tasks.words.taxonomy.model import Taxonomy


def split_phrases(occurrences: Sequence[Occurrence], taxonomy: Taxonomy) -> list[str]:
    phrases = Phrases(taxonomy.entry_lemmas())
    whole = Counter(own.lemma for own in occurrences)
    split: Counter[str] = Counter()
    for _, group in checked(groupby(occurrences, lambda own: id(own.words))):
        marked = list(group)
        forms = [word.lower() for word in marked[0].words]
        single = {own.first: own.lemma for own in marked if own.first == own.last}
        lemmas = [single.get(at, form) for at, form in enumerate(forms)]
        for first in range(len(forms)):
            for last, phrase in {own[:2] for own in phrases.starting_at(forms, lemmas, first)}:
                inside = {single[at] for at in range(first, last + 1) if at in single}
                split[phrase] += last > first and bool(inside) and phrase not in inside
    return sorted(phrase for phrase, count in split.items() if count > whole[phrase])
