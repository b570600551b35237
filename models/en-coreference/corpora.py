"""OntoGUM and LitBank as annotated texts, in one scheme and with a head for each mention."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from models.public_data import unseen
from syntagma.bundled import load_bundled
from syntagma.core.corpus import DatasetKind, TreebankSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.coreference.annotations import AnnotatedText, Coverage, annotate
from syntagma.tasks.coreference.heads import Arcs
from syntagma.tasks.coreference.resolver import Mention
from syntagma.tasks.coreference.rows import COREFERENCE, CoreferenceRow
from syntagma.text.normalize import normalize

_BRACKET = re.compile(r"\((\d+)[^()]*(\))?|(\d+)\)")


def ontogum(data: Path) -> Iterator[AnnotatedText]:
    """GUM's trees give the heads, and its own mentions give the singletons that OntoGUM omits."""
    documents = {
        tuple(word.form for sentence in own for word in sentence.words): own
        for own in gum_documents(data, "train")
    }
    for row in _training_rows(data, "ontogum"):
        trees = documents[tuple(row.words())]
        arcs = Arcs.join(
            ([word.head or 0 for word in tree.words], [word.deprel for word in tree.words])
            for tree in trees
        )
        clusters = [
            [Mention(own.start, own.end, arcs.head_of(own.start, own.end)) for own in cluster]
            for cluster in row.clusters
        ]
        taken = {own.head for cluster in clusters for own in cluster}
        others = {own.head: own for own in _gum_mentions(trees, arcs) if own.head not in taken}
        singletons = [[own] for own in others.values()]
        yield AnnotatedText(row.sentences or (), clusters + singletons, Coverage.ALL)


def litbank(data: Path) -> Iterator[AnnotatedText]:
    """It marks only people, places and organisations, and leaves "'s" out of their spans."""
    parser = load_bundled("en-parser")
    for row in _training_rows(data, "litbank"):
        plain = tuple(tuple(map(normalize, words)) for words in row.sentences or ())
        row = row.model_copy(update={"sentences": plain, "partial": True})
        text, words = annotate(row, parser.tokenizer, parser), [*row.words(), ""]
        yield replace(text, clusters=[_with_possessives(own, words) for own in text.clusters])


def gum_documents(data: Path, split: str) -> list[list[TreebankSentence]]:
    documents: list[list[TreebankSentence]] = []
    path = data / f"treebanks/en_gum/{split}.conllu.gz"
    for sentence in read_corpus(path, DatasetKind.TREEBANK).rows:
        if sentence.starts_document:
            documents.append([])
        documents[-1].append(sentence)
    return documents


def _training_rows(data: Path, name: str) -> list[CoreferenceRow]:
    return unseen(data, read_corpus(data / f"coreference/{name}/train.jsonl.gz", COREFERENCE).rows)


def _with_possessives(cluster: Sequence[Mention], words: Sequence[str]) -> list[Mention]:
    return [
        own._replace(end=own.end + 1)
        if words[own.end] == "'s"
        and words[own.head].lower() not in ("it", "he", "she", "that", "there")
        else own
        for own in cluster
    ]


def _gum_mentions(trees: Sequence[TreebankSentence], arcs: Arcs) -> Iterator[Mention]:
    """As in OntoGUM, an apposition is part of the mention before it."""
    spans = sorted(_entity_spans(trees))
    tops = [next(w for w in range(*span) if arcs.heads[w] not in range(*span)) for span in spans]
    apposition_ends = {
        arcs.heads[top]: end
        for (_, end), top in zip(spans, tops, strict=True)
        if arcs.relations[top] == "appos"
    }
    words = [word.form for tree in trees for word in tree.words] + [""]
    for (start, end), top in zip(spans, tops, strict=True):
        if arcs.relations[top] != "appos":
            whole = max(end, apposition_ends.get(top, 0))
            is_open = words[start:whole].count("(") > words[start:whole].count(")")
            yield Mention(
                start, whole + (is_open and words[whole] == ")"), arcs.head_of(start, end)
            )


def _entity_spans(trees: Sequence[TreebankSentence]) -> Iterator[tuple[int, int]]:
    opened = defaultdict(list)
    for index, word in enumerate(word for tree in trees for word in tree.words):
        marks = next((own for own in word.misc.split("|") if own.startswith("Entity=")), "")
        for opens, closes_at_once, closes in _BRACKET.findall(marks):
            if opens:
                opened[opens].append(index)
            if closes or closes_at_once:
                yield opened[closes or opens].pop(), index + 1
