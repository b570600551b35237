"""The type of answer that an English question expects, after Li and Roth (2002)."""

import re
from collections.abc import Iterable
from enum import StrEnum

from syntagma.tasks.values.extractor import Value, ValueType


class AnswerType(StrEnum):
    MONEY = "money"
    PERCENT = "percent"
    DURATION = "duration"
    FREQUENCY = "frequency"
    TIME = "time"
    AMOUNT = "amount"
    CONTACT = "contact"
    PERSON = "person"
    PLACE = "place"


_WHAT = r"\b(?:what|which)(?:'s| is| was| are| were)?(?: the| a| your| my| our)?(?: [\w'-]+)??"
_AUXILIARY = "(?:is|are|was|were|do|does|did|will|can|should|must|has|have)"
_HEAD_ENDS = r"s?\b(?!')"
# The first that matches decides, so "how much does it cost" is not taken for any amount.
_PATTERNS = {
    AnswerType.PERCENT: rf"{_WHAT} (?:percent|percentage|proportion){_HEAD_ENDS}|\bwhat %",
    AnswerType.MONEY: rf"{_WHAT} (?:price|cost|fee|fare|salary|budget){_HEAD_ENDS}"
    r"|\bhow much (?:money|is|are|to)\b|\bhow much\b.{0,80}\b(?:cost|pay|paid|charge|spen[dt])",
    AnswerType.DURATION: r"\bhow (?:long|soon|quickly|much time|many (?:year|month|week|day)s)\b",
    AnswerType.FREQUENCY: r"\bhow (?:often|frequently)\b",
    AnswerType.CONTACT: rf"{_WHAT} (?:phone number|telephone number|e-?mail address|website|url)\b",
    AnswerType.AMOUNT: r"\bhow (?:many|much|old|far|tall|high|big|large|wide|deep|heavy|fast)\b"
    rf"|{_WHAT} (?:population|height|weight|length|distance|temperature|speed){_HEAD_ENDS}",
    AnswerType.TIME: rf"(?:^|[,.] |by |since |until )when {_AUXILIARY}\b|\bwhen\W*$"
    rf"|{_WHAT} (?:year|date|day|month|time|century|decade|deadline){_HEAD_ENDS}",
    AnswerType.PERSON: r"^(?:\w+ )?(?:who|whom|whose)\b|\b(?:who|whom)\W*$",
    AnswerType.PLACE: r"^(?:from )?where\b|\bwhere\W*$"
    rf"|{_WHAT} (?:city|town|country|state|continent|river|island|region){_HEAD_ENDS}",
}
_AMOUNTS = {ValueType.NUMBER, ValueType.QUANTITY, ValueType.MONEY, ValueType.PERCENT}
_VALUES = {
    AnswerType.MONEY: {ValueType.MONEY, ValueType.PERCENT},
    AnswerType.PERCENT: {ValueType.PERCENT, ValueType.NUMBER},
    AnswerType.DURATION: {ValueType.DURATION, ValueType.QUANTITY, ValueType.DATE, ValueType.NUMBER},
    AnswerType.FREQUENCY: {ValueType.SET, ValueType.DURATION},
    AnswerType.TIME: {ValueType.DATE, ValueType.TIME, ValueType.DURATION, ValueType.SET},
    AnswerType.AMOUNT: {*_AMOUNTS, ValueType.DURATION},
    AnswerType.CONTACT: {ValueType.EMAIL, ValueType.PHONE, ValueType.URL},
}
_READ_CHARACTERS = 300  # of a question


def expected_type(question: str) -> AnswerType | None:
    """By the question word and the noun after it. None if any phrase could be the answer."""
    text = " ".join(question[:_READ_CHARACTERS].lower().replace("’", "'").split())
    return next((kind for kind, pattern in _PATTERNS.items() if re.search(pattern, text)), None)


def is_value(kind: AnswerType | None) -> bool:
    return kind in _VALUES


def has_type(kind: AnswerType, answer: str, values: Iterable[Value]) -> bool:
    """`values` are those that overlap the answer. A person or a place needs only a capital."""
    if is_value(kind):
        return any(value.type in _VALUES[kind] for value in values)
    return any(word[0].isupper() for word in answer.removeprefix("The ").split())
