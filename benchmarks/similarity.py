"""How well /v1/similarity agrees with people, on the STS benchmark."""

from pathlib import Path

import httpx
from scipy.stats import spearmanr

from benchmarks import harness
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus


def sts_spearman(client: httpx.Client, data: Path, split: str, model: str = "en-encoder") -> float:
    rows = read_corpus(data / f"similarity/stsb/{split}.jsonl.gz", DatasetKind.PAIRS).rows
    pairs = [{"a": row.a, "b": row.b} for row in rows]
    results = harness.call(client, "similarity", pairs, field="pairs", model=model)
    scores = [result["score"] for result in results]
    return 100 * spearmanr(scores, [row.score for row in rows]).statistic


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    with harness.server() as server:
        scores = [f"{sts_spearman(server.client, data, split):.1f}" for split in ("dev", "test")]
    harness.record(
        "Similarity",
        "Spearman correlation × 100 between `/v1/similarity` and the STS benchmark's ratings.",
        ["Model", "Dev", "Test"],
        [["en-encoder", *scores]],
    )


if __name__ == "__main__":
    main()
