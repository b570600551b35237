"""A taxonomy as it is stored: senses, their relations, and the words that name them."""

from dataclasses import dataclass, field

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.text.vocabulary import number_tokens

LETTERS = {
    PartOfSpeech.NOUN: "n",
    PartOfSpeech.VERB: "v",
    PartOfSpeech.ADJECTIVE: "a",
    PartOfSpeech.ADVERB: "r",
}

# By WordNet's pointer symbol. Models store a relation's position, so add only at the end.
RELATION_NAMES = {
    "@": "hypernym",
    "@i": "instance_hypernym",
    "~": "hyponym",
    "~i": "instance_hyponym",
    "#m": "member_holonym",
    "#s": "substance_holonym",
    "#p": "part_holonym",
    "%m": "member_meronym",
    "%s": "substance_meronym",
    "%p": "part_meronym",
    "!": "antonym",
    "=": "attribute",
    "+": "derivation",
    "*": "entailment",
    ">": "cause",
    "^": "also_see",
    "$": "verb_group",
    "&": "similar_to",
    "<": "participle_of",
    "\\": "pertainym",
    ";c": "topic",
    "-c": "topic_member",
    ";r": "region",
    "-r": "region_member",
    ";u": "usage",
    "-u": "usage_member",
}
RELATIONS = tuple(RELATION_NAMES.values())
UPWARD = (RELATIONS.index("hypernym"), RELATIONS.index("instance_hypernym"))
DOWNWARD = (RELATIONS.index("hyponym"), RELATIONS.index("instance_hyponym"))


@dataclass
class Synset:
    pos: PartOfSpeech
    lemmas: list[str]  # with "_" between the words of a phrase
    gloss: str
    links: list[tuple[int, int]]  # a position in RELATIONS, and a sense
    name: str = ""  # such as dog.n.01
    count: int = 0  # in a sense-tagged corpus
    keys: dict[str, str] = field(default_factory=dict)  # WordNet's sense key, by folded lemma


def entry_key(lemma: str, pos: PartOfSpeech) -> str:
    return f"{lemma}.{LETTERS[pos]}"


def pack_taxonomy(
    synsets: list[Synset],
    entries: dict[str, list[tuple[int, int]]],
    exceptions: dict[str, list[str]],
    information: Floats,
) -> Artifact:
    """Under each `entry_key`, `entries` has (sense, count) pairs and `exceptions` has lemmas."""
    links = np.array([link for own in synsets for link in own.links], np.int32).reshape(-1, 2)
    uses = np.array([use for own in entries.values() for use in own], np.int32).reshape(-1, 2)
    parts = list(PartOfSpeech)
    arrays = {
        "names": pack_strings(own.name for own in synsets),
        "lemmas": pack_strings(" ".join(own.lemmas) for own in synsets),
        "glosses": pack_strings(own.gloss for own in synsets),
        "parts": np.array([parts.index(own.pos) for own in synsets], np.uint8),
        "counts": np.array([own.count for own in synsets], np.int64),
        "information": information,
        "link_offsets": offsets_of([own.links for own in synsets]),
        "link_relations": links[:, 0].astype(np.uint8),
        "link_targets": links[:, 1],
        "entries": pack_strings(entries),
        "entry_offsets": offsets_of([*entries.values()]),
        "entry_senses": uses[:, 0],
        "entry_counts": uses[:, 1],
        "exceptions": pack_strings(" ".join([key, *own]) for key, own in exceptions.items()),
    }
    return Artifact({}, arrays | _pack_keys(synsets, entries))


def _pack_keys(
    synsets: list[Synset], entries: dict[str, list[tuple[int, int]]]
) -> dict[str, Array]:
    """A sense key is its lemma, "%" and one of a few thousand endings. Only endings are stored."""
    if not any(own.keys for own in synsets):
        return {}
    endings, numbers = number_tokens(
        synsets[sense].keys.get(entry.rpartition(".")[0], "").rpartition("%")[2]
        for entry, own in entries.items()
        for sense, _ in own
    )
    return {"key_endings": pack_strings(endings), "entry_key_endings": numbers}
