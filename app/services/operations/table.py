"""Every operation, by name."""

from app.services.operations import similarity, tokenize
from app.services.operations.operation import AnyOperation

_ALL: tuple[AnyOperation, ...] = (
    *similarity.OPERATIONS,
    *tokenize.OPERATIONS,
)

OPERATIONS = {operation.name: operation for operation in _ALL}
