"""Language identification beside py3langid, and how often and how dearly a model warns."""

import pkgutil
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import py3langid
import spacy.lang

import syntagma
from benchmarks import harness
from syntagma.bundled import load_bundled
from syntagma.core.corpus import DatasetKind
from syntagma.core.language import foreign_languages
from syntagma.formats.reader import read_corpus
from syntagma.tasks.language.declaring import BUNDLED_IDENTIFIER

ByLanguage = Mapping[str, Sequence[str]]

_FEWEST_WORDS = 5


def _examples(languages: Sequence[str]) -> ByLanguage:
    """The example sentences that spaCy ships for each language."""
    found = {}
    for package in pkgutil.iter_modules(spacy.lang.__path__):
        code, module = {"nb": "no"}.get(package.name, package.name), f"spacy.lang.{package.name}"
        if code in languages and find_spec(f"{module}.examples"):
            found[code] = import_module(f"{module}.examples").sentences
    return found


def _accuracy(identify: Callable[[list[str]], list[str | None]], texts: ByLanguage) -> str:
    shares = [identify(list(own)).count(code) / len(own) for code, own in texts.items()]
    return f"{100 * np.mean(shares):.1f}"


def _identification(examples: ByLanguage, tweets: list[str], languages: Sequence[str]) -> None:
    py3langid.set_languages(languages)
    systems: dict[str, Callable[[list[str]], list[str | None]]] = {
        BUNDLED_IDENTIFIER: lambda texts: [own["language"] for own in syntagma.language(texts)],
        "py3langid": lambda texts: [py3langid.classify(text)[0] for text in texts],
    }
    openings = {
        code: [" ".join(text.split()[:2])[:20] for text in own] for code, own in examples.items()
    }
    runs = {name: partial(run, tweets[:3000]) for name, run in systems.items()}
    seconds = harness.best_seconds(runs, clock=time.process_time)
    harness.record(
        "Language identification",
        f"Accuracy on the {sum(map(len, examples.values()))} example sentences that spaCy ships "
        f"for {len(examples)} of our languages, averaged over languages, and on the test tweets of "
        "TweetEval, taken to be English. py3langid chooses among the same languages. Speed is on "
        "tweets, in process.",
        [
            "System",
            "Sentences",
            "Their first two words",
            "English tweets",
            "Speed against py3langid",
        ],
        [
            [
                name,
                *(_accuracy(run, texts) for texts in (examples, openings, {"en": tweets})),
                f"{seconds['py3langid'] / seconds[name]:.1f}×",
            ]
            for name, run in systems.items()
        ],
    )


def _warnings(data: Path, examples: ByLanguage, tweets: list[str]) -> None:
    def sentences(treebank: str) -> list[str]:
        path = data / f"treebanks/{treebank}/test.conllu.gz"
        return list(read_corpus(path, DatasetKind.TREEBANK).texts())

    french = [text for text in sentences("fr_sequoia") if len(text.split()) >= _FEWEST_WORDS]
    sets = {
        "English: TweetEval test": tweets,
        "English: EWT test": sentences("en_ewt"),
        "French: Sequoia test, five words or more": french,
        "spaCy's examples in other languages": [
            text for code, own in examples.items() if code != "en" for text in own
        ],
    }
    model, rows = load_bundled("en-sentiment"), []
    for name, texts in sets.items():
        results = syntagma.sentiment(texts)
        warned = sum(any("seems to be in" in x for x in own["warnings"]) for own in results)
        runs = {
            "check": partial(foreign_languages, model, texts),
            "all": partial(syntagma.sentiment, texts),
        }
        seconds = harness.best_seconds(runs, clock=time.process_time)
        cost = seconds["check"] / seconds["all"]
        rows.append([name, f"{len(texts):,}", f"{warned / len(texts):.2%}", f"{cost:.0%}"])
    harness.record(
        "Language warnings",
        "How often en-sentiment warns of another language, and the check's share of the processor "
        "time of `syntagma.sentiment`. A few of the tweets really are in other languages.",
        ["Texts", "Count", "Warned", "Share of the time"],
        rows,
    )


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    tweets = [row["text"] for row in harness.json_rows(data / "sentiment/tweets/test.jsonl.gz")]
    languages = load_bundled(BUNDLED_IDENTIFIER).languages
    examples = _examples(languages)
    _identification(examples, tweets, languages)
    _warnings(data, examples, tweets)


if __name__ == "__main__":
    main()
