"""Parsers trained through the API, on English and on French. Takes about ten minutes."""

from benchmarks import harness
from benchmarks.parsing import raw_text_scores, treebank_path
from tests import support

RUNS = (
    ("French Sequoia", "fr_sequoia", "biaffine", {}),
    ("English EWT", "en_ewt", "arc_eager", {}),
    ("English EWT", "en_ewt", "arc_eager", {"beam": 4}),
)


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    rows = []
    with harness.server() as server:
        client = server.client
        for title, name, algorithm, params in RUNS:
            paths = [treebank_path(data, name, split) for split in ("train", "test")]
            train, test = (
                support.upload(client, "treebank", path.read_bytes(), path.name) for path in paths
            )
            model = support.train(client, "trial", "dependency_parser", algorithm, train, **params)
            metrics = support.evaluate(client, model, test)["metrics"]
            words, sentences, *_, las = raw_text_scores(client, paths[1], model=model)
            gold = [f"{100 * metrics[key]:.2f}" for key in ("upos", "uas", "las")]
            changed = ", ".join(f"{key} {value}" for key, value in params.items()) or "default"
            rows.append([title, algorithm, changed, *gold, words, sentences, las])
            print(*rows[-1], flush=True)
    harness.record(
        "Parsing: training on a treebank",
        "Each parser is trained through the API on one treebank, with a tokenizer of its own, and "
        "scored on the test set: on gold words with predicted tags, and on raw text by `udeval`.",
        [
            *("Treebank", "Algorithm", "Parameters"),
            *("Gold words: UPOS", "UAS", "LAS", "Raw text: Words", "Sentences", "LAS"),
        ],
        rows,
    )


if __name__ == "__main__":
    main()
