"""A sense's gloss, written out so that a transformer reads the word in it as in a sentence."""

from collections.abc import Iterable, Iterator

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.tasks.senses.context_vectors import ContextVectors, Spans
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.vocabulary import fold
from syntagma.text.splitting import WORDS_AND_SYMBOLS

_SYNONYMS = 3
_EXAMPLES = 2
_LONGEST_PART = 600  # characters


def gloss_vectors(
    encoder: ContextVectors, taxonomy: Taxonomy, senses: Iterable[tuple[str, int]]
) -> Iterator[Floats]:
    """[2, width] for each lemma in a sense."""
    sentences = (gloss_sentence(taxonomy, lemma, sense) for lemma, sense in senses)
    return (np.mean(own, axis=0) for own in encoder.of_spans(sentences))


def gloss_sentence(taxonomy: Taxonomy, lemma: str, sense: int) -> tuple[list[str], Spans]:
    """As "lemma (synonyms, hypernym): definition. Examples.", with each place of the lemma."""
    related = [own for own in taxonomy.lemmas(sense) if fold(own) != lemma][:_SYNONYMS]
    related += [own for above in taxonomy.parents(sense)[:1] for own in taxonomy.lemmas(above)[:1]]
    words = [lemma.replace("_", " "), f"({', '.join(related)}):" if related else ":"]
    words.append(f"{taxonomy.definition(sense)[:_LONGEST_PART]}.")
    spans = [(0, 0)]
    for example in taxonomy.examples(sense):
        own = WORDS_AND_SYMBOLS.findall(example[:_LONGEST_PART])
        places = (
            at
            for at, word in enumerate(own)
            if lemma in taxonomy.lemmatize(word, taxonomy.pos(sense))
        )
        if len(spans) <= _EXAMPLES and (place := next(places, None)) is not None:
            spans.append((len(words) + place, len(words) + place))
            words += [*own, "."]
    return words, spans
