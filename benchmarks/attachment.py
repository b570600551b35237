"""Prepositional phrase attachment on the Ratnaparkhi, Reynar and Roukos data."""

import gzip
import io
import tarfile
from pathlib import Path

from benchmarks.harness import arguments, record, server
from tests.support import evaluate, import_model, succeeded, train, upload


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--wordnet", type=Path, default="/usr/share/wordnet")
    chosen = parser.parse_args()
    wordnet = io.BytesIO()
    with tarfile.open(fileobj=wordnet, mode="w") as archive:
        archive.add(chosen.wordnet, "wordnet")
    folder = chosen.data / "attachment/rrr"
    labelled, test = (
        gzip.decompress((folder / f"{s}.txt.gz").read_bytes()).decode() for s in ("train", "test")
    )
    unlabelled = "\n".join(" ".join(line.split()[1:5]) for line in labelled.splitlines())

    rows = []
    with server() as running:
        client = running.client
        succeeded(client, import_model(client, "wordnet", wordnet.getvalue(), "wordnet"))
        test_set = upload(client, "text", test, "test.txt")
        for algorithm, text in [
            ("collins_brooks", labelled),
            ("hindle_rooth", labelled),
            ("hindle_rooth", unlabelled),
            ("clark_weir", labelled),
        ]:
            model = train(
                client, "pp", "attachment", algorithm, upload(client, "text", text, "a.txt")
            )
            scores = evaluate(client, model, test_set)["metrics"]
            labels = "yes" if text is labelled else "no"
            rows.append(
                [f"`{algorithm}`", labels, scores["correct"], f"{100 * scores['accuracy']:.2f}"]
            )
    record(
        "Attachment",
        "Trained on the 20,801 standard cases and scored on the 3,097 test cases, through the API.",
        ["Algorithm", "Labels used", "Correct", "Accuracy"],
        rows,
    )


if __name__ == "__main__":
    main()
