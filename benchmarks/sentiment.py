"""en-sentiment through HTTP, beside VADER: quality, behaviour and faithfulness of explanations."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from vaderSentiment.vaderSentiment import SentimentIntensityAnalyzer

from benchmarks import harness
from benchmarks.sentiment_templates import Results, failures, suite
from syntagma.core.corpus import DatasetKind, LabelledText
from syntagma.formats.reader import read_corpus
from syntagma.numeric.scores.labels import calibration_error

TEST_SETS = {
    "sst": "SST-2 accuracy",
    "imdb": "IMDB accuracy",
    "amazon": "Amazon accuracy",
    "tweets": "Tweets macro recall",
}
_EXPLAINED = 500
_VADER_THRESHOLD = 0.05  # its authors' bound on neutral


def read_split(data: Path, corpus: str, split: str = "test") -> list[LabelledText]:
    paths = sorted((data / "sentiment" / corpus).glob(f"*{split}.jsonl.gz"))
    rows = [row for path in paths for row in read_corpus(path, DatasetKind.LABELLED).rows]
    return [row for row in rows if corpus == "tweets" or row.labels != ("neutral",)]


def vader(texts: Sequence[str]) -> Results:
    analyzer = SentimentIntensityAnalyzer()
    results = []
    for text in texts:
        compound = analyzer.polarity_scores(text)["compound"]
        side = "positive" if compound > 0 else "negative"
        label = side if abs(compound) >= _VADER_THRESHOLD else "neutral"
        results.append({"label": label, "polarity": compound})
    return results


def score(rows: Sequence[LabelledText], analyze: Callable[[list[str]], Results]) -> str:
    """Macro recall if any row is neutral; otherwise how often the polarity has the right sign."""
    results = analyze([row.text for row in rows])
    gold = np.array([row.labels[0] for row in rows])
    if "neutral" in gold:
        given = np.array([result["label"] for result in results])
        return f"{100 * np.mean([(given[gold == x] == x).mean() for x in set(gold)]):.1f}"
    is_positive = np.array([result["polarity"] > 0 for result in results])
    return f"{100 * (is_positive == (gold == 'positive')).mean():.1f}"


def _quality(data: Path, analyze: Callable[..., Results]) -> None:
    table = []
    for corpus, measure in TEST_SETS.items():
        rows = read_split(data, corpus)
        table.append([measure, f"{len(rows):,}", score(rows, analyze), score(rows, vader)])
    dev = read_split(data, "tweets", "dev")
    results = analyze([row.text for row in dev])
    confidence = np.array([result["scores"][result["label"]] for result in results])
    correct = np.array([(r["label"],) == row.labels for r, row in zip(results, dev, strict=True)])
    error = f"{calibration_error(confidence, correct):.3f}"
    table.append(["Tweets dev, expected calibration error", f"{len(dev):,}", error, "no scores"])
    harness.record(
        "Sentiment: quality",
        "Full test sets, through HTTP, with one model and no options. Accuracy is on texts that "
        "are not neutral: is `positive` scored above `negative`? Calibration is of the returned "
        "label's score, in ten bins.",
        ["Measure", "Texts", "en-sentiment", "VADER"],
        table,
    )


def _behaviour(analyze: Callable[..., Results]) -> None:
    table = []
    for category, cases in suite().items():
        rates = (1 - len(failures(cases, system)) / len(cases) for system in (analyze, vader))
        table.append([category, len(cases), *(f"{rate:.1%}" for rate in rates)])
    harness.record(
        "Sentiment: behaviour",
        "Cases passed, from the model-labelled templates in benchmarks/sentiment_templates.py. "
        "Their word lists share nothing with the templates used in training, but the suite is not "
        "blind: its failures guided those templates, so expect lower rates on other wording. "
        "An intensifier must "
        "leave the label right and the polarity no weaker. In the last four rows, four variants "
        "of a text must get one label.",
        ["Category", "Cases", "en-sentiment", "VADER"],
        table,
    )


def _faithfulness(data: Path, analyze: Callable[..., Results]) -> None:
    table: list[list[Any]] = []
    for corpus in TEST_SETS:
        rows = read_split(data, corpus)
        chosen = np.random.default_rng(0).choice(len(rows), _EXPLAINED, replace=False)
        texts = [rows[index].text for index in chosen]
        results = analyze(texts, explain=True)
        tops = [(result["evidence"] or [{"start": 0, "end": 0}])[0] for result in results]
        after = analyze([x[: t["start"]] + x[t["end"] :] for x, t in zip(texts, tops, strict=True)])
        drops = np.array(
            [
                old["scores"][old["label"]] - new["scores"][old["label"]]
                for old, new in zip(results, after, strict=True)
            ]
        )
        table.append([corpus, len(texts), f"{(drops > 0).mean():.1%}", f"{drops.mean():.3f}"])
    harness.record(
        "Sentiment: explanations",
        "The first span of `evidence` is cut from a random sample of test texts, and each is sent "
        "again. A text with no evidence counts as a failure.",
        ["Corpus", "Texts", "The label's score fell", "Mean fall"],
        table,
    )


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    with harness.server() as server:
        analyze = partial(harness.call, server.client, "sentiment")
        _quality(data, analyze)
        _behaviour(analyze)
        _faithfulness(data, analyze)


if __name__ == "__main__":
    main()
