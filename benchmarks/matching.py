"""The speed of /v1/match's word lists and patterns, beside spaCy's matchers."""

import random
import time
from functools import partial

import spacy
from spacy.matcher import Matcher as TokenMatcher
from spacy.matcher import PhraseMatcher

from benchmarks.harness import arguments, best_seconds, one_core, record
from syntagma.bundled import load_bundled
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.matching.cascade import Cascade
from syntagma.tasks.matching.definition import MatchRule
from syntagma.tasks.matching.matcher import Matcher
from syntagma.tasks.matching.rules import Rules

_ENTRIES = 100_000
_TOKENS = [{"IS_TITLE": True, "OP": "+"}, {"LOWER": {"IN": ["of", "for"]}}, {"IS_TITLE": True}]
_AMBIGUOUS = [{"LOWER": "a", "OP": "*"}, {"LOWER": "a", "OP": "*"}, {"LOWER": "b"}]


def _ours(**rule: object) -> Matcher:
    cascade = Cascade(Rules([MatchRule(label="x", **rule)], "patterns"))
    return Matcher(cascade, (), {"tokenizer": load_bundled("en-tokenizer")})


def _run(matcher: Matcher, texts: list[str]) -> int:
    return sum(1 for found in matcher.find(matcher.segment(texts)) for _ in found.matches)


def main() -> None:
    data = arguments(__doc__).parse_args().data
    sentences = read_corpus(data / "text/oanc/test.txt.gz", DatasetKind.TEXT).rows[:5000]
    texts = [" ".join(sentences[first : first + 10]) for first in range(0, len(sentences), 10)]
    words = sorted({word.lower() for text in texts for word in text.split() if word.isalpha()})
    rng = random.Random(0)
    entries = [" ".join(rng.choices(words, k=rng.randint(2, 3))) for _ in range(_ENTRIES - 500)]
    entries += rng.sample(words, 500)
    nlp = spacy.blank("en")

    def their_list() -> PhraseMatcher:
        matcher = PhraseMatcher(nlp.vocab, attr="LOWER")
        matcher.add("x", list(nlp.tokenizer.pipe(entries)))
        return matcher

    def their_tokens(pattern: list[dict]) -> TokenMatcher:
        matcher = TokenMatcher(nlp.vocab)
        matcher.add("x", [pattern], greedy="LONGEST")
        return matcher

    def searching(ours: Matcher, theirs: TokenMatcher, own: list[str]) -> tuple:
        return partial(_run, ours, own), lambda: [theirs(doc) for doc in nlp.tokenizer.pipe(own)]

    size = f"{sum(len(text.split()) for text in texts):,} words"
    ambiguous = _ours(pattern=_AMBIGUOUS), their_tokens(_AMBIGUOUS)
    cases = {
        f"Load a list of {_ENTRIES:,} phrases": (partial(_ours, words=entries), their_list),
        f"Find that list in {size}": searching(_ours(words=entries), their_list(), texts),
        f"Find a pattern in {size}": searching(
            _ours(pattern=_TOKENS), their_tokens(_TOKENS), texts
        ),
        **{
            f"`a* a* b` on {count:,} `a`s": searching(*ambiguous, ["a " * count])
            for count in (100, 400)
        },
    }
    rows = []
    with one_core():
        for name, (ours, theirs) in cases.items():
            took = best_seconds({"ours": ours, "spaCy": theirs}, 2, time.process_time)
            ratio = took["spaCy"] / took["ours"]
            rows.append([name, f"{took['ours']:.3f}", f"{took['spaCy']:.3f}", f"{ratio:.1f}x"])
    record(
        "Matching: speed",
        "Seconds of one core, in process and with tokenizing, beside spaCy's `PhraseMatcher` and "
        "`Matcher`. The text is from OANC.",
        ["Work", "Syntagma", "spaCy", "Our speed"],
        rows,
    )


if __name__ == "__main__":
    main()
