"""Sentences with irregular verb forms that none of the English treebanks has."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lemminflect import getAllInflections

from benchmarks import harness
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus

_FRAMES = {
    "VBD": (
        "My sister {} the whole thing in an hour.",
        "We {} them on Monday and went home.",
        "When the rain came, it {} quickly.",
    ),
    "VBN": (
        "She has never {} anything like that.",
        "All of them were {} by the workers.",
        "I think he had already {}.",
    ),
}
_UNIMORPH_TAGS = {"V;PST": "VBD", "V;V.PTCP;PST": "VBN", "V.PTCP;PST": "VBN"}


class Case(NamedTuple):
    text: str
    form: str
    lemmas: frozenset[str]


def cases(data: Path) -> dict[str, list[Case]]:
    seen = {
        word.form.lower()
        for path in data.glob("treebanks/en_*/*.conllu.gz")
        for row in read_corpus(path, DatasetKind.TREEBANK).rows
        for word in row.words
    }
    wiktionary: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for path in sorted(data.glob("morphology/*/*.jsonl.gz")):
        for row in harness.json_rows(path):
            form, lemma, tag = row["form"], row["lemma"], _UNIMORPH_TAGS.get(row["features"])
            if tag and form not in seen and _is_irregular(form, lemma):
                wiktionary[form, tag].add(lemma)
    confirmed = {
        (form, tag): lemmas
        for (form, tag), lemmas in wiktionary.items()
        if any(form in _specialist_forms(lemma) for lemma in lemmas)
    }
    return {
        "Wiktionary and SPECIALIST": list(_framed(confirmed)),
        "All of Wiktionary": list(_framed(wiktionary)),
        "SemCor": list(_in_semcor(data, {form for form, _ in wiktionary})),
    }


def _is_irregular(form: str, lemma: str) -> bool:
    is_regular = form == lemma or (form.endswith(("ed", "ing")) and len(form) > len(lemma))
    return form.isascii() and form.isalpha() and form.islower() and not is_regular


def _specialist_forms(lemma: str) -> set[str]:
    return {form for forms in getAllInflections(lemma, "VERB").values() for form in forms}


def _framed(lemmas: dict[tuple[str, str], set[str]]) -> Iterator[Case]:
    for (form, tag), own in sorted(lemmas.items()):
        for frame in _FRAMES[tag]:
            yield Case(frame.format(form), form, frozenset(own))


def _in_semcor(data: Path, forms: set[str]) -> Iterator[Case]:
    for row in harness.json_rows(data / "senses/semcor/train.jsonl.gz"):
        for sense in row["senses"]:
            form = row["tokens"][sense["index"]]
            is_alone = row["tokens"].count(form) == 1 and sense["lemma"].isalpha()
            if sense["pos"] == "VERB" and form in forms and is_alone:
                yield Case(" ".join(row["tokens"]), form, frozenset([sense["lemma"]]))
