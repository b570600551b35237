"""The option `aspects` of /v1/sentiment on SemEval-2014, beside the label of the whole text."""

from statistics import fmean
from typing import Any, NamedTuple

import httpx

from benchmarks import harness
from tests.support import results

MODEL = "en-sentiment-accurate"
LABELS = ("negative", "neutral", "positive")


class _Judged(NamedTuple):
    gold: str
    given: str | None  # None if the aspect is reported as not mentioned
    of_the_text: str


def _judge(client: httpx.Client, row: dict[str, Any]) -> list[_Judged]:
    gold = [aspect for aspect in row["aspects"] if aspect["label"] in LABELS]
    if not gold:
        return []
    names = list(dict.fromkeys(aspect["text"] for aspect in gold))
    (result,) = results(client, "sentiment", texts=[row["text"]], aspects=names, model=MODEL)
    given = {name: own["label"] for name, own in zip(names, result["aspects"], strict=True)}
    return [_Judged(own["label"], given[own["text"]], result["label"]) for own in gold]


def _scores(judged: list[_Judged]) -> list[str]:
    recalls = (fmean(own.given == label for own in judged if own.gold == label) for label in LABELS)
    shares = [
        fmean(own.given == own.gold for own in judged),
        fmean(recalls),
        fmean(own.of_the_text == own.gold for own in judged),
    ]
    return [f"{len(judged):,}", *(f"{100 * share:.1f}" for share in shares)]


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "sentiment/absa14"
    table = []
    with harness.server() as server:
        for domain in ("restaurants", "laptops"):
            rows = harness.json_rows(folder / f"{domain}-test.jsonl.gz")
            judged = [own for row in rows for own in _judge(server.client, row)]
            table.append([domain.title(), *_scores(judged)])
    harness.record(
        "Sentiment: aspects",
        f"`{MODEL}` on the test sets of SemEval-2014, through HTTP, given each aspect's text and "
        "not its place. As is usual, aspects labelled `conflict` are left out. An aspect that is "
        "reported as not mentioned counts as wrong.",
        ["Test set", "Aspects", "Accuracy", "Macro recall", "Accuracy of the whole text's label"],
        table,
    )


if __name__ == "__main__":
    main()
