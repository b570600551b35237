"""The accurate models through HTTP, beside their checkpoint in transformers on PyTorch."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import httpx
import torch
import transformers

from benchmarks import harness
from benchmarks.sentiment import read_split
from benchmarks.serving_speed import sentences
from benchmarks.transformer_footprint import ACCURATE
from tests.archives import zipped
from tests.pretrained import DOWNLOAD, minilm_folder
from tests.support import import_model, succeeded
from tests.tasks.huggingface.checkpoints import read_folder

_BATCH = 32
_WINDOW = 256
_IMPORTS = {"huggingface": "float32", "huggingface_int8": "int8"}

Contenders = dict[str, Callable[[], object]]


class _Peer:
    def __init__(self, folder: Path) -> None:
        self._tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
        self._model = transformers.AutoModel.from_pretrained(folder)

    def pieces(self, text: str) -> int:
        return len(self._tokenizer(text, verbose=False)["input_ids"])

    @torch.inference_mode()
    def run(self, texts: list[str], batch: int) -> None:
        ordered = sorted(texts, key=len)  # so that batches need little padding
        for first in range(0, len(ordered), batch):
            inputs = self._tokenizer(
                ordered[first : first + batch], padding=True, return_tensors="pt"
            )
            self._model(**inputs)


def _in_batches(
    client: httpx.Client, operation: str, model: str, texts: list[str], size: int
) -> None:
    for first in range(0, len(texts), size):
        harness.call(client, operation, texts[first : first + size], model=model)


def _contenders(client: httpx.Client, peer: _Peer, texts: list[str], batch: int) -> Contenders:
    routes = {model: (operation, model) for operation, model in ACCURATE.items()}
    routes |= {f"The checkpoint, imported in {name}": ("embed", name) for name in _IMPORTS.values()}
    return {"transformers, in process": partial(peer.run, texts, batch)} | {
        title: partial(_in_batches, client, *route, texts, batch) for title, route in routes.items()
    }


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    if (folder := minilm_folder()) is None:
        raise SystemExit(DOWNLOAD)
    torch.set_num_threads(1)
    peer, short = _Peer(folder), sentences(data)[: 8 * _BATCH]
    reviews = [row.text for row in read_split(data, "imdb")[::50]]
    reviews = [text for text in reviews if peer.pieces(text) <= _WINDOW][: 2 * _BATCH]
    work = {
        "Sentences, one a call": (short[: 4 * _BATCH], 1),
        f"Sentences, {_BATCH} a call": (short, _BATCH),
        f"Reviews, {_BATCH} a call": (reviews, _BATCH),
    }
    cells: dict[str, list[str]] = {}
    with harness.one_core(), harness.server() as server:
        client = server.client
        for file_format, name in _IMPORTS.items():
            succeeded(client, import_model(client, name, zipped(read_folder(folder)), file_format))
        for texts, batch in work.values():
            seconds = harness.best_seconds(_contenders(client, peer, texts, batch))
            pieces, baseline = sum(map(peer.pieces, texts)), next(iter(seconds.values()))
            for system, spent in seconds.items():
                cell = f"{pieces / spent:,.0f} ({baseline / spent:.1f}×)"
                cells.setdefault(system, []).append(cell)
    harness.record(
        "Transformers: speed",
        "Word pieces a second on one core, which the client shares; the best of three rounds. "
        f"transformers {transformers.__version__} runs all-MiniLM-L6-v2, from which "
        "`en-transformer` was trained, in float32 on texts sorted by length, with no task's head. "
        "Ours do their whole task through HTTP. Sentences are OANC's, of 15 to 25 words, and "
        f"reviews are IMDB's, of up to {_WINDOW} pieces.",
        ["System", *work],
        [[system, *own] for system, own in cells.items()],
    )


if __name__ == "__main__":
    main()
