"""all-MiniLM-L6-v2, for the tests and benchmarks that need a real model.

`python -m tests.pretrained` downloads it from Hugging Face. Tests only read the local cache.
"""

from pathlib import Path

from huggingface_hub import snapshot_download, try_to_load_from_cache

MINILM = "sentence-transformers/all-MiniLM-L6-v2"
DOWNLOAD = f"{MINILM} is not downloaded. Run: python -m tests.pretrained"


def minilm_folder():
    """None if it is not in the cache."""
    weights = try_to_load_from_cache(MINILM, "model.safetensors")
    return Path(weights).parent if isinstance(weights, str) else None


if __name__ == "__main__":
    snapshot_download(MINILM, allow_patterns=["*.json", "vocab.txt", "model.safetensors"])
