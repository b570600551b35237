"""Read bracketed trees, as in the Penn Treebank: one on each line, or spread over lines."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from sys import intern

from syntagma.core.corpus import Tree
from syntagma.formats.reading import Reading, shown

MAX_TREE_DEPTH = 200  # code that walks a tree recurses, and so do JSON encoders
MAX_TREE_NODES = 500_000

_TOKEN = re.compile(r"[()]|[^() \t]+")
_COMMENT_MARKS = ("#", "%", ";;", "*x*")
_ROOT_LINE = re.compile(r"\((?:ROOT|TOP)?\s*\(")


@dataclass(slots=True)
class _OpenNode:
    label: str | None = None
    children: list[Tree | str] = field(default_factory=list)


def bracketed_trees(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[Tree]:
    """An outer bracket with no label is given the label ROOT. All else is kept as written."""
    stack: list[_OpenNode] = []
    start = size = 0
    for number, line in lines:
        if not stack and line.lstrip().startswith(_COMMENT_MARKS):
            continue
        if stack and _ROOT_LINE.match(line):
            raise _unclosed(start, len(stack), reading)
        for token in _TOKEN.findall(line):
            if not stack:
                if token != "(":
                    raise _outside(token, number, reading)
                start, size = number, 0
            size += token != ")"
            if token == ")":
                tree = _closed(stack.pop(), not stack, number, reading)
                if stack:
                    stack[-1].children.append(tree)
                else:
                    yield tree
            elif len(stack) + (token == "(") > MAX_TREE_DEPTH or size > MAX_TREE_NODES:
                raise reading.error(
                    start,
                    f"the tree is more than {MAX_TREE_DEPTH} brackets deep, or has more than "
                    f"{MAX_TREE_NODES:,} parts. Look for a missing ')', or split it.",
                )
            else:
                _add(token, stack)
    if stack:
        raise _unclosed(start, len(stack), reading)


def _add(token: str, stack: list[_OpenNode]) -> None:
    if token == "(":
        stack.append(_OpenNode())
    elif stack[-1].label is None and not stack[-1].children:
        stack[-1].label = intern(token)
    else:
        stack[-1].children.append(token)


def _closed(node: _OpenNode, is_root: bool, number: int, reading: Reading) -> Tree:
    if not node.children:
        raise reading.error(
            number,
            f"the bracket {shown(f'({node.label or str()})')} holds no word. Give it a label and "
            "a word; write brackets that are words as -LRB- and -RRB-.",
        )
    if node.label is None and not is_root:
        raise reading.error(number, "a bracket inside the tree has no label. Give it one.")
    return Tree(node.label or "ROOT", tuple(node.children))


def _unclosed(start: int, count: int, reading: Reading) -> Exception:
    return reading.error(start, f"the tree that starts here is never closed. Add {count} ')'.")


def _outside(token: str, number: int, reading: Reading) -> Exception:
    if token == ")":
        return reading.error(number, "a ')' closes no bracket. Remove it, or add its '('.")
    return reading.error(
        number,
        f"{shown(token)} stands outside any tree. Write trees as (S (NP word) ...), or set "
        "`format` if the file is something else.",
    )
