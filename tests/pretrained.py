"""Two public checkpoints, for the tests and benchmarks that need a real model.

`python -m tests.pretrained` downloads them from Hugging Face. Tests only read the local cache.
"""

from pathlib import Path

from huggingface_hub import snapshot_download, try_to_load_from_cache

MINILM = "sentence-transformers/all-MiniLM-L6-v2"
CROSS_ENCODER = "cross-encoder/ms-marco-MiniLM-L6-v2"
DOWNLOAD = "A pretrained model is not downloaded. Run: python -m tests.pretrained"


def minilm_folder(name=MINILM):
    """None if it is not in the cache."""
    weights = try_to_load_from_cache(name, "model.safetensors")
    return Path(weights).parent if isinstance(weights, str) else None


if __name__ == "__main__":
    for name in (MINILM, CROSS_ENCODER):
        snapshot_download(name, allow_patterns=["*.json", "vocab.txt", "model.safetensors"])
