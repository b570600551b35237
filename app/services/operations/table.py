"""Every operation, by name."""

from app.services.operations import (
    attachment,
    classify,
    constituency,
    lm,
    parse,
    senses,
    sentiment,
    similarity,
    spelling,
    tagging,
    tokenize,
    words,
)
from app.services.operations.operation import AnyOperation

_ALL: tuple[AnyOperation, ...] = (
    *sentiment.OPERATIONS,
    *classify.OPERATIONS,
    *lm.OPERATIONS,
    *spelling.OPERATIONS,
    *similarity.OPERATIONS,
    *words.OPERATIONS,
    *senses.OPERATIONS,
    *tokenize.OPERATIONS,
    *parse.OPERATIONS,
    *constituency.OPERATIONS,
    *attachment.OPERATIONS,
    *tagging.OPERATIONS,
)

OPERATIONS = {operation.name: operation for operation in _ALL}
