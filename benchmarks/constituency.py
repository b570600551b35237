"""Bracket F1 on GUM: en-constituency, and what each annotation adds to `pcfg`."""

from benchmarks.harness import arguments, record, server
from tests.support import evaluate, train, upload

_PLAIN = {"ancestors": 0, "siblings": None, "tag_parents": False, "word_classes": False}
_ADDITIONS = {
    "the treebank's rules as they are": {},
    "+ unknown-word classes": {"word_classes": True},
    "+ Markovisation, one sibling": {"siblings": 1},
    "+ parent annotation": {"ancestors": 1},
    "+ parents on tags (the default)": {"tag_parents": True},
}


def main() -> None:
    folder = arguments(__doc__).parse_args().data / "treebanks/en_gum"
    with server() as running:
        client = running.client
        trees, test = (
            upload(client, "trees", (folder / f"{s}.ptb.gz").read_bytes())
            for s in ("train", "test")
        )
        models, params = {"en-constituency": "en-constituency"}, _PLAIN
        for name, addition in _ADDITIONS.items():
            params = params | addition
            models[f"`pcfg`, {name}"] = train(
                client, "gum", "constituency_parser", "pcfg", trees, **params
            )
        scores = {name: evaluate(client, model, test)["metrics"] for name, model in models.items()}
    shown = ("precision", "recall", "f1", "tag_accuracy")
    record(
        "Constituency: quality",
        "GUM test from gold words with predicted tags, through the API. Labelled brackets by "
        "EVALB's conventions, at every sentence length.",
        ["Model", "Precision", "Recall", "F1", "Tags"],
        [[name, *(f"{100 * each[key]:.1f}" for key in shown)] for name, each in scores.items()],
    )


if __name__ == "__main__":
    main()
