"""How ONNX Runtime is set up, for our own graphs and for imported ones."""

from typing import Any

import onnxruntime

_FATAL_ONLY = 4


def open_session(model: bytes) -> Any:
    """The session runs on the calling thread, and may be called from several at once."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # it would keep a plan for each shape ever seen
    options.log_severity_level = _FATAL_ONLY  # its errors are raised as well as logged
    # Otherwise four bytes could have a graph read as another format than the one it was checked in.
    options.add_session_config_entry("session.load_model_format", "ONNX")
    return onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"], enable_fallback=0)
