"""Chooses the sense whose extended gloss shares most with a word's context.

A sense's gloss is extended by those of its related senses (Banerjee and Pedersen 2003), and a
shared word counts by its rarity among glosses (Kilgarriff and Rosenzweig 2000).
"""

import math
import weakref
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.disambiguator import CONTENT_TAGS, Choice, Disambiguator
from syntagma.tasks.words.taxonomy.inventory import Inventory
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.vocabulary import fold
from syntagma.text.analyzer import analyzer_for
from syntagma.text.word_cache import WordCache

WINDOW = 10  # content words on each side

_LONGEST_COMPOUND = 3
_RELATED_WEIGHT = 0.5  # against a word of the sense's own gloss
_UNRELATED = {"antonym", "region", "region_member", "usage", "usage_member", "topic_member"}
_MOST_RELATED = 30  # a sense with hundreds of hyponyms would overlap with any context
_CACHED_SENSES = 10_000


class Lesk(Disambiguator):
    def __init__(self, taxonomy: Taxonomy) -> None:
        super().__init__(Inventory(taxonomy))
        self.taxonomy = taxonomy
        self._analyzer = analyzer_for("en")
        glosses = Counter(term for gloss in taxonomy.glosses for term in self._terms(gloss))
        self._rarity = {term: math.log(1 + len(taxonomy) / n) for term, n in glosses.items()}
        self._signatures = WordCache(self._signature, _CACHED_SENSES)

    def choose(self, counts: Mapping[int, int], context: Sequence[str]) -> tuple[int, list[str]]:
        """The best of the senses in `counts`, and the words of the context that support it."""
        words = {term: word for word in context for term in self._terms(word)}
        commonest = max(counts, key=counts.__getitem__)
        best, best_score, support = commonest, math.log(1 + counts[commonest]), list[bytes]()
        for sense, count in counts.items():
            signature = self._signatures[str(sense)]
            shared = [term for term in words if term in signature]
            score = math.log(1 + count) + sum(signature[term] for term in shared)
            if score > best_score:
                best, best_score, support = sense, score, shared
        return best, list(dict.fromkeys(words[term] for term in support))

    def disambiguate(self, sentence: Parse) -> Iterator[Choice]:
        content = [at for at, tag in enumerate(sentence.tags) if tag.upos in CONTENT_TAGS]
        for first, last, counts in self.entries(sentence):
            place, after = bisect_left(content, first), bisect_left(content, last + 1)
            around = content[max(place - WINDOW, 0) : place] + content[after : after + WINDOW]
            itself = set(sentence.lemmas[first : last + 1])
            context = [sentence.words[at] for at in around if sentence.lemmas[at] not in itself]
            sense, overlap = self.choose(counts, context)
            written = " ".join(sentence.words[first : last + 1])
            lemma = self._lemma(sense, written, sentence.lemmas[first])
            yield Choice(first, last, sense, overlap, "lesk" if overlap else "most_frequent", lemma)

    def entries(self, sentence: Parse) -> Iterator[tuple[int, int, dict[int, int]]]:
        """Each known content word or compound: its first and last word, and its senses' counts."""
        end = 0
        for first, tag in enumerate(sentence.tags):
            if first >= end and tag.upos in CONTENT_TAGS:
                length, counts = self._longest_entry(sentence, first)
                end = first + length
                if counts:
                    yield first, end - 1, counts

    def _longest_entry(self, sentence: Parse, first: int) -> tuple[int, dict[int, int]]:
        """How many words from `first` on make one entry, such as "hot dog", and its senses."""
        tags = sentence.tags[first : first + _LONGEST_COMPOUND]
        parts = [CONTENT_TAGS.get(tag.upos) for tag in tags]
        for length in range(len(parts), 1, -1):
            is_compound = parts[length - 1] is PartOfSpeech.NOUN and all(parts[:length])
            phrase = " ".join(sentence.words[first : first + length])
            if is_compound and (counts := self.taxonomy.sense_counts(phrase, PartOfSpeech.NOUN)):
                return length, counts
        by_form = self.taxonomy.sense_counts(sentence.words[first], parts[0])
        # The parser knows whether the verb "saw" is a form of "see"; the taxonomy does not.
        if parts[0] is PartOfSpeech.VERB or not by_form:
            return 1, self.taxonomy.sense_counts(sentence.lemmas[first], parts[0]) or by_form
        return 1, by_form

    def _lemma(self, sense: int, *forms: str) -> str:
        """The first lemma of these forms that has the sense."""
        pos, synonyms = self.taxonomy.pos(sense), [*map(fold, self.taxonomy.lemmas(sense))]
        lemmas = (lemma for form in forms for lemma in self.taxonomy.lemmatize(form, pos))
        return next(
            (lemma for lemma in lemmas if lemma in synonyms), synonyms[0] if synonyms else ""
        )

    def _signature(self, key: str) -> dict[bytes, float]:
        """The weight of each term in the extended gloss of the sense with this number."""
        sense, relations = int(key), self.taxonomy.relations(int(key))
        related = [
            target
            for relation, targets in relations.items()
            if relation not in _UNRELATED
            for target in targets[:_MOST_RELATED]
        ]
        weights: dict[bytes, float] = {}
        for other in [*related, sense]:
            share = 1 if other == sense else _RELATED_WEIGHT
            text = " ".join([*self.taxonomy.lemmas(other), self.taxonomy.glosses[other]])
            rarest = math.log(1 + len(self.taxonomy))
            weights |= {term: share * self._rarity.get(term, rarest) for term in self._terms(text)}
        return weights

    def _terms(self, text: str) -> list[bytes]:
        return list(self._analyzer.query(text))


_BUILT: weakref.WeakKeyDictionary[Taxonomy, Lesk] = weakref.WeakKeyDictionary()


def lesk_for(taxonomy: Taxonomy) -> Lesk:
    """Reading every gloss takes a second or two, so it is done once while a model is loaded."""
    if taxonomy not in _BUILT:
        _BUILT[taxonomy] = Lesk(weakref.proxy(taxonomy))
    return _BUILT[taxonomy]
