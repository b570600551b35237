"""Users' regular expressions, matched against runs of whole words in linear time."""

from collections.abc import Callable, Iterator

from pydantic_core import SchemaError, SchemaValidator, core_schema

from syntagma.tasks.understanding.words import Words

MAX_PATTERN_CHARS = 200
MAX_PATTERNS = 100

_LONGEST_MATCH = 10  # words and symbols


class WordPattern:
    """Ignores case. A bad pattern raises ValueError, so that a validator can build one."""

    def __init__(self, pattern: str) -> None:
        if not 0 < len(pattern) <= MAX_PATTERN_CHARS:
            raise ValueError(f"a pattern has from 1 to {MAX_PATTERN_CHARS} characters")
        _compile(pattern)  # alone, so that a stray bracket cannot close the group below
        self.matches = _compile(f"^(?i:{pattern})$")
        is_anchored = "^" in pattern.replace("[^", "") or "$" in pattern
        self._occurs = _compile("" if is_anchored else f"(?i:{pattern})")

    def find(self, words: Words) -> Iterator[tuple[int, int]]:
        """The first word and the end of each match, taking the longest from left to right."""
        if not self._occurs(words.plain):
            return
        first = 0
        while first < len(words):
            ends = range(min(first + _LONGEST_MATCH, len(words)), first, -1)
            end = next((end for end in ends if self.matches(words.spelling(first, end))), None)
            if end:
                yield first, end
            first = end or first + 1


def _compile(pattern: str) -> Callable[[str], bool]:
    try:
        schema = core_schema.str_schema(pattern=pattern, regex_engine="rust-regex")
        return SchemaValidator(schema).isinstance_python
    except SchemaError as error:
        cause = str(error).strip().rpartition("\n")[2].rpartition("error: ")[2].strip(" .")
        raise ValueError(f"the pattern {pattern[:60]!r} is not usable: {cause}") from None
