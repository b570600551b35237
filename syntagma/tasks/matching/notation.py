"""Reads a pattern from its notation, which docs/matching.md describes."""

import re
from collections.abc import Callable
from typing import NoReturn

from syntagma.core.work import checkpoint
from syntagma.tasks.matching.attributes import ATTRIBUTES, FOLDED_ATTRIBUTES, KINDS
from syntagma.tasks.matching.regexes import Regexes
from syntagma.tasks.matching.syntax import (
    Arc,
    Chain,
    Choice,
    Condition,
    Group,
    Literal,
    Pattern,
    Reference,
    Repeat,
    Spelling,
    WordTest,
)
from syntagma.text.normalize import fold, normalize

MAX_REPEATS = 100
MAX_DEPTH = 20

_SPACE = re.compile(r"\s*")
_SYNTAX = re.compile(r'[()\[\]<>|?*+{}"]')
_WORD = re.compile(r'[^\s()\[\]<>|?*+{}"]+')
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*+)"', re.DOTALL)
_REGEX = re.compile(r"/((?:[^/\\]|\\.)++)/")
# Stricter than within brackets, so that "a / b / c" and "/usr/bin" stay words.
_SPELLING = re.compile(r"/(?!\s)((?:[^/\\]|\\.)++)/(?![^\s)|?*+{])")
_STARTS_SPELLING = re.compile(rf"(?:^|\s|(?<=\w):){_SPELLING.pattern}")
_VALUE = re.compile(r'[^\s\[\]|"]+')
_GROUP_NAME = re.compile(rf'(\w+):(?=[(\[<"]|{_SPELLING.pattern})')
_REFERENCE = re.compile(r"<([^<>]+)>")
_COUNT = re.compile(r"\{(?=,?\d)(\d{0,9})(,?)(\d{0,9})\}")
_CONDITION = re.compile(r"(\w+)\s*(!?=)\s*")
_ARC = re.compile(r"(!?)([<>])([\w:|]*)(?<![:|])")
_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_UNIVERSAL_TAGS = (
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"),
    *("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"),
)
_CHOICES = {"is": KINDS, "upos": _UNIVERSAL_TAGS}


def is_plain(source: str) -> bool:
    """Whether a pattern is only words, and so can be looked up like an entry of a list."""
    return not (_SYNTAX.search(source) or _STARTS_SPELLING.search(source))


def quoted(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'


class Notation:
    """Reads the patterns of one set, which share equal tests. A fault is a ValueError."""

    def __init__(self) -> None:
        self._tests: dict[str, WordTest] = {}
        self.regexes = Regexes()
        self._source, self._at = "", 0

    def read(self, source: str) -> Pattern:
        self._source, self._at = source, 0
        pattern = self._choice(0)
        if self._next():
            self._fail("this `)` closes nothing")
        return pattern

    def _choice(self, depth: int) -> Pattern:
        options = [self._chain(depth)]
        while self._skip("|"):
            options.append(self._chain(depth))
        return Choice(tuple(options)) if len(options) > 1 else options[0]

    def _chain(self, depth: int) -> Pattern:
        parts = []
        while self._next() not in ("", "|", ")"):
            name = self._take(_GROUP_NAME)
            part = self._repeated(self._atom(depth))
            parts.append(Group(name[1], part) if name else part)
        if not parts:
            self._fail("a word, a `[test]` or a `<label>` is missing")
        return Chain(tuple(parts)) if len(parts) > 1 else parts[0]

    def _atom(self, depth: int) -> Pattern:
        self._check_depth(depth)
        if self._skip("("):
            inner = self._choice(depth + 1)
            self._expect(")")
            return inner
        if self._next() == "[":
            return self._test(depth)
        if reference := self._take(_REFERENCE):
            return Reference(reference[1].strip())
        if spelling := self._take(_SPELLING):
            has_space = " " in spelling[1] or r"\s" in spelling[1]
            return Spelling(self._regex(spelling[1], ignore_case=False), has_space)
        text = self._text(_WORD)
        if text is None:
            sign = self._next()
            self._fail(f"`{sign}` is out of place. To match the sign itself, write {quoted(sign)}")
        if not text.strip():
            self._fail("the quotes are empty")
        return Literal(text)

    def _repeated(self, part: Pattern) -> Pattern:
        """A quantifier touches what it repeats."""
        least: int
        most: int | None
        if (sign := self._source[self._at : self._at + 1]) in _QUANTIFIERS:
            self._at += 1
            least, most = _QUANTIFIERS[sign]
        elif sign == "{" and (count := self._take(_COUNT)):
            least = int(count[1] or 0)
            most = int(count[3]) if count[3] else None if count[2] else least
            if not least <= (MAX_REPEATS if most is None else most) <= MAX_REPEATS:
                self._fail(f"counts must be in order, and at most {MAX_REPEATS}")
        else:
            return part
        if self._source.startswith("?", self._at):
            self._fail("a match is always the longest. To stop at a word, write `[lower!=word]*`")
        return Repeat(part, least, most)

    def _test(self, depth: int) -> WordTest:
        self._check_depth(depth)
        self._expect("[")
        start, conditions, arcs = self._at, [], []
        while not self._skip("]"):
            if arc := self._take(_ARC):
                name = self._take(_GROUP_NAME)
                if name and arc[1]:
                    self._fail("an arc that must be absent cannot have a group")
                relations = frozenset(filter(None, arc[3].split("|")))
                target = self._test(depth + 1)
                group = name[1] if name else None
                arcs.append(Arc(arc[2] == "<", relations, target, group, bool(arc[1])))
            else:
                conditions.append(self._condition())
        test = WordTest(tuple(conditions), tuple(arcs))
        return self._tests.setdefault(self._source[start : self._at], test)

    def _condition(self) -> Condition:
        found = self._take(_CONDITION)
        if found is None:
            self._fail("`]` is missing, or a condition such as `lemma=buy`")
        attribute, negated = found[1], found[2] == "!="
        if attribute not in ATTRIBUTES:
            self._at = found.start()
            self._fail(f"there is no attribute {attribute!r}. Choose from: {', '.join(ATTRIBUTES)}")
        if expression := self._take(_REGEX):
            regex = self._regex(expression[1], ignore_case=attribute in FOLDED_ATTRIBUTES)
            return Condition(attribute, frozenset(), regex, negated)
        values = [self._value(attribute)]
        while self._skip("|"):
            checkpoint()  # spaCy's `IN` may bring a very long list
            values.append(self._value(attribute))
        return Condition(attribute, frozenset(values), None, negated)

    def _value(self, attribute: str) -> str:
        value = self._text(_VALUE)
        if value is None:
            self._fail(f"a value for {attribute} is missing")
        if value not in _CHOICES.get(attribute, (value,)):
            choices = ", ".join(_CHOICES[attribute])
            self._fail(f"`{attribute}` has no value {value[:40]!r}. Choose from: {choices}")
        return fold(value) if attribute in FOLDED_ATTRIBUTES else normalize(value)

    def _regex(self, expression: str, *, ignore_case: bool) -> Callable[[str], bool]:
        try:
            return self.regexes.add(normalize(expression), ignore_case=ignore_case)
        except ValueError as error:
            self._fail(str(error))

    def _text(self, bare: re.Pattern[str]) -> str | None:
        if found := self._take(_QUOTED):
            return re.sub(r"\\(.)", r"\1", found[1], flags=re.DOTALL)
        if self._next() == '"':
            self._fail("this quote is never closed")
        found = self._take(bare)
        return found[0] if found else None

    def _next(self) -> str:
        space = _SPACE.match(self._source, self._at)
        self._at = space.end() if space else self._at
        return self._source[self._at : self._at + 1]

    def _take(self, expression: re.Pattern[str]) -> re.Match[str] | None:
        self._next()
        if found := expression.match(self._source, self._at):
            self._at = found.end()
        return found

    def _skip(self, sign: str) -> bool:
        is_there = self._next() == sign
        self._at += is_there
        return is_there

    def _expect(self, sign: str) -> None:
        if not self._skip(sign):
            self._fail(f"`{sign}` is missing")

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            self._fail(f"it is nested more than {MAX_DEPTH} deep")

    def _fail(self, cause: str) -> NoReturn:
        raise ValueError(f"at character {self._at + 1}, {cause}")
