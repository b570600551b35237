"""The speed of en-sentiment beside VADER's, in process, on one core."""

import time
from collections.abc import Sequence

from vaderSentiment.vaderSentiment import SentimentIntensityAnalyzer

from benchmarks import harness
from benchmarks.sentiment import read_split
from syntagma.bundled import load_bundled

_ROUNDS = 3
_REVIEWS = 1500


def _rates(texts: Sequence[str], batch: int) -> list[float]:
    """Texts a second. Each round has texts of its own, so that no cache has met them."""
    model, vader = load_bundled("en-sentiment"), SentimentIntensityAnalyzer()
    model.scores(["This loads the compiled code."])
    size = len(texts) // _ROUNDS
    rounds = [texts[number::_ROUNDS][:size] for number in range(_ROUNDS)]
    our_rounds, their_rounds = iter(rounds), iter(rounds)

    def ours() -> None:
        part = next(our_rounds)
        for first in range(0, size, batch):
            model.scores(part[first : first + batch])

    def theirs() -> None:
        for text in next(their_rounds):
            vader.polarity_scores(text)

    seconds = harness.best_seconds({"ours": ours, "VADER": theirs}, _ROUNDS, time.process_time)
    return [size / spent for spent in seconds.values()]


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    tweets = [row.text for row in read_split(data, "tweets")]
    reviews = [row.text for row in read_split(data, "imdb")]
    work = {
        "Tweets, 1,000 a call": (tweets, 1000),
        "Tweets, one a call": ([row.text for row in read_split(data, "tweets", "dev")], 1),
        "IMDB reviews, 100 a call": (reviews[:: len(reviews) // _REVIEWS], 100),
    }
    table = []
    with harness.one_core():
        for name, (texts, batch) in work.items():
            ours, theirs = _rates(texts, batch)
            table.append([name, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.2f}"])
    harness.record(
        "Sentiment: speed",
        "Texts a second of CPU time, from raw text to scores, in process on one core. The "
        "best of three rounds, each on texts that the model has not met.",
        ["Work", "en-sentiment", "VADER", "Ratio"],
        table,
    )


if __name__ == "__main__":
    main()
