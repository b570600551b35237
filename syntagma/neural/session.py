"""How ONNX Runtime is set up, for our own graphs and for imported ones."""

from functools import cache
from typing import Any

import onnxruntime

_FATAL_ONLY = 4


def open_session(model: bytes, *, shares_memory: bool = False) -> Any:
    """The session runs on the calling thread, and may be called from several at once.

    With `shares_memory`, it takes its working memory from one pool with others of its kind.
    """
    options = onnxruntime.SessionOptions()
    if shares_memory:
        _create_shared_pool()
        options.add_session_config_entry("session.use_env_allocators", "1")
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # it would keep a plan for each shape ever seen
    options.log_severity_level = _FATAL_ONLY  # its errors are raised as well as logged
    # Otherwise four bytes could have a graph read as another format than the one it was checked in.
    options.add_session_config_entry("session.load_model_format", "ONNX")
    return onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"], enable_fallback=0)


@cache
def _create_shared_pool() -> None:
    memory = onnxruntime.OrtMemoryInfo(
        "Cpu", onnxruntime.OrtAllocatorType.ORT_ARENA_ALLOCATOR, 0, onnxruntime.OrtMemType.DEFAULT
    )
    onnxruntime.create_and_register_allocator(memory, None)
