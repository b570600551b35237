"""Fits the weights of a speller's clues: `python -m models.en-speller.tuning --data DATA`.

It prints `ENGLISH_WEIGHTS` for syntagma/tasks/spelling/weights.py. Build en-speller before, for its
dictionary and error models, and again afterwards. It reads development text only, so that the
language model has seen none of it.
"""

import argparse
import random
import re
import runpy
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from pprint import pprint
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from sklearn.feature_extraction import DictVectorizer
from wordfreq import word_frequency

from models.misspelling import Span, marked_typos, mistype, with_slip
from models.public_data import json_rows, sample
from syntagma.bundled import bundled_models, load_bundled
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind, Pair
from syntagma.core.work import batched
from syntagma.formats.reader import read_corpus
from syntagma.tasks.spelling.doubts import Doubt, Doubter
from syntagma.text.prose_words import dictionary_form, find_words

FOLDER = Path(__file__).parent
PENALTY = 0.05  # on squared weights
UNMARKED = 0.03  # the odds that a misspelling in text that was taken as correct has no mark


class Example(NamedTuple):
    text: str
    intended: dict[Span, str]  # for each misspelling


class Kind(NamedTuple):
    """The weights of all kinds make a body of text in which one word in a hundred is misspelled."""

    examples: list[Example]
    weight: float  # of each doubt
    all_marked: bool = True  # if not, only the doubts that touch a misspelling count
    real_words: bool = False


class Case(NamedTuple):
    doubt: Doubt
    answer: int  # among its readings; -1 if none is right
    weight: float


def kinds(data: Path, dictionary: dict[str, int]) -> dict[str, Kind]:
    chance = random.Random(0)
    web = [
        Example(sentence.text, marked_typos(sentence))
        for name in ("en_ewt", "en_gum")
        for sentence in read_corpus(
            data / f"treebanks/{name}/dev.conllu.gz", DatasetKind.TREEBANK
        ).rows
        if len(marked_typos(sentence))
        == sum("Typo" in word.feats or "CorrectSp" in word.misc for word in sentence.words)
    ]
    prose = read_corpus(data / "text/oanc/dev.txt.gz", DatasetKind.TEXT).texts()
    articles = json_rows(data / "text/wikipedia/dev.jsonl.gz")
    paragraphs = sample([line for each in articles for line in each["text"].splitlines()], 900)
    modern = (FOLDER / "tuning.txt").read_text("utf-8").splitlines()
    requests = [row["text"] for row in json_rows(data / "dialogue/clinc150/dev.jsonl.gz")]
    hosts = [*(each.text for each in web if not each.intended), *requests, *prose[::2], *modern * 5]
    hosts = [text for text in hosts if 20 < len(text) < 160]
    seen, unseen = runpy.run_path(str(FOLDER / "recipe.py"))["recorded_pairs"](data)

    def made(count: int, slip: Callable[[str], str | None]) -> list[Example]:
        found = (with_slip(text, slip, chance) for text in chance.sample(hosts, len(hosts)))
        return [Example(*each) for each, _ in zip(filter(None, found), range(count), strict=False)]

    def clean(texts: Sequence[str]) -> list[Example]:
        return [Example(text, {}) for text in texts]

    def real_word(word: str) -> str | None:
        typed = common(word) or mistype(word, chance)
        return typed if typed in dictionary else None

    common = _recorded(seen, chance, by_frequency=True)
    lone = [Example(pair.a, {(0, len(pair.a)): pair.b}) for pair in unseen]
    modern_words = _words_of(modern)
    slips = {
        mistype(word, chance): word for word in [*modern_words, *sample(_words_of(prose), 300)]
    }
    lone_slips = [Example(typed, {(0, len(typed)): word}) for typed, word in slips.items()]
    spaces = [Example(*_with_wrong_space(text, chance)) for text in chance.sample(hosts, 1500)]
    return {
        "web": Kind(web, 1),
        "prose": Kind(clean(prose), 1),
        "articles": Kind(clean(paragraphs[:700]), 1),
        "articles in lower case": Kind(clean([text.lower() for text in paragraphs[700:]]), 0.5),
        "modern": Kind(clean(modern), 10),
        "keyboard": Kind(made(3000, lambda word: mistype(word, chance)), 0.45, False),
        "common": Kind(made(1500, common), 0.45, False),
        "recorded": Kind(made(1200, _recorded(unseen, chance, by_frequency=False)), 0.2, False),
        "names that open": Kind(clean(sample(_from_names(paragraphs), 2500)), 0.7),
        "lone": Kind(lone, 0.5, False),
        "lone keyboard": Kind(lone_slips, 0.2, False),
        "lone modern": Kind(clean(modern_words), 6),
        "lone rare": Kind(clean(sample(_words_of(paragraphs), 3000)), 1),
        **_phrases_and_names(hosts, dictionary),
        "spaces": Kind(spaces, 0.35, False),
        "apostrophes": Kind(made(150, _without_apostrophe), 0.7, False),
        "real words kept": Kind(clean(chance.sample(hosts, 200)), 3, real_words=True),
        "real words": Kind(made(300, real_word), 0.8, False, real_words=True),
    }


def _phrases_and_names(hosts: Sequence[str], dictionary: dict[str, int]) -> dict[str, Kind]:
    """Phrases that people run together, and slips in common names such as those of months."""
    chance = random.Random(1)
    habitual: dict[str, Example] = {}
    lone, names = [], []
    for text in chance.sample(hosts, len(hosts)):
        for match in re.finditer(r"(?<!\S)(?=(([a-z]+) [a-z]+)(?: |$))", text):
            run = match[1].replace(" ", "")
            is_common = all(dictionary.get(word, 1000) < 1000 for word in match[1].split())
            if is_common and run not in dictionary and word_frequency(run, "en") > 1e-7:
                habitual.setdefault(run, _retyped(text, match.span(1), run))
        for match in re.finditer(r"(?<=[a-z] )[A-Z][a-z]{5,}(?![^ .,])", text):
            if dictionary.get(match[0].lower(), 3000) < 3000:
                typed = mistype(match[0].lower(), chance).capitalize()
                names.append(_retyped(text, match.span(), typed))
        words = text.split()[chance.randrange(4) :][: chance.choice([2, 2, 3])]
        if len(words) > 1 and (run := "".join(words)).isalpha() and run.islower():
            lone.append(Example(run, {(0, len(run)): " ".join(words)}))
    alone = [
        Example(run, {(0, len(run)): next(iter(e.intended.values()))})
        for run, e in habitual.items()
    ]
    return {
        "habitual runs": Kind([*habitual.values(), *alone], 0.3, False),
        "lone runs": Kind(lone[:400], 0.1, False),
        "common names": Kind(names[:200], 0.3, False),
    }


def _retyped(text: str, span: Span, typed: str) -> Example:
    start, end = span
    return Example(
        text[:start] + typed + text[end:], {(start, start + len(typed)): text[start:end]}
    )


def _words_of(texts: Sequence[str]) -> list[str]:
    return sorted(
        {word.lower() for text in texts for word in re.findall(r"\b[A-Za-z]{4,}\b", text)}
    )


def _from_names(texts: Sequence[str]) -> list[str]:
    """A few words that start with a name, as sentences in messages often do."""
    pattern = re.compile(r"(?<=[a-z] )[A-Z][a-z]{3,}(?: [a-z]+){1,4}")
    return sorted({found for text in texts for found in pattern.findall(text)})


def _recorded(
    pairs: Sequence[Pair], chance: random.Random, by_frequency: bool
) -> Callable[[str], str | None]:
    """Types a word as someone did. `by_frequency` favours the commonest misspellings."""
    attempts = defaultdict(list)
    for typed, intended in ((pair.a, pair.b) for pair in pairs):
        lacks_ending = intended.endswith(("s", "ed")) and intended[-1] not in typed[-2:]
        share = min(word_frequency(typed, "en"), 1e-6) if by_frequency else 1
        if share and not lacks_ending:  # an ending that was left off is a fault of grammar
            attempts[intended].append((typed, share))

    def slip(word: str) -> str | None:
        if word not in attempts or chance.random() > (len(word) / 10) ** 2:
            return None
        return chance.choices(*zip(*attempts[word], strict=True))[0]

    return slip


def _without_apostrophe(word: str) -> str | None:
    is_contraction = word.endswith(("n't", "'m", "'re", "'ve", "that's", "what's", "there's"))
    return word.replace("'", "") if is_contraction else None


def _with_wrong_space(text: str, chance: random.Random) -> tuple[str, dict[Span, str]]:
    chunks = text.split(" ")
    at = chance.randrange(len(chunks))
    count = chance.choices([1, 2, 3], [35, 55, 10])[0]
    words = chunks[at : at + count]
    letters = "".join(words)
    if not letters.isalpha() or len(letters) < 4 or len(words) < count:
        return text, {}
    typed = letters
    if count == 1 or (count == 2 and chance.random() < 0.2):
        cut = (
            chance.randrange(1, len(letters))
            if count == 1
            else len(words[0]) + chance.choice([-1, 1])
        )
        typed = f"{letters[:cut]} {letters[cut:]}".strip()
    start = len(" ".join([*chunks[:at], ""]))
    changed = " ".join([*chunks[:at], typed, *chunks[at + count :]])
    return changed, {(start, start + len(typed)): " ".join(words)}


def cases(doubter: Doubter, kind: Kind) -> Iterator[Case]:
    for batch in batched(kind.examples, 1 if kind.real_words and not kind.all_marked else 300):
        ignored = set()
        if kind.real_words and not kind.all_marked:
            ((text, intended),) = batch
            ignored = {w.form for w in find_words(text) if (w.start, w.end) not in intended}
        found = doubter.doubts([each.text for each in batch], kind.real_words, ignored)
        for (_, intended), doubts in zip(batch, found, strict=True):
            for doubt in doubts:
                answer = _answer(doubt, intended, kind.all_marked)
                if answer is not None:
                    yield Case(doubt, answer, kind.weight)


def _answer(doubt: Doubt, intended: dict[Span, str], all_marked: bool) -> int | None:
    forms = [dictionary_form(spelling) for spelling in doubt.spellings]
    if (meant := intended.get((doubt.start, doubt.end))) is not None:
        return forms.index(dictionary_form(meant)) if dictionary_form(meant) in forms else -1
    if any(start < doubt.end and doubt.start < end for start, end in intended):
        return 0 if " " in forms[0] else None  # one half of a split word has no right reading
    return 0 if all_marked else None


def fit(all_cases: Sequence[Case]) -> dict[str, float]:
    """Conditional logistic regression, as log10 odds."""
    usable = [case for case in all_cases if case.answer >= 0]
    vectorizer = DictVectorizer()
    clues = vectorizer.fit_transform(each for case in usable for each in case.doubt.clues)
    sizes = np.array([len(case.doubt.clues) for case in usable])
    firsts = sizes.cumsum() - sizes
    right = firsts + [case.answer for case in usable]
    weights = np.array([case.weight for case in usable])
    noise = np.where(right == firsts, UNMARKED, 1e-4)
    scales = np.sqrt(clues.power(2).sum(0).A1 / (clues.getnnz(0) + 1)).clip(1)

    def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        scores = clues @ (scaled / scales)
        totals = np.logaddexp.reduceat(scores, firsts)
        probabilities = np.exp(scores - totals.repeat(sizes))
        likelihoods = noise + (1 - noise) * probabilities[right]
        trusted = weights * (1 - noise) * probabilities[right] / likelihoods
        errors = probabilities * trusted.repeat(sizes)
        errors[right] -= trusted
        decay = PENALTY * scaled / scales**2
        return decay @ scaled / 2 - weights @ np.log(likelihoods), errors @ clues / scales + decay

    best = minimize(
        loss,
        np.zeros(len(scales)),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": 400, "maxcor": 40},
    )
    fitted = (best.x / scales / np.log(10)).round(2).tolist()
    return dict(zip(vectorizer.feature_names_, fitted, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of public corpora")
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as folder:
        bundled_models()["en-speller"].unpack(path := Path(folder, "model.safetensors"))
        doubter = Doubter(Artifact.read(path), {"lm": load_bundled("en-lm")})
    found = kinds(data, doubter.dictionary).values()
    pprint(fit([case for kind in found for case in cases(doubter, kind)]))


if __name__ == "__main__":
    main()
