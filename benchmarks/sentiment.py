"""The sentiment models through HTTP, beside VADER: quality, behaviour and explanations."""

from collections.abc import Callable, Mapping, Sequence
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
MODELS = ("en-sentiment", "en-sentiment-accurate")

_THREE_WAY = ("tweets", "dynasent")
_EXPLAINED = 500
_VADER_THRESHOLD = 0.05  # its authors' bound on neutral

Systems = Mapping[str, Callable[..., Results]]


def read_split(data: Path, corpus: str, split: str = "test") -> list[LabelledText]:
    paths = sorted((data / "sentiment" / corpus).glob(f"*{split}.jsonl.gz"))
    rows = [row for path in paths for row in read_corpus(path, DatasetKind.LABELLED).rows]
    return [row for row in rows if corpus in _THREE_WAY or row.labels != ("neutral",)]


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
    return _score(rows, analyze([row.text for row in rows]))


def _score(rows: Sequence[LabelledText], results: Results) -> str:
    """Macro recall if any row is neutral; otherwise how often the polarity has the right sign."""
    gold = np.array([row.labels[0] for row in rows])
    if "neutral" in gold:
        correct = _correct(rows, results)
        return f"{100 * np.mean([correct[gold == label].mean() for label in set(gold)]):.1f}"
    is_positive = np.array([result["polarity"] > 0 for result in results])
    return f"{100 * (is_positive == (gold == 'positive')).mean():.1f}"


def _correct(rows: Sequence[LabelledText], results: Results) -> np.ndarray:
    return np.array([(own["label"],) == row.labels for own, row in zip(results, rows, strict=True)])


def _accuracy(rows: Sequence[LabelledText], results: Results) -> str:
    return f"{100 * _correct(rows, results).mean():.1f}"


def _calibration(rows: Sequence[LabelledText], results: Results) -> str:
    if "scores" not in results[0]:
        return "no scores"
    confidence = np.array([result["scores"][result["label"]] for result in results])
    return f"{calibration_error(confidence, _correct(rows, results)):.3f}"


def _quality(data: Path, systems: Systems) -> None:
    blind = read_corpus(harness.BLIND_SETS / "sentiment.jsonl", DatasetKind.LABELLED).rows
    recall = {"macro recall": _score, "calibration error": _calibration}
    test_sets = [
        ("Blind set", blind, {"accuracy": _accuracy, "calibration error": _calibration}),
        ("DynaSent", read_split(data, "dynasent"), recall),
        ("Tweets", read_split(data, "tweets"), recall),
        ("Tweets dev", read_split(data, "tweets", "dev"), {"calibration error": _calibration}),
        ("SST-2", read_split(data, "sst"), {"accuracy": _score}),
        ("Amazon", read_split(data, "amazon"), {"accuracy": _score}),
        ("IMDB", read_split(data, "imdb"), {"accuracy": _score}),
    ]
    table = []
    for name, rows, measures in test_sets:
        results = [analyze([row.text for row in rows]) for analyze in systems.values()]
        for title, measure in measures.items():
            figures = [measure(rows, own) for own in results]
            table.append([f"{name} {title}", f"{len(rows):,}", *figures])
            print(*table[-1], flush=True)  # the whole table takes over twenty minutes
    harness.record(
        "Sentiment: quality",
        "Full test sets, through HTTP, with no options. On SST-2, IMDB and Amazon, accuracy is on "
        "texts that are not neutral: is `positive` scored above `negative`? On the model-labelled "
        "[blind set](../benchmarks/blind/README.md) of everyday texts, the returned label must be "
        "the right one of three. Calibration error is the expected error of the returned label's "
        "score, in ten bins. Half of tweets dev is among the texts that calibrated the accurate "
        "model.",
        ["Measure", "Texts", *systems],
        table,
    )


def _behaviour(systems: Systems) -> None:
    table = []
    for category, cases in suite().items():
        rates = (1 - len(failures(cases, system)) / len(cases) for system in systems.values())
        table.append([category, len(cases), *(f"{rate:.1%}" for rate in rates)])
    harness.record(
        "Sentiment: behaviour",
        "Cases passed, from the model-labelled templates in benchmarks/sentiment_templates.py. "
        "Their word lists share nothing with the templates used in training, but the suite is not "
        "blind: its failures guided those templates, so expect lower rates on other wording. "
        "An intensifier must "
        "leave the label right and the polarity no weaker. In the last four rows, four variants "
        "of a text must get one label.",
        ["Category", "Cases", *systems],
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
        "The first span of `en-sentiment`'s `evidence` is cut from a random sample of test texts, "
        "and each is sent again. A text with no evidence counts as a failure.",
        ["Corpus", "Texts", "The label's score fell", "Mean fall"],
        table,
    )


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    with harness.server(request_max_seconds=3600) as server:
        analyze = partial(harness.call, server.client, "sentiment")
        systems = {model: partial(analyze, model=model) for model in MODELS} | {"VADER": vader}
        _quality(data, systems)
        _behaviour(systems)
        _faithfulness(data, analyze)


if __name__ == "__main__":
    main()
