"""Part-of-speech taggers, trained and evaluated through the API."""

from benchmarks import harness
from tests import support

TAGGERS = {
    "`hmm`": ("hmm", {}),
    "`crf`": ("crf", {}),
    "`crf` with `encoder: en-encoder`": ("crf", {"encoder": "en-encoder"}),
}


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "treebanks" / "en_ewt"
    rows = []
    with harness.server() as server:
        client = server.client
        train, test = (
            support.upload(client, "treebank", (folder / name).read_bytes(), name)
            for name in ("train.conllu.gz", "test.conllu.gz")
        )
        for title, (algorithm, params) in TAGGERS.items():
            row = [title]
            for column in ("upos", "xpos"):
                model = support.train(
                    client, column, "tagger", algorithm, train, column=column, **params
                )
                accuracy = support.evaluate(client, model, test)["metrics"]["accuracy"]
                row.append(f"{100 * accuracy:.2f}")
            rows.append(row)
    harness.record(
        "Tagging: accuracy",
        "Trained on UD English EWT train, and scored on the gold words of its test set.",
        ["Tagger", "UPOS", "XPOS"],
        rows,
    )


if __name__ == "__main__":
    main()
