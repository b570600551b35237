"""Finds flat names in an English treebank, with the edges that Universal NER gives them.

A name is a group of proper nouns that the tree holds together. It leaves out a title (`Dr.`,
`President`), an article and a possessive ending, and takes in any name nested inside it.
"""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from syntagma.core.corpus import Word

OTHER = "MISC"  # the name of any other kind of thing, such as a book or a war

_TITLES = re.compile(
    r"(mr|mrs|ms|miss|dr|doctor|prof|professor|sir|lord|lady|president|minister|secretary|senator"
    r"|sen|rep|governor|gov|mayor|chairman|director|manager|ceo|officer|chief|general|gen|captain"
    r"|admiral|colonel|judge|justice|ambassador|king|queen|emperor|pope|bishop|ayatollah|honor)s?\.?"
)
_DATES = re.compile(
    r"(mon|tues|wednes|thurs|fri|satur|sun)days?|january|february|march|april|may|june|july"
    r"|august|september|october|november|december"
)
_GUM_LABELS = {"person": "PER", "organization": "ORG", "place": "LOC"}
_BRACKET = re.compile(r"\((\d+)[^-()]*-([a-z]+)[^()]*(\))?|(\d+)[^()]*\)")


class Name(NamedTuple):
    first: int
    end: int
    head: int  # all three count from 0


def find_names(words: Sequence[Word], common_nouns: Collection[str]) -> list[Name]:
    groups = {index: [index] for index, word in enumerate(words) if _is_proper(word)}
    # Nearest dependents first, so that each group is whole before a farther one looks at it.
    owner = {index: index for index in groups}
    for index in sorted(groups, key=lambda index: abs(index - _head(words, index))):
        head = _head(words, index)
        if head not in owner:
            continue
        inner, outer = groups[owner[index]], groups[owner[head]]
        gap = words[min(max(inner), max(outer)) + 1 : max(min(inner), min(outer))]
        between = " ".join(word.form.lower() for word in gap)
        if _joins(words[index], words[head], between, index > head, common_nouns):
            outer += groups.pop(owner[index])
            owner.update(dict.fromkeys(inner, owner[head]))

    names: list[Name] = []
    for head, group in sorted(groups.items(), key=lambda item: min(item[1])):
        first, end = min(group), max(group) + 1
        is_alone = len(group) == 1
        if is_alone and (_is_title(words[head]) or _DATES.fullmatch(words[head].lemma.lower())):
            continue
        # The ending belongs to a shop's name, as in "dinner at Luigi's".
        if end < len(words) and words[end].xpos == "POS" and words[head].deprel != "nmod:poss":
            end += 1
        if not names or first >= names[-1].end:
            names.append(Name(first, end, head))
    return names


def _head(words: Sequence[Word], index: int) -> int:
    return (words[index].head or 0) - 1


def _is_proper(word: Word) -> bool:
    return word.xpos in ("NNP", "NNPS")


def _is_title(word: Word) -> bool:
    is_surname = word.deprel == "flat"
    return word.deprel == "nmod:desc" or (not is_surname and _is_title_word(word))


def _is_title_word(word: Word) -> bool:
    return _TITLES.fullmatch(word.form.lower()) is not None


def _joins(word: Word, head: Word, between: str, follows: bool, common: Collection[str]) -> bool:
    if head.deprel == "nmod:desc" or _is_title_word(head):
        return False
    is_common = head.lemma.lower() in common
    match word.deprel:
        case "flat" | "compound" | "amod" | "nummod" | "goeswith":
            return between in ("", "-", ".", "'s") or (between == "&" and not follows)
        case "nmod:desc":
            return follows and between in ("", ",")  # "Inc.", "Jr."
        case "nmod":
            return follows and is_common and between in ("of", "of the", "for", "on")
        case "nmod:poss":
            return is_common and between in ("'s", "’s", "s")
        case "conj":
            inside_name = head.deprel in ("compound", "nmod") and word.lemma.lower() in common
            return between == "&" or (between == "and" and is_common and inside_name)
    return False


def gum_label(words: Sequence[Word], name: Name) -> str | None:
    """The label of the smallest mention that holds the name and has the same head, if any."""
    fitting = [
        (end - first, kind)
        for first, end, kind in _mentions(words)
        if first <= name.head < end and not first <= _head(words, name.head) < end
    ]
    if not fitting:
        return None
    kind = min(fitting)[1]
    is_people = kind == "person" and words[name.head].xpos == "NNPS"  # "Canadians"
    return OTHER if is_people else _GUM_LABELS.get(kind, OTHER)


def _mentions(words: Sequence[Word]) -> list[tuple[int, int, str]]:
    """Read the nested brackets of `Entity=`: `(7-person-…` opens a mention, and `7)` closes it."""
    mentions = []
    unclosed: dict[str, list[tuple[int, str]]] = {}
    for index, word in enumerate(words):
        fields = dict(field.partition("=")[::2] for field in word.misc.split("|"))
        for opened, kind, closed_at_once, closed in _BRACKET.findall(fields.get("Entity", "")):
            if closed_at_once:
                mentions.append((index, index + 1, kind))
            elif opened:
                unclosed.setdefault(opened, []).append((index, kind))
            elif unclosed.get(closed):
                first, kind = unclosed[closed].pop()
                mentions.append((first, index + 1, kind))
    return mentions
