"""Builds the lexicon: how each common word is tagged, capitalised and abbreviated."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import TreebankSentence, Word
from syntagma.tasks.tokenization.treebank_text import written_tokens
from syntagma.tasks.tokenization.ud.columns import LEXICON_COLUMNS, Column, Lexicon
from syntagma.tasks.tokenization.ud.keys import read_key_table, string_key
from syntagma.tasks.tokenization.ud.languages.language import Language
from syntagma.text.graphemes import fold, skeleton
from syntagma.text.normalize import EDGE_PUNCTUATION

_SHARE_STEPS = (0.02, 0.1, 0.3, 0.7, 0.95)
_COMMON = 100

_Entries = defaultdict[str, dict[Column, int]]


def load_lexicon(artifact: Artifact) -> Lexicon:
    table = read_key_table(artifact)
    return Lexicon(table, artifact.array("entries", np.int16, (table.rows, LEXICON_COLUMNS)))


def build_lexicon(
    treebank: Sequence[TreebankSentence], prose: Sequence[str], language: Language
) -> Artifact:
    """`prose` holds further sentences, which add to what is known of capitals."""
    entries: _Entries = defaultdict(dict)
    _add_tags(entries, treebank)
    _add_capitals(entries, [*(sentence.text for sentence in treebank), *prose])
    for kind, abbreviations in language.abbreviations.items():
        for abbreviation in abbreviations.split():
            for form in (abbreviation, f"{abbreviation}."):
                entries[form][Column.ABBREVIATION] = kind
    by_key = {string_key(form): entry for form, entry in entries.items()}
    keys = sorted(by_key)
    columns = list(Column)[Column.TAG : Column.VOTE]
    values = [[by_key[key].get(column, 0) for column in columns] for key in keys]
    arrays: dict[str, Array] = {
        "keys": np.array(keys, np.int32),
        "entries": np.array(values, np.int16).reshape(-1, LEXICON_COLUMNS),
    }
    return Artifact({}, arrays)


def _add_tags(entries: _Entries, treebank: Sequence[TreebankSentence]) -> None:
    seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
    last_words = {fold(sentence.words[-1].form) for sentence in treebank if sentence.words}
    for sentence in treebank:
        for form, words in written_tokens(sentence):
            seen[fold(skeleton(form).text)]["+".join(map(_tag, words))] += 1
    for form, tags in seen.items():
        total = tags.total()
        if total < 2:  # stays unknown, so that training meets unknown words too
            continue
        common = sorted({tag.split("/")[0] for tag, count in tags.items() if count >= total / 8})
        finite = sum(count for tag, count in tags.items() if "/finite" in tag) / total
        entries[form] |= {
            Column.TAG: _code(tags.most_common(1)[0][0]),
            Column.TAGS: _code(" ".join(common)),
            Column.VERB: (finite > 0.1) + (finite > 0.5),
            Column.NEVER_LAST: total >= _COMMON and form.isalpha() and form not in last_words,
        }


def _tag(word: Word) -> str:
    is_finite = "VerbForm=Fin" in word.feats
    return f"{word.upos}/{'finite' if is_finite else ''}/{word.xpos}"


def _code(name: str) -> int:
    return string_key(name) % np.iinfo(np.int16).max + 1


def _add_capitals(entries: _Entries, sentences: Iterable[str]) -> None:
    first: Counter[str] = Counter()
    later: Counter[str] = Counter()
    for sentence in sentences:
        chunks = skeleton(sentence).text.split()
        first.update(chunks[:1])
        later.update(chunks[1:])
    opening, capital = _by_word(first, capital=True), _by_word(later, capital=True)
    small = _by_word(later, capital=False)
    for word, count in (opening + capital + small).items():
        if count < 4:
            continue
        entries[word][Column.CASING] = _step(capital[word], small[word])
        if opening[word] + capital[word] >= 5:
            entries[word][Column.OPENS] = _step(opening[word], capital[word])


def _by_word(chunks: Mapping[str, int], *, capital: bool) -> Counter[str]:
    words: Counter[str] = Counter()
    for chunk, count in chunks.items():
        word = chunk.strip(EDGE_PUNCTUATION)
        if word.replace("'", "").isalpha() and word[0].isupper() == capital:
            words[fold(word)] += count
    return words


def _step(part: int, rest: int) -> int:
    return 1 + bisect(_SHARE_STEPS, part / max(part + rest, 1))
