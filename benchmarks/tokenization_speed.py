"""The speed of en-tokenizer beside spaCy's and BlingFire's, in process, on one core."""

import gzip
import time
from collections.abc import Callable, Sequence
from functools import partial

import blingfire
import spacy

from benchmarks import harness
from syntagma.bundled import load_bundled

_SINGLE_CALLS = 2000

Split = Callable[[Sequence[str]], object]


def _contenders() -> dict[str, Split]:
    """Each ends with the strings of the words, and with the sentences that they fall into."""
    tokenizer, pipeline = load_bundled("en-tokenizer"), spacy.blank("en")
    pipeline.add_pipe("sentencizer")

    def ours(texts: Sequence[str]) -> object:
        return [(found.words(), found.sentences()) for found in tokenizer.segment(texts)]

    def by_spacy(texts: Sequence[str]) -> object:
        return [([word.text for word in doc], list(doc.sents)) for doc in pipeline.pipe(texts)]

    def by_blingfire(texts: Sequence[str]) -> object:
        return [
            (blingfire.text_to_words(text).split(), blingfire.text_to_sentences(text).split("\n"))
            for text in texts
        ]

    def by_spacy_without_strings(texts: Sequence[str]) -> object:
        return list(pipeline.pipe(texts))

    return {
        "en-tokenizer": ours,
        "spaCy": by_spacy,
        "spaCy, `Doc` only": by_spacy_without_strings,
        "BlingFire": by_blingfire,
    }


def _run(split: Split, calls: Sequence[Sequence[str]]) -> None:
    for texts in calls:
        split(texts)


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    with gzip.open(data / "text/oanc/test.txt.gz", "rt", encoding="utf-8") as file:
        documents = [part.splitlines() for part in file.read().split("\n\n")]
    lines = [line for document in documents for line in document]
    work = {
        "Whole documents": [[" ".join(document)] for document in documents],
        "Sentences, 1,000 a call": [lines[at : at + 1000] for at in range(0, len(lines), 1000)],
        "Sentences, one a call": [[line] for line in lines[:_SINGLE_CALLS]],
    }
    contenders = _contenders()
    table = []
    with harness.one_core():
        for name, calls in work.items():
            results = (
                found for texts in calls for found in load_bundled("en-tokenizer").segment(texts)
            )
            tokens = sum(len(found.starts) for found in results)
            runs = {who: partial(_run, split, calls) for who, split in contenders.items()}
            seconds = harness.best_seconds(runs, clock=time.process_time)
            ours, *peers = seconds.values()
            beside = [f"{tokens / spent:,.0f} ({spent / ours:.1f}×)" for spent in peers]
            table.append([name, f"{tokens / ours:,.0f}", *beside])
    harness.record(
        "Tokenization: speed",
        "Tokens a second of CPU time on OANC test, from strings to word strings and sentences, in "
        "process on one core; the best of three rounds. In brackets, how many times as fast "
        "en-tokenizer is. spaCy is its blank English pipeline with the sentencizer, with its "
        "cache of words warm; under `Doc` only, no words or sentences are read out of it.",
        ["Work", *contenders],
        table,
    )


if __name__ == "__main__":
    main()
