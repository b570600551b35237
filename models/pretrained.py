"""The public checkpoint from which en-transformer starts. Only recipes need it."""

import hashlib
from pathlib import Path

from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.checkpoint import read_checkpoint

PRETRAINED = "all-MiniLM-L6-v2"  # a recipe's parameters name it like a bundled model

_SHA256 = "53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db"


def load_pretrained(folder: Path | None) -> Base:
    if folder is None:
        raise SystemExit(f"Give the folder of sentence-transformers/{PRETRAINED} as --pretrained.")
    with (folder / "model.safetensors").open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    if digest != _SHA256:
        raise SystemExit(f"{file.name} has the SHA-256 {digest}, and {PRETRAINED} has {_SHA256}.")
    return Base(read_checkpoint(folder))
