"""The source of en-encoder: two data files of the wordllama package.

The package is never imported, because its own loader misses the tokenizer file that it ships and
tries to download it.
"""

import hashlib
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import safetensors.numpy

from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.text.plain_models import with_plain_reading

_VECTORS = "wordllama/weights/l2_supercat_256.safetensors"
_TOKENIZER = "wordllama/tokenizers/l2_supercat_tokenizer_config.json"
_SHA256 = {
    _VECTORS: "64b47a2dc493cb8e85944076601189739852d7b64e0e1eedcb1937a251cd9fd5",
    _TOKENIZER: "93248f2a9ec36c7b35f700a033d5f36228aae48db61aee31007fa49062cdeb68",
}


def plain_wordllama_artifact() -> Artifact:
    return with_plain_reading(wordllama_artifact())


def wordllama_artifact() -> Artifact:
    """en-encoder as release 0.1.0 had it."""
    (vectors,) = safetensors.numpy.load(_read(_VECTORS)).values()
    tokenizer = np.frombuffer(_read(_TOKENIZER), np.uint8)
    return Artifact({}, {"vectors": vectors, "tokenizer": tokenizer})


def _read(name: str) -> bytes:
    content = Path(str(distribution("wordllama").locate_file(name))).read_bytes()
    if hashlib.sha256(content).hexdigest() != _SHA256[name]:
        raise InvalidArtifactError(
            f"{name} is not the file that en-encoder is made from. "
            "Run: pip install --force-reinstall wordllama==0.4.0.post1"
        )
    return content
