"""Every operation, by name."""

from app.services.operations import (
    classify,
    lm,
    parse,
    senses,
    similarity,
    spelling,
    tagging,
    tokenize,
    words,
)
from app.services.operations.operation import AnyOperation

_ALL: tuple[AnyOperation, ...] = (
    *classify.OPERATIONS,
    *lm.OPERATIONS,
    *spelling.OPERATIONS,
    *similarity.OPERATIONS,
    *words.OPERATIONS,
    *senses.OPERATIONS,
    *tokenize.OPERATIONS,
    *parse.OPERATIONS,
    *tagging.OPERATIONS,
)

OPERATIONS = {operation.name: operation for operation in _ALL}
