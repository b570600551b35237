"""Chooses the mention that best names an entity, and writes it in place of the pronouns."""

from collections.abc import Iterator, Sequence

from syntagma.tasks.coreference.pronouns import (
    POSSESSIVE_DETERMINERS,
    THIRD_PERSON,
    is_reflexive,
    pronoun_class,
)
from syntagma.tasks.coreference.resolver import Cluster, Mention
from syntagma.text.normalize import normalize
from syntagma.text.segmentation import Segmentation

_DETERMINERS = POSSESSIVE_DETERMINERS | {"the", "a", "an", "this", "that", "these", "those"}
_VAGUE = frozenset({"this", "that", "these", "those", "there", "here", "then", "one"})
_POSSESSIVES = (POSSESSIVE_DETERMINERS - {"her"}) | {"hers", "theirs"}
_POSSESSIVE_ENDINGS = frozenset({"'s", "'"})
_AFTER_NAME = frozenset({",", "(", "who", "which", "that"})
_CONTRACTIONS = frozenset({"'re", "'ve", "'ll", "'d"})
# "Her" is an object before these, and otherwise a possessive.
_NEVER_POSSESSED = """
a an the this that these those some any no my your his her its our their me you
him it us them i he she we they to of in on at for from with by about as into over after before
through up down out off back away around and or but because if when while so than whether how what
why where who is was are were has had will would again too yet now then there here today yesterday
tomorrow twice once something anything nothing everything know"""
_AFTER_OBJECT = frozenset(_NEVER_POSSESSED.split())
_LONGEST_NAME = 12  # words


def representative(cluster: Cluster, words: Sequence[str]) -> Mention:
    """The first name, or else the first description, or else the first mention."""

    def vagueness(mention: Mention) -> int:
        head = words[mention.head]
        if pronoun_class(head) or head.lower() in _VAGUE:
            return 2
        return int(head == head.lower())

    return min(cluster, key=vagueness)


def resolved_text(text: Segmentation, clusters: Sequence[Cluster]) -> str:
    """The text with names or descriptions for its third-person pronouns, except reflexives."""
    words = list(map(normalize, text.words()))
    pieces, done = [], 0
    for word, name in sorted(own for cluster in clusters for own in _names(text, words, cluster)):
        pieces += [text.text[done : text.starts[word]], name]
        done = text.ends[word]
    return "".join(pieces) + text.text[done:]


def _names(text: Segmentation, words: Sequence[str], cluster: Cluster) -> Iterator[tuple[int, str]]:
    """Each pronoun's position, and what replaces it."""
    start, end, head = representative(cluster, words)
    if pronoun_class(words[head]) or words[head].lower() in _VAGUE:
        return
    if words[head].lower() != "and":
        end = next((word for word in range(head + 1, end) if words[word] in _AFTER_NAME), end)
    if end - start > _LONGEST_NAME:
        end = head + 1
    if end - 1 > head and words[end - 1] in _POSSESSIVE_ENDINGS:
        end -= 1
    name = " ".join(text.text[text.starts[start] : text.ends[end - 1]].split())
    if words[start].lower() in _DETERMINERS and end - start > 1:
        name = name[0].lower() + name[1:]
    for word in (own.start for own in cluster if own.end - own.start == 1):
        pronoun, following = words[word], words[word + 1] if word + 1 < len(words) else ""
        is_kept = is_reflexive(pronoun) or following in _CONTRACTIONS or start <= word < end
        if pronoun_class(pronoun) in THIRD_PERSON and not is_kept:
            written = name[0].upper() + name[1:] if pronoun[0].isupper() else name
            yield word, written + _ending(pronoun.lower(), following, name)


def _ending(pronoun: str, following: str, name: str) -> str:
    may_be_possessed = following[:1].isalnum() and following.lower() not in _AFTER_OBJECT
    if pronoun in _POSSESSIVES or (pronoun == "her" and may_be_possessed):
        return "'" if name.endswith("s") and pronoun.startswith("their") else "'s"
    return ""
