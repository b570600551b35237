"""en-speller through HTTP beside symspellpy: misspellings put right, and clean text left alone."""

import random
import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import httpx
from symspellpy import SymSpell, Verbosity

from benchmarks.harness import arguments, call, record, server
from models.misspelling import Span, marked_typos, mistype, with_slip
from syntagma.core.corpus import DatasetKind, Pair
from syntagma.formats.reader import read_corpus

MODERN_PROSE = Path(__file__).parent / "texts" / "modern_prose.txt"

_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")


class Fix(NamedTuple):
    span: Span
    suggestions: list[str]
    applied: bool


Speller = Callable[[Sequence[str]], list[list[Fix]]]
Mistyped = Sequence[tuple[str, dict[Span, str]]]


def ours(client: httpx.Client, texts: Sequence[str], **options: object) -> list[list[Fix]]:
    return [
        [Fix((c["start"], c["end"]), c["suggestions"], c["applied"]) for c in each["corrections"]]
        for each in call(client, "spell", texts, **options)
    ]


def symspell() -> Speller:
    peer = SymSpell()
    peer.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)

    @cache
    def suggest(word: str) -> list[str]:
        form = word.lower().replace("’", "'")
        return [] if form in peer.words else [i.term for i in peer.lookup(form, Verbosity.ALL)][:5]

    return lambda texts: [
        [Fix(w.span(), suggest(w[0]), True) for w in _WORD.finditer(text) if suggest(w[0])]
        for text in texts
    ]


def lone_words(speller: Speller, pairs: Sequence[Pair]) -> list[str]:
    found = [fixes[0].suggestions if fixes else [] for fixes in speller([p.a for p in pairs])]
    hits = (sum(p.b in own[:k] for p, own in zip(pairs, found, strict=True)) for k in (1, 5))
    return [f"{count / len(pairs):.1%}" for count in hits]


def harm(speller: Speller, texts: Sequence[str]) -> str:
    fixes = [fix for own in speller(texts) for fix in own]
    words = sum(len(_WORD.findall(text)) for text in texts)
    return f"{sum(fix.applied for fix in fixes) / words:.2%} ({len(fixes) / words:.2%})"


def recall(speller: Speller, rows: Mistyped) -> str:
    found = speller([text for text, _ in rows])
    outcomes = [
        fix.suggestions[0].lower() == intended[fix.span].lower()
        for (_, intended), fixes in zip(rows, found, strict=True)
        for fix in fixes
        if fix.applied and fix.span in intended
    ]
    total = sum(len(intended) for _, intended in rows)
    return f"{outcomes.count(True) / total:.1%} ({outcomes.count(False) / total:.1%})"


def main() -> None:
    data = arguments(__doc__).parse_args().data
    pairs = read_corpus(data / "spelling/test.tsv.gz", DatasetKind.PAIRS).rows
    clean = read_corpus(data / "text/oanc/test.txt.gz", DatasetKind.TEXT).rows
    modern = MODERN_PROSE.read_text("utf-8").splitlines()
    web = read_corpus(data / "treebanks/en_ewt/test.conllu.gz", DatasetKind.TREEBANK).rows
    typos = [(each.text, marked) for each in web if (marked := marked_typos(each))]
    chance = random.Random(1)
    made = (with_slip(each.text, partial(mistype, chance=chance), chance) for each in web)
    slips = list(filter(None, made))

    def in_sentences(speller: Speller, step: int = 1) -> list[str]:
        kept = [harm(speller, texts) for texts in (clean[::step], modern)]
        return [*kept, *(recall(speller, rows) for rows in (typos, slips[::step]))]

    with server(request_max_seconds=900) as running:
        plain, doubting = (partial(ours, running.client, real_words=on) for on in (False, True))
        rows = [
            ["en-speller", *lone_words(plain, pairs), *in_sentences(plain)],
            ["en-speller, `real_words`", "", "", *in_sentences(doubting, 20)],
        ]
    peer = symspell()
    rows.append(["symspellpy", *lone_words(peer, pairs), *in_sentences(peer)])
    record(
        "Spelling",
        f"The first two columns are on {len(pairs):,} misspellings, each sent alone, of words that "
        "the error models never saw. A suggestion counts whether or not it was applied. The next "
        "two give the share of words changed in text that is taken as correct, and in brackets the "
        "share with any suggestion. The texts are the OANC test text "
        "and 2,000 words of model-written chat, recipes and software talk. The "
        "last two give the share of typos put right in `text`, and in brackets the share changed "
        f"to a wrong word. They are the {sum(len(marked) for _, marked in typos)} whole-word typos "
        "that the EWT test set marks, many of which are other words, and a generated slip of one "
        f"key in each of {len(slips):,} of its sentences. For `real_words`, only every twentieth "
        "OANC line and slip is sent. symspellpy has its own dictionary and defaults.",
        [
            *("Speller", "First suggestion right", "Right within five"),
            *("OANC words changed", "Modern words changed", "Real typos fixed", "Slips fixed"),
        ],
        rows,
    )


if __name__ == "__main__":
    main()
