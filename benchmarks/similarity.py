"""How well /v1/similarity agrees with people, on the STS benchmark."""

from pathlib import Path

import httpx
from scipy.stats import spearmanr

from benchmarks import harness
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus

ENCODERS = ("en-encoder", "en-encoder-accurate")


def sts_spearman(client: httpx.Client, data: Path, split: str, model: str = "en-encoder") -> float:
    rows = read_corpus(data / f"similarity/stsb/{split}.jsonl.gz", DatasetKind.PAIRS).rows
    pairs = [{"a": row.a, "b": row.b} for row in rows]
    results = harness.call(client, "similarity", pairs, field="pairs", model=model)
    scores = [result["score"] for result in results]
    return 100 * spearmanr(scores, [row.score for row in rows]).statistic


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    rows = []
    with harness.server(request_max_seconds=3600) as server:
        for model in ENCODERS:
            scores = [sts_spearman(server.client, data, split, model) for split in ("dev", "test")]
            rows.append([model, *(f"{score:.1f}" for score in scores)])
    harness.record(
        "Similarity",
        "Spearman correlation × 100 between `/v1/similarity` and the STS benchmark's ratings.",
        ["Model", "Dev", "Test"],
        rows,
    )


if __name__ == "__main__":
    main()
