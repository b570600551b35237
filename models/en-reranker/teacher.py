"""The public cross-encoder whose scores en-reranker learns. Only the recipe needs it."""

import hashlib
import shutil
import tempfile
from pathlib import Path

from huggingface_hub import snapshot_download

from syntagma.core.algorithm import ignore_progress
from syntagma.tasks.huggingface.importing import import_reranker
from syntagma.tasks.huggingface.reranker import CheckpointReranker
from syntagma.tasks.reranking.reranker import Reranker

TEACHER = "cross-encoder/ms-marco-MiniLM-L6-v2"

_FILES = ["config.json", "tokenizer.json", "tokenizer_config.json", "model.safetensors"]
_SHA256 = "821d1aa69520101d6e0737f78a042ae25b19e5cb9160701909d10434f4aeb0ae"


def load_teacher() -> Reranker:
    folder = Path(snapshot_download(TEACHER, allow_patterns=_FILES))
    with (folder / "model.safetensors").open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    if digest != _SHA256:
        raise SystemExit(f"{file.name} has the SHA-256 {digest}, and {TEACHER} has {_SHA256}.")
    with tempfile.TemporaryDirectory() as scratch:
        archive = shutil.make_archive(f"{scratch}/teacher", "zip", folder)
        imported = import_reranker(Path(archive), ignore_progress, exact=False)
    return CheckpointReranker(imported.artifact, {})
