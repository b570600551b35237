"""Turns labelled occurrences into a model's senses, and into examples of those to learn from."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from syntagma.core.algorithm import Trained, Training
from syntagma.core.arrays import Array, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.senses.marks import Occurrence, place_marks
from syntagma.tasks.senses.rows import SenseMark, join_tokens
from syntagma.tasks.senses.split_phrases import split_phrases
from syntagma.tasks.words.taxonomy.inventory import Inventory, OwnSense, OwnSenses, OwnWord
from syntagma.tasks.words.taxonomy.model import Taxonomy

_EXAMPLES_KEPT = 5
_EXAMPLE_WORDS = 20  # on each side
_NAME_CLASSES = ("person%1:03:00::", "group%1:03:00::", "location%1:03:00::")


class Labelled(NamedTuple):
    occurrence: Occurrence
    sense: int | str  # of the taxonomy, or else a name
    definition: str = ""
    key: str | None = None


@dataclass(frozen=True)
class Examples:
    """The occurrences of ambiguous words. `rows` has each one's place in `table`."""

    inventory: Inventory
    table: dict[tuple[str, int], int]  # by lemma and sense
    occurrences: list[Occurrence]
    rows: Ints
    warnings: tuple[str, ...] = ()
    split_phrases: Sequence[str] = ()

    @classmethod
    def read(cls, training: Training) -> Self:
        """From a dataset of the kind `senses`, or from none at all."""
        taxonomy: Taxonomy | None = training.dependencies.get("taxonomy")
        if not training.train.rows:
            if taxonomy is None:
                raise InvalidInputError(
                    "dataset: give one, or name a `taxonomy` in the parameters."
                )
            return cls.of([], taxonomy)
        training.progress(0, "reading the examples")
        occurrences = place_marks(training.train.rows, training.dependencies["parser"], taxonomy)
        check_keys(occurrences, taxonomy)
        labelled, unknown = [], []
        for occurrence in occurrences:
            if occurrence.mark and not _is_classed_name(occurrence, occurrence.mark):
                if own := _label(occurrence, occurrence.mark, taxonomy):
                    labelled.append(own)
                else:
                    unknown.append(occurrence.mark.keys[0])
        if not labelled:
            raise InvalidInputError(
                "dataset: the taxonomy has none of its senses. Import the WordNet that it was "
                "labelled with, or leave `taxonomy` out."
            )
        examples = cls.of(labelled, taxonomy, _warnings(labelled, unknown, taxonomy))
        split = split_phrases(occurrences, taxonomy) if taxonomy else []
        own_words = examples.inventory.own.words
        return replace(examples, split_phrases=[one for one in split if one not in own_words])

    @classmethod
    def of(
        cls, labelled: Sequence[Labelled], taxonomy: Taxonomy | None, warnings: Sequence[str] = ()
    ) -> Self:
        own, senses = _number_senses(labelled, taxonomy)
        inventory = Inventory(taxonomy, own)
        table: dict[tuple[str, int], int] = {}
        occurrences, rows = [], []
        for (occurrence, *_), sense in zip(labelled, senses, strict=True):
            if len(inventory.entry(occurrence.lemma, occurrence.pos)) > 1:
                occurrences.append(occurrence)
                rows.append(table.setdefault((occurrence.lemma, sense), len(table)))
        return cls(inventory, table, occurrences, np.array(rows, np.int64), tuple(warnings))

    def trained(self, arrays: Mapping[str, Array], **metrics: Any) -> Trained:
        """With an algorithm's own arrays beside those that `SenseModel` reads."""
        shared = {
            "split_phrases": pack_strings(self.split_phrases),
            "seen_lemmas": pack_strings(lemma for lemma, _ in self.table),
            "seen_senses": np.array([sense for _, sense in self.table], np.int32),
            "seen_counts": np.bincount(self.rows, minlength=len(self.table)).astype(np.int32),
        }
        facts = {
            "examples": len(self.rows),
            "ambiguous_words": len({lemma for lemma, _ in self.table}),
            "senses": len(self.table),
        }
        artifact = Artifact(self.inventory.own, {**shared, **arrays})
        return Trained(artifact, facts | metrics, self.warnings)


def check_keys(occurrences: Sequence[Occurrence], taxonomy: Taxonomy | None) -> None:
    needs_keys = any(own.mark and own.mark.sense is None for own in occurrences)
    if needs_keys and taxonomy is not None and not taxonomy.has_keys:
        raise InvalidInputError(
            "dataset: it gives sense keys, and the taxonomy has none. A WordNet that release 0.1.0 "
            "stored gains them when it is imported again. Otherwise give each `sense` by its id.",
            code="no_sense_keys",
        )


def _is_classed_name(occurrence: Occurrence, mark: SenseMark) -> bool:
    """SemCor marks a name as a person, group or location. That is no example of those words."""
    is_class = bool(mark.keys) and mark.keys[0] in _NAME_CLASSES
    return is_class and not occurrence.written.lower().startswith(occurrence.lemma)


def _label(occurrence: Occurrence, mark: SenseMark, taxonomy: Taxonomy | None) -> Labelled | None:
    """None if it has only keys, and the taxonomy lacks them."""
    if taxonomy is None:
        key = mark.keys[0] if mark.keys else None
        return Labelled(occurrence, mark.sense or mark.keys[0], mark.definition, key)
    senses = [*map(taxonomy.keyed, mark.keys), mark.sense and taxonomy.named(mark.sense)]
    sense = next((own for own in senses if isinstance(own, int)), mark.sense)
    return None if sense is None else Labelled(occurrence, sense, mark.definition)


def _warnings(labelled: list[Labelled], unknown: list[str], taxonomy: Taxonomy | None) -> list[str]:
    warnings = []
    if unknown:
        warnings.append(
            f"Left out {len(unknown):,} words whose keys are unknown, such as {unknown[0]!r}."
        )
    names = {
        (own.occurrence.lemma, own.sense): own for own in labelled if isinstance(own.sense, str)
    }
    if names and taxonomy is not None:
        lemma, name = next(iter(names))
        warnings.append(
            f"{len(names):,} senses are not in the taxonomy, such as {name!r} of {lemma!r}. Their "
            "words now have only the senses that the dataset gives them."
        )
    if any(own.key for own in names.values()):
        warnings.append(
            "The dataset has WordNet's keys. Name a `taxonomy` to get definitions, and senses for "
            "the words that the dataset lacks."
        )
    return warnings


def _number_senses(
    labelled: Sequence[Labelled], taxonomy: Taxonomy | None
) -> tuple[OwnSenses, list[int]]:
    """The senses and words that the taxonomy lacks, and the number of each label's sense."""
    named: dict[tuple[str, int | str], list[Labelled]] = defaultdict(list)
    own_parts = defaultdict(set)
    for label in labelled:
        lemma, pos = label.occurrence.lemma, label.occurrence.pos
        if isinstance(label.sense, str):
            named[lemma, label.sense].append(label)
        if taxonomy is None or label.sense not in taxonomy.entry(lemma, pos):
            own_parts[lemma].add(pos)
    numbers = {pair: number for number, pair in enumerate(named, len(taxonomy or ()))}
    senses = [
        sense if isinstance(sense, int) else numbers[occurrence.lemma, sense]
        for occurrence, sense, *_ in labelled
    ]
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    for (occurrence, *_), sense in zip(labelled, senses, strict=True):
        if occurrence.pos in own_parts.get(occurrence.lemma, ()):
            counts[occurrence.lemma][sense] += 1
    words = {
        lemma: OwnWord(parts=sorted(own_parts[lemma]), senses=[one for one, _ in own.most_common()])
        for lemma, own in counts.items()
    }
    return OwnSenses(senses=[*map(_own_sense, named.values())], words=words), senses


def _own_sense(labels: list[Labelled]) -> OwnSense:
    return OwnSense(
        name=str(labels[0].sense),
        lemma=labels[0].occurrence.lemma,
        pos=Counter(own.occurrence.pos for own in labels).most_common(1)[0][0],
        count=len(labels),
        key=labels[0].key,
        definition=next((own.definition for own in labels if own.definition), ""),
        examples=list(dict.fromkeys(_excerpt(own.occurrence) for own in labels[:_EXAMPLES_KEPT])),
    )


def _excerpt(occurrence: Occurrence) -> str:
    start, end = max(occurrence.first - _EXAMPLE_WORDS, 0), occurrence.last + _EXAMPLE_WORDS + 1
    text = join_tokens(occurrence.words[start:end])[0]
    return ("… " if start else "") + text + (" …" if end < len(occurrence.words) else "")
