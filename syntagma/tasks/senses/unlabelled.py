"""Collects the occurrences of a few words from a corpus, for the methods that need no labels."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Training
from syntagma.core.corpus import row_text
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import batched
from syntagma.tasks.parsing.parser import DependencyParser
from syntagma.tasks.senses.marks import Occurrence, place_marks
from syntagma.tasks.senses.model import DisambiguatorParams
from syntagma.tasks.senses.phrases import lemma_parts
from syntagma.tasks.senses.rows import SENSE_ROWS
from syntagma.tasks.senses.targets import TargetFinder
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.disambiguator import CONTENT_TAGS
from syntagma.tasks.words.taxonomy.inventory import Inventory, OwnSense, OwnSenses, OwnWord
from syntagma.tasks.words.vocabulary import fold

MAX_WORDS = 200

_ROWS_AT_ONCE = 200


class UnlabelledParams(DisambiguatorParams):
    max_occurrences: int = Field(
        3000, ge=2, le=100_000, description="Of each word, a random sample of this many is used."
    )


def collect(
    training: Training, lemmas: Collection[str], params: UnlabelledParams
) -> dict[str, list[Occurrence]]:
    """By folded lemma. In a `senses` dataset only marked words count, and no lemmas means all."""
    random = np.random.default_rng(params.seed)
    order = random.permutation(len(training.train.rows)).tolist()
    found: dict[str, list[Occurrence]] = defaultdict(list)
    wanted = set(lemmas)
    if training.train.kind == SENSE_ROWS:
        places = np.argsort(order)
        marked = place_marks(training.train.rows, training.dependencies["parser"], None)
        occurrences = iter(sorted(marked, key=lambda own: places[own.row]))
        wanted = wanted or {own.lemma for own in marked}
    else:
        occurrences = _search(training, order, wanted)
    if not 0 < len(wanted) <= MAX_WORDS:
        raise InvalidInputError(f"params.words: name from 1 to {MAX_WORDS} words.")
    for occurrence in occurrences:
        if occurrence.lemma in wanted:
            found[occurrence.lemma].append(occurrence)
            if len(found[occurrence.lemma]) == params.max_occurrences:
                wanted.remove(occurrence.lemma)
        if not wanted:
            break
    if absent := [lemma for lemma in lemmas if lemma not in found]:
        raise InvalidInputError(
            f"dataset: the word {absent[0].replace('_', ' ')!r} does not occur in it. Give words "
            "in their dictionary form, or add text.",
            code="too_little_text",
        )
    return dict(sorted(found.items()))


def _search(training: Training, order: list[int], wanted: set[str]) -> Iterator[Occurrence]:
    """Parses only the sentences in which a word starts like one that is still wanted."""
    parser: DependencyParser = training.dependencies["parser"]
    finder = TargetFinder(_inventory_of(sorted(wanted)))
    for done, rows in enumerate(batched(order, _ROWS_AT_ONCE)):
        training.progress(0.3 * done * _ROWS_AT_ONCE / len(order), "finding the words")
        beginnings = tuple(map(_beginning, wanted))
        texts = parser.segment([row_text(training.train.rows[row]) for row in rows])
        likely = [
            (row, text, places, words)
            for row, text in zip(rows, texts, strict=True)
            for places, words in zip(text.sentences(), text.sentence_words(), strict=True)
            if any(fold(word).startswith(beginnings) for word in words)
        ]
        parses = parser.analyse([words for *_, words in likely]) if likely else []
        for (row, text, places, words), parse in zip(likely, parses, strict=True):
            for first, last, (candidate, *_) in finder.find(parse).targets:
                tagged = CONTENT_TAGS.get(parse.tags[first].upos) if first == last else None
                span = (int(text.starts[places[first]]), int(text.ends[places[last]]))
                yield Occurrence(
                    row, words, first, last, candidate.lemma, tagged or candidate.pos, span
                )


def _beginning(lemma: str) -> str:
    """What all regular forms start with: "battery" and "batteries" share all but a letter."""
    word = next(iter(lemma_parts(lemma)), lemma)
    return word[:-1] if len(word) > 2 and word[-1] in "ey" else word


def _inventory_of(lemmas: list[str]) -> Inventory:
    senses = [OwnSense(name=lemma, lemma=lemma, pos=PartOfSpeech.NOUN) for lemma in lemmas]
    words = {
        lemma: OwnWord(parts=list(PartOfSpeech), senses=[number])
        for number, lemma in enumerate(lemmas)
    }
    return Inventory(None, OwnSenses(senses=senses, words=words))
