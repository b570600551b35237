"""The accuracy of the bundled parsers from raw text, through HTTP, scored by udeval."""

import gzip
import io
from pathlib import Path

import httpx
from udtools import udeval

from benchmarks import harness
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tokenization.treebank_text import paragraphs

COLUMNS = ("Words", "Sentences", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS")


def treebank_path(data: Path, name: str, split: str) -> Path:
    return data / "treebanks" / name / f"{split}.conllu.gz"


def raw_paragraphs(path: Path) -> list[str]:
    rows = read_corpus(path, DatasetKind.TREEBANK).rows
    return [" ".join(row.text for row in paragraph) for paragraph in paragraphs(rows)]


def raw_text_scores(client: httpx.Client, path: Path, **options: str) -> list[str]:
    texts, written = raw_paragraphs(path), ""
    for first in range(0, len(texts), 1000):
        body = {"texts": texts[first : first + 1000], **options}
        written += client.post("/v1/parse/conllu", json=body).raise_for_status().text
    with gzip.open(path, "rt", encoding="utf-8") as file:
        gold = udeval.load_conllu(file, str(path), {})
    scores = udeval.evaluate(gold, udeval.load_conllu(io.StringIO(written), "reply", {}))
    return [f"{100 * scores[column].f1:.2f}" for column in COLUMNS]


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    runs = [
        ("en-parser", "EWT", "chu_liu_edmonds"),
        ("en-parser", "EWT", "eisner"),
        ("en-parser", "GUM", "chu_liu_edmonds"),
        ("en-parser-accurate", "EWT", "chu_liu_edmonds"),
        ("en-parser-accurate", "GUM", "chu_liu_edmonds"),
    ]
    rows = []
    with harness.server(request_max_seconds=3600) as server:
        for model, title, decoder in runs:
            path = treebank_path(data, f"en_{title.lower()}", "test")
            scores = raw_text_scores(server.client, path, model=model, decoder=decoder)
            rows.append([model, title, decoder, *scores])
    harness.record(
        "Parsing: accuracy",
        "The raw paragraphs of each test set, through `/v1/parse/conllu`. "
        "F1 by `udeval`. GUM is its ten genres without a non-commercial clause.",
        ["Model", "Test set", "Decoder", *COLUMNS],
        rows,
    )


if __name__ == "__main__":
    main()
