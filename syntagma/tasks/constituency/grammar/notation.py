"""Reads a grammar in the text notation of NLTK's CFG and PCFG."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from syntagma.core.errors import InvalidInputError
from syntagma.text.normalize import normalize

_TOKEN = re.compile(
    r"""\s*(?:
        (?P<arrow>->|→) | (?P<bar>\|) | (?P<comment>\#.*)
      | '(?P<single>[^']*)' | "(?P<double>[^"]*)" | \[(?P<probability>[^\]]*)\]
      | (?P<name>[\w/](?:(?!->)[\w/^<>$-])*) | (?P<other>\S)
    )""",
    re.VERBOSE,
)

TERMINAL = "'"
"""Starts the symbol of a word, so that none is taken for a nonterminal of the same spelling."""


class Rule(NamedTuple):
    parent: str
    children: tuple[str, ...]
    probability: float | None
    line: int


@dataclass(frozen=True)
class Notation:
    start: str
    start_line: int
    rules: list[Rule]


def terminal(word: str) -> str:
    return TERMINAL + normalize(word)


def fault(line: int, cause: str) -> InvalidInputError:
    return InvalidInputError(f"file: line {line}: {cause}.", code="invalid_grammar")


def read_notation(text: str) -> Notation:
    rules: list[Rule] = []
    start = None
    for number, line in _statements(text.split("\n")):
        if not line.startswith("%"):
            rules += _rules(number, line)
        elif directive := re.fullmatch(r"%\s*start\s+([^\s#]+)\s*(#.*)?", line):
            start = directive[1], number
        else:
            raise fault(number, "the only directive is %start, followed by one symbol")
    if not rules:
        raise fault(1, "the file has no rule. Write each as S -> NP VP | 'word'")
    return Notation(*(start or (rules[0].parent, rules[0].line)), rules)


def _statements(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """A backslash at the end of a line continues it."""
    parts: list[str] = []
    for number, line in enumerate(map(str.strip, [*lines, ""]), 1):
        if not parts and (not line or line.startswith("#")):
            continue
        parts.append(line.removesuffix("\\"))
        if not line.endswith("\\"):
            yield number - len(parts) + 1, " ".join(parts).strip()
            parts = []


def _rules(number: int, line: str) -> Iterator[Rule]:
    tokens = [(match.lastgroup, match[match.lastindex or 0]) for match in _TOKEN.finditer(line)]
    if [kind for kind, _ in tokens[:2]] != ["name", "arrow"]:
        raise fault(number, f"expected one symbol and then ->, but found {line[:40]!r}")
    children: list[str] = []
    probability = None
    for kind, text in [*tokens[2:], ("bar", "|")]:
        if kind == "bar":
            yield Rule(tokens[0][1], tuple(children), probability, number)
            children, probability = [], None
        elif kind == "probability" and probability is None:
            probability = _probability(number, text)
        elif kind in ("name", "single", "double"):
            children.append(text if kind == "name" else terminal(text))
        elif text in ("'", '"', "["):
            raise fault(number, f"a {text} is never closed")
        elif kind != "comment":
            hint = "Put words in straight quotes, and each rule on a line of its own"
            raise fault(number, f"{text[:40]!r} was not expected here. {hint}")


def _probability(number: int, text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise fault(number, f"[{text[:40]}] is not a probability from 0 to 1, such as [0.25]")
