"""/v1/values beside dateparser's search: accuracy on times, speed, and growth with length."""

import re
import time
import tracemalloc
from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import httpx
from dateparser.search import search_dates

import syntagma
from benchmarks import harness
from syntagma.core.corpus import Corpus
from syntagma.tasks.values.evaluation import VALUE_EVALUATOR
from syntagma.tasks.values.extractor import Extraction, Value, ValueExtractor, ValueType
from syntagma.tasks.values.options import parse_reference
from syntagma.tasks.values.rows import VALUES, ValuesRow

_NARRATIVE = Path(__file__).with_name("narrative_times.txt")
_MARKED = re.compile(r"\[([^|\]]+)\|([^\]]+)\]")
_HOSTILE = ("7", "1 ", "one ", "a@", "a.", "1-")
_NO_REFERENCE = datetime(2000, 1, 1)  # dateparser would otherwise read the clock


class _Library(ValueExtractor):
    def extract(self, text: str, reference: date | None = None, *_: object) -> Extraction:
        when = reference and reference.isoformat()
        (result,) = syntagma.values([text], reference_time=when)
        fields = ("start", "end", "type", "value", "unit")
        return Extraction([Value(*map(own.get, fields)) for own in result["values"]], [])


class _Dateparser(ValueExtractor):
    """It gives instants, so each is cut to the precision of the label that it overlaps."""

    def __init__(self, rows: Sequence[ValuesRow]) -> None:
        self._labels = {row.text: row.labelled for row in rows}

    def extract(self, text: str, reference: date | None = None, *_: object) -> Extraction:
        values, end = [], 0
        for words, instant in _search(text, reference):
            if (start := text.find(words, end)) >= 0:
                end = start + len(words)
                labels = [own for own in self._labels[text] if own.start < end and start < own.end]
                wanted = labels[0].value if labels else ""
                week = "{}-W{:02}".format(*instant.isocalendar())
                value = week if "-W" in wanted else instant.isoformat()[: max(len(wanted), 4)]
                values.append(Value(start, end, ValueType.DATE, value))
        return Extraction(values, [])


def _search(text: str, reference: date | None) -> list[tuple[str, datetime]]:
    base = datetime.fromisoformat(reference.isoformat()) if reference else _NO_REFERENCE
    return search_dates(text, languages=["en"], settings={"RELATIVE_BASE": base}) or []


def _narrative_row(line: str) -> ValuesRow:
    reference, marked = line.split("\t")
    text, *pieces = _MARKED.split(marked)
    times = []
    for words, value, after in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        # The passages are labelled with values only, and the scores here ignore the type.
        times.append({"start": len(text), "end": len(text + words), "type": "date", "value": value})
        text += words + after
    return ValuesRow(text=text, times=times, dct=None if reference == "-" else reference)


def _rows(data: Path, name: str) -> list[ValuesRow]:
    return [ValuesRow(**row) for row in harness.json_rows(data / "times" / f"{name}.jsonl.gz")]


def _accuracy(data: Path) -> None:
    lines = _NARRATIVE.read_text("utf-8").splitlines()
    sets = {
        "TempEval-3 test": _rows(data, "tempeval3/test"),
        "Narrative": [_narrative_row(line) for line in lines if not line.startswith("#")],
        "Tweets test": _rows(data, "tweets/test"),
    }
    table = []
    for name, rows in sets.items():
        for system, model in (("en-values", _Library()), ("dateparser", _Dateparser(rows))):
            metrics = VALUE_EVALUATOR.run(model, Corpus(VALUES, rows)).metrics
            keys = ("span_precision", "span_recall", "span_f1", "exact_span_f1", "value_f1")
            table.append(
                [name, metrics["support"], system, *(f"{100 * metrics[k]:.1f}" for k in keys)]
            )
    harness.record(
        "Values: dates and times",
        "From raw text through the library, with each document's date as `reference_time`. As in "
        "TempEval-3, a span counts if it overlaps a label, and its value must then be the same "
        "string. dateparser's `search_dates` gives instants, which are cut to each label's "
        "precision in its favour; it finds no durations or sets. The narrative passages are "
        "model-written and model-labelled. Many tweet labels use forms of their own, such as "
        "`2014-XX-XX` for a year, which count as wrong here.",
        ["Set", "Times", "System", "Precision", "Recall", "Span F1", "Exact span F1", "Value F1"],
        table,
    )


def _speed(client: httpx.Client, data: Path) -> None:
    table = []
    for name, rows in (
        ("News articles", _rows(data, "tempeval3/dev")),
        ("Tweets", _rows(data, "tweets/train")[:200]),
    ):
        texts, when = [row.text for row in rows], rows[0].dct
        seconds = harness.best_seconds(
            {
                "library": partial(syntagma.values, texts, reference_time=when),
                "http": partial(harness.call, client, "values", texts, reference_time=when),
                "peer": lambda t=texts, w=when: [_search(own, parse_reference(w)) for own in t],
            }
        )
        words = sum(len(text.split()) for text in texts)
        ratios = (f"{seconds['peer'] / seconds[own]:.1f}×" for own in ("library", "http"))
        table.append([name, *(f"{words / own:,.0f}" for own in seconds.values()), *ratios])
    harness.record(
        "Values: speed",
        "Words a second on one core, as the best of three rounds. en-values finds all twelve types "
        "of value. dateparser finds only dates, and is told that the language is English.",
        ["Text", "Library", "HTTP", "dateparser", "Library ÷ dateparser", "HTTP ÷ dateparser"],
        table,
    )


def _peak_bytes(run: Callable[[], object]) -> int:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _growth(data: Path, characters: int) -> None:
    words = " ".join(row.text for row in _rows(data, "tempeval3/train")).split()
    pairs = {"News, 5,000 and 50,000 words": [" ".join(words[:size]) for size in (5000, 50_000)]}
    for piece in _HOSTILE:
        sizes = (characters // 10, characters)
        pairs[f"`{piece}` repeated"] = ["".join(islice(cycle(piece), size)) for size in sizes]
    table = []
    for name, texts in pairs.items():
        short, long = (
            partial(syntagma.values, [own], reference_time="2025-03-12") for own in texts
        )
        seconds = harness.best_seconds({"short": short, "long": long}, 1, time.process_time)
        memory = f"{_peak_bytes(long) / _peak_bytes(short):.1f}×" if name[0] != "`" else ""
        growth = f"{seconds['long'] / seconds['short']:.1f}×"
        table.append([name, f"{seconds['long']:.2f}", growth, memory])
    harness.record(
        "Values: long and hostile text",
        "One text through the library, and then one ten times as long, so linear growth is 10×. "
        f"The longer of each repeated text has {characters:,} characters.",
        ["Text", "Seconds for the longer", "Growth in time", "Growth in peak memory"],
        table,
    )


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--only", choices=("accuracy", "speed", "growth"))
    parser.add_argument("--characters", type=int, default=1_000_000, help="of each hostile text")
    arguments = parser.parse_args()
    with harness.one_core():
        if arguments.only in (None, "accuracy"):
            _accuracy(arguments.data)
        if arguments.only in (None, "speed"):
            with harness.server() as server:
                _speed(server.client, arguments.data)
        if arguments.only in (None, "growth"):
            syntagma.values(["It loads on 3 May."])
            _growth(arguments.data, arguments.characters)


if __name__ == "__main__":
    main()
