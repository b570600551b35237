"""Trees as flat lists, so that nothing recurses however deep one is."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from syntagma.core.corpus import Tree
from syntagma.core.errors import InvalidInputError

Steps = list[str | int | None]
"""A tree from left to right: a label opens a node, a number is that word, and None closes one."""

NO_TAG = ""  # of a word that stands beside phrases, with no node of its own

_ESCAPES = {"(": "-LRB-", ")": "-RRB-", "\0": "␀"}  # no text file holds NUL
_UNESCAPES = dict(
    zip(["-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"], "()[]{}", strict=True)
)
_ESCAPED = re.compile("|".join(_UNESCAPES))
_UNWRITABLE = re.compile(r"[()\s\x00]")
_CATEGORY = re.compile(r"[^-=]+(?=[-=])|.*", re.DOTALL)  # NP of NP-SBJ-1, but all of -LRB-


class Constituent(NamedTuple):
    label: str
    start: int
    end: int


class Analysis(NamedTuple):
    """A treebank's sentence. Constituents leave out the tags, and come parents first."""

    words: list[str]
    tags: list[str]
    constituents: list[Constituent]


def category(label: str) -> str:
    """A label without its function tags and index."""
    match = _CATEGORY.match(label)
    return match[0] if match else label


def read_tree(tree: Tree, *, function_tags: bool = False) -> Analysis:
    """Drop the empty elements, and give words back the brackets that the treebank escaped."""
    words: list[str] = []
    steps: Steps = []
    pending: list[Tree | str | None] = [tree]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            steps.append(len(words))
            words.append(_ESCAPED.sub(lambda escape: _UNESCAPES[escape[0]], item))
        elif item is None:
            steps.append(None)
        elif item.label != "-NONE-":
            steps.append(item.label if function_tags else category(item.label))
            pending += [None, *reversed(item.children)]
    return Analysis(words, *tags_and_constituents(steps))


def read_treebank(trees: Sequence[Tree], *, function_tags: bool) -> list[Analysis]:
    analyses = [read_tree(tree, function_tags=function_tags) for tree in trees]
    if not any(analysis.constituents for analysis in analyses):
        raise InvalidInputError("dataset: no tree has a phrase above its words' tags.")
    return [analysis for analysis in analyses if analysis.constituents]


def tags_and_constituents(steps: Steps) -> tuple[list[str], list[Constituent]]:
    tags: list[str] = []
    found: list[Constituent] = []
    open_nodes: list[tuple[int, int]] = []  # each one's place in `found`, and in `steps`
    for position, step in enumerate(steps):
        if isinstance(step, str):
            open_nodes.append((len(found), position))
            found.append(Constituent(step, len(tags), len(tags)))
        elif step is not None:
            tags.append(NO_TAG)
        else:
            index, opened = open_nodes.pop()
            if position == opened + 2 and isinstance(steps[opened + 1], int):
                tags[-1] = found.pop().label
            else:
                found[index] = found[index]._replace(end=len(tags))
    return tags, [each for each in found if each.end > each.start]


def to_steps(tags: Sequence[str], constituents: Sequence[Constituent]) -> Steps:
    """The inverse of `tags_and_constituents`."""
    steps: Steps = []
    ends: list[int] = []
    upcoming = list(reversed(constituents))
    for word, tag in enumerate(tags):
        while upcoming and upcoming[-1].start == word:
            label, _, end = upcoming.pop()
            steps.append(label)
            ends.append(end)
        steps += [word] if tag == NO_TAG else [tag, word, None]
        while ends and ends[-1] == word + 1:
            ends.pop()
            steps.append(None)
    return steps


def bracketed(steps: Steps, words: Sequence[str]) -> str:
    """Penn Treebank notation, with one leaf for each word."""
    return "".join(_pieces(steps, words)).lstrip()


def _pieces(steps: Steps, words: Sequence[str]) -> Iterator[str]:
    for step in steps:
        if step is None:
            yield ")"
        else:
            text = step if isinstance(step, str) else words[step]
            safe = _UNWRITABLE.sub(lambda char: _ESCAPES.get(char[0], "_"), text)
            # Some readers take a backslash to escape the bracket after it.
            yield f" {'(' * isinstance(step, str)}{safe}{' ' * safe.endswith(chr(92))}"
