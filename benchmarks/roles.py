"""en-roles on the test set of EWT, evaluated through the API from raw paragraphs."""

import gzip
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from benchmarks import harness
from tests import support

Row = dict[str, Any]

_SHOWN_ROLES = ("ARG0", "ARG1", "ARG2", "ARGM-TMP", "ARGM-LOC")


def paragraphs(data: Path, split: str) -> Iterator[Row]:
    """A row for each paragraph of the treebank, so that the model finds the sentences too."""
    treebank = gzip.decompress((data / f"treebanks/en_ewt/{split}.conllu.gz").read_bytes())
    numbers, number = {}, 0
    for block in treebank.decode().strip().split("\n\n"):
        number += bool(re.search(r"(?m)^# new(par|doc)", block))
        numbers[re.findall(r"# sent_id = (\S+)", block)[0]] = number
    rows = harness.json_rows(data / f"roles/ewt/{split}.jsonl.gz")
    for _, own in groupby(rows, lambda row: numbers[row["sent_id"]]):
        yield _joined(list(own))


def _joined(rows: Sequence[Row]) -> Row:
    tokens: list[str] = []
    predicates = []
    for row in rows:
        for found in row["predicates"]:
            arguments = [_shifted(own, len(tokens)) for own in found["arguments"]]
            predicates.append({**_shifted(found, len(tokens)), "arguments": arguments})
        tokens += row["tokens"]
    return {
        "text": " ".join(row["text"] for row in rows),
        "tokens": tokens,
        "predicates": predicates,
    }


def _shifted(span: Row, tokens: int) -> Row:
    return {**span, "start": span["start"] + tokens, "end": span["end"] + tokens}


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    sentences = harness.json_rows(data / "roles/ewt/test.jsonl.gz")
    inputs = {
        "Raw paragraphs": list(paragraphs(data, "test")),
        "Gold words": [{name: row[name] for name in ("tokens", "predicates")} for row in sentences],
    }
    table = []
    with harness.server() as server:
        for title, rows in inputs.items():
            dataset = support.upload(server.client, "roles", rows)
            metrics = support.evaluate(server.client, "en-roles", dataset)["metrics"]
            scores = [metrics[name] for name in ("f1", "precision", "recall")]
            scores += [metrics["per_label"][role]["f1"] for role in _SHOWN_ROLES]
            scores += [metrics["predicate_f1"], metrics["roleset_f1"]]
            table.append([title, *(f"{100 * score:.1f}" for score in scores)])
    harness.record(
        "Roles: accuracy",
        "en-roles on the test set of PropBank's English Web Treebank. The model finds the "
        "predicates itself. An argument is right if its predicate, its exact span and its role "
        "are, and the predicate does not count as an argument. Each further column is an F1.",
        ["Input", "Argument F1", "Precision", "Recall", *_SHOWN_ROLES, "Predicates", "Rolesets"],
        table,
    )


if __name__ == "__main__":
    main()
