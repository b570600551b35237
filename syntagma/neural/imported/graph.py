"""Opens a stranger's ONNX graph, once it is known to name no files and no foreign operators."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import onnx
from google.protobuf.message import DecodeError, Message

from syntagma.core.arrays import Array, Floats
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.session import open_session

_STANDARD_DOMAINS = {"": "", "ai.onnx": "", "ai.onnx.ml": "ai.onnx.ml"}
# The runtime has kernels of its own here, which it would run instead of a function of that name.
_RUNTIME_DOMAINS = ("ai.onnx", "com.microsoft", "com.ms.", "org.pytorch")
_INPUTS = ("input_ids", "attention_mask", "token_type_ids", "position_ids")
_INPUT_TYPES = {
    "tensor(int64)": np.int64,
    "tensor(int32)": np.int32,
    "tensor(float)": np.float32,
    "tensor(bool)": np.bool_,
}


class Graph:
    """Runs one text at a time on the calling thread, and may be called from several at once.

    Alone, a text needs no padding, and shares no quantisation scale with the rest of its batch.
    """

    def __init__(self, serialized: bytes) -> None:
        check_graph(serialized)
        try:
            self._session = open_session(serialized)
        except Exception as error:  # its errors share no narrower base
            raise InvalidArtifactError(f"The ONNX graph does not load: {error!s:.300}") from None
        self.outputs: list[str] = [output.name for output in self._session.get_outputs()]
        self._inputs = {own.name: _INPUT_TYPES.get(own.type) for own in self._session.get_inputs()}
        if "input_ids" not in self._inputs or not all(
            name in _INPUTS and dtype for name, dtype in self._inputs.items()
        ):
            raise InvalidArtifactError(
                f"The graph takes {', '.join(self._inputs):.200}. It must take input_ids, and may "
                f"take {', '.join(_INPUTS[1:])}, all as integers. Export it for the task "
                "feature-extraction or text-classification."
            )

    def run(self, output: str, ids: list[int], type_ids: list[int]) -> Floats:
        """One output for one text, without its batch axis."""
        values = dict(zip(_INPUTS, (ids, [1] * len(ids), type_ids, range(len(ids))), strict=True))
        feed = {name: np.array([values[name]], dtype) for name, dtype in self._inputs.items()}
        try:
            result: Array = np.asarray(self._session.run([output], feed)[0], np.float64)
        except Exception as error:
            raise InvalidArtifactError(
                f"The ONNX graph fails on a text of {len(ids)} tokens. Export it with dynamic "
                f"axes, and with the tokenizer and maximum length that fit it. {error!s:.300}"
            ) from None
        if result.shape[:1] != (1,) or not (np.abs(result) < 1e30).all():
            raise InvalidArtifactError(f"The graph's {output} has NaN, infinity or no batch axis.")
        first: Floats = result[0]
        return first


def check_graph(serialized: bytes) -> None:
    try:
        model = onnx.ModelProto.FromString(serialized)
    except DecodeError:
        raise InvalidArtifactError(
            "The .onnx file is not an ONNX graph. If it is a Git LFS pointer, fetch the real file."
        ) from None
    functions = {
        (function.domain, function.name)
        for function in model.functions
        if function.domain and not function.domain.startswith(_RUNTIME_DOMAINS)
    }
    for part in _parts(model):
        if isinstance(part, onnx.TensorProto):
            if part.external_data or part.data_location != onnx.TensorProto.DEFAULT:
                raise InvalidArtifactError(
                    f"Tensor {part.name[:80]!r} keeps its data in another file, which is not "
                    "allowed. Save the model as one .onnx file, without external data.",
                    code="external_data",
                )
        elif isinstance(part, onnx.NodeProto):
            domain = _STANDARD_DOMAINS.get(part.domain)
            is_standard = domain is not None and onnx.defs.has(part.op_type, domain)
            if not is_standard and (part.domain, part.op_type) not in functions:
                raise InvalidArtifactError(
                    f"Operator {part.op_type[:80]!r} of domain {part.domain[:80]!r} is not "
                    "standard ONNX. Export the model without custom operators or --optimize.",
                    code="custom_operator",
                )


def _parts(model: onnx.ModelProto) -> Iterator[Message]:
    """Every message at any depth, so that no subgraph, function or attribute is overlooked."""
    pending: list[Any] = [model]
    while pending:
        part = pending.pop()
        yield part
        if not isinstance(part, onnx.TensorProto):  # listing its fields would copy the weights
            for field, value in part.ListFields():
                if field.message_type is not None:
                    pending += [value] if isinstance(value, Message) else value
