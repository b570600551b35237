"""The public corpora as en-sentiment trains on them, with no dev or test text among them."""

import random
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from benchmarks import sentiment_templates
from syntagma.core.corpus import DatasetKind, LabelledText
from syntagma.formats.reader import read_corpus

Rows = list[LabelledText]

_EMOTIONS = {
    "positive": "admiration amusement excitement gratitude joy love optimism pride relief",
    "negative": "anger annoyance disappointment disapproval disgust embarrassment fear grief "
    "nervousness sadness",
    "neutral": "neutral",
}
_PLAIN_WORDS = {
    "corpus_noun": r" (?:the|a) ([a-z]{2,}[a-rt-z])(?=[.,]| (?:of|is|was|in|on|with) )",
    "corpus_plural": r" (?:the|two|three) ([a-z]{2,}[a-rtv-z]s)(?=[.,]| (?:of|are|were|in|on) )",
    "corpus_verb": r" (?:he|she|they|we|We|I) ([a-z]+ed) (?:the|a) ",
}
_GRADED = re.compile(
    r" (?:very|so|really|extremely|quite|truly|is|was) ([a-z]+)(?<!ly)(?=[.,!]| and)"
)
_WORD = re.compile(r"[^\W_]+")


def labelled(data: Path, pattern: str) -> Rows:
    paths = sorted((data / "sentiment").glob(f"{pattern}.jsonl.gz"))
    if not paths:
        raise FileNotFoundError(f"{data} has no sentiment/{pattern}.jsonl.gz.")
    return [row for path in paths for row in read_corpus(path, DatasetKind.LABELLED).rows]


def shuffled(rows: Iterable[LabelledText]) -> Rows:
    ordered = list(rows)
    random.Random(0).shuffle(ordered)
    return ordered


def opinion_words(phrases: Rows) -> dict[str, str]:
    """The words that the Stanford treebank's annotators found polar alone, and their labels."""
    return {
        row.text.lower(): row.labels[0]
        for row in phrases
        if row.labels != ("neutral",) and row.text.isalpha()
    }


def is_plain(text: str, opinions: Mapping[str, str]) -> bool:
    return "!" not in text and opinions.keys().isdisjoint(_WORD.findall(text.lower()))


def emotions_as_polarity(rows: Rows, opinions: Mapping[str, str]) -> Rows:
    """GoEmotions calls many rude remarks neutral, so only its plain neutral rows are kept."""
    polarity = {emotion: side for side, names in _EMOTIONS.items() for emotion in names.split()}
    mapped = []
    for row in rows:
        sides = {polarity[label] for label in row.labels if label in polarity}
        if len(sides) == 1 and (sides != {"neutral"} or is_plain(row.text, opinions)):
            mapped.append(LabelledText(row.text, tuple(sides)))
    return mapped


def plain_prose(lines: Sequence[str], opinions: Mapping[str, str]) -> Rows:
    """Sentences with no opinion word, taken to be neutral, alone and joined into paragraphs."""
    plain = [line for line in lines if 20 < len(line) < 200 and is_plain(line, opinions)]
    chance = random.Random(0)
    starts = chance.sample(range(len(plain)), 600)
    paragraphs = [" ".join(plain[start : start + chance.randint(2, 12)]) for start in starts]
    return [LabelledText(text, ("neutral",)) for text in chance.sample(plain, 8000) + paragraphs]


def grammar_rules(
    rows: Mapping[str, Rows], prose: Sequence[str], opinions: Mapping[str, str]
) -> dict[str, dict[str, list[str]]]:
    """Words and clauses for the templates, whose own lists are too short to generalise from."""
    tested = {word for words in sentiment_templates.WORDS.values() for word in words}
    reviews = [*rows.get("amazon", []), *rows.get("imdb", [])]
    plain = "\n".join([*prose, *(row.text for row in rows.get("amazon", []))])
    rules = {"words": {"corpus_fact": _short_clauses(rows["prose"], "neutral")}}
    for name, pattern in _PLAIN_WORDS.items():
        counts = Counter(re.findall(pattern, plain))
        common = {word for word, count in counts.items() if count > 1}
        rules["words"][name] = sorted(common - opinions.keys() - tested)
    uses = Counter((word, *row.labels) for row in reviews for word in _GRADED.findall(row.text))
    for side, other in (("positive", "negative"), ("negative", "positive")):
        rules[side] = {
            "corpus_clause": _short_clauses(rows["sst"] + rows["goemotions"], side),
            "corpus_adj": [
                word
                for word, label in opinions.items()
                if label == side
                and word not in tested
                and uses[word, side] > 2 * uses[word, other] + 1
            ],
        }
    return rules


def _short_clauses(rows: Rows, label: str) -> list[str]:
    """Texts of one clause, without their closing mark, for the grammar to build on."""
    clause = re.compile(r"(?!.*\b(?:but|yet|though|although)\b)([\w' -]{15,70})[.!]?", re.I)
    matches = (clause.fullmatch(row.text) for row in rows if row.labels == (label,))
    return [match[1][0].lower() + match[1][1:] for match in matches if match]
