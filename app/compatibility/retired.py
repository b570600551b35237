"""Released names that the project no longer uses itself. `moved.SCATTERED` leads here."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from app.api.operations.routes import BatchReply as BatchReply
from syntagma.catalog import OPERATIONS
from syntagma.core.arrays import Floats
from syntagma.core.kinds import KINDS
from syntagma.core.plain import named_scalars
from syntagma.core.records import PAIRS
from syntagma.core.requests import record_batch
from syntagma.formats.options import Format
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.algorithms import ONNX_CLASSIFIER
from syntagma.tasks.similarity.algorithms import ONNX_ENCODER

ALGORITHMS = (ONNX_ENCODER, ONNX_CLASSIFIER)


def top_rows(scores: Floats, k: int) -> list[int]:
    rows: list[int] = largest(scores, k, above=-np.inf).tolist()
    return rows


FORMATS_OF_KIND = {name: tuple(map(Format, kind.formats)) for name, kind in KINDS.items()}
REQUIRED_ROLES = {name: kind.columns for name, kind in KINDS.items() if kind.columns}
OPTIONAL_ROLES = {name: k.optional_columns for name, k in KINDS.items() if k.optional_columns}


TextPair, PairBatch = PAIRS.schema, record_batch(PAIRS)
Result = Mapping[str, Any]


def plain_text(operation: str, result: Result) -> str:
    return (OPERATIONS[operation].plain if operation in OPERATIONS else named_scalars)(result)
