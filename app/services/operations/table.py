"""Every operation, by name."""

from app.services.operations import classify, lm, parse, similarity, tagging, tokenize
from app.services.operations.operation import AnyOperation

_ALL: tuple[AnyOperation, ...] = (
    *classify.OPERATIONS,
    *lm.OPERATIONS,
    *similarity.OPERATIONS,
    *tokenize.OPERATIONS,
    *parse.OPERATIONS,
    *tagging.OPERATIONS,
)

OPERATIONS = {operation.name: operation for operation in _ALL}
