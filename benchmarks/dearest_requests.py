"""For every operation, the requests within the default limits that cost the most."""

import random
import string
from typing import Any

from syntagma.catalog import OPERATIONS
from syntagma.tasks.sentiment.operations import MAX_ASPECTS

Body = dict[str, Any]

_LONGEST = 1_000_000
_WIDE = "🙂"  # one such character makes Python store the whole text at four bytes a character


def _filled(unit: str, length: int = _LONGEST) -> str:
    return (_WIDE + " " + unit * (length // len(unit)))[:length]


def _new_words(count: int, seed: int = 0) -> list[str]:
    letters = random.Random(seed)
    return ["".join(letters.choices(string.ascii_lowercase, k=7)) for _ in range(count)]


def shapes() -> dict[str, Body]:
    """Ten megabytes of text, in the shapes that strain different parts."""
    return {
        "endless sentences": {"texts": [_filled("a, ")] * 10},
        "a word a character": {"texts": [_filled("a,b;c(")] * 10},
        "tiny sentences": {"texts": [_filled("No!\n\n")] * 7},
        "new words": {"texts": [" ".join(_new_words(125_000, seed)) for seed in range(10)]},
        "many texts": {"texts": [_filled("The kite rose, then fell. ", 10_000)] * 1000},
    }


def _accurate_requests() -> dict[str, dict[str, Body]]:
    """A transformer is refused ten megabytes at once, so each of these is one text."""
    texts = {
        "endless sentence": {"texts": [_filled("a, ")]},
        "new words": {"texts": [" ".join(_new_words(125_000))]},
    }
    every_option = {
        "texts": [_filled("The kite rose, then fell. ", 100_000)],
        "explain": True,
        "by_sentence": True,
        "aspects": _new_words(MAX_ASPECTS),
    }
    routes = {
        "sentiment": ("en-sentiment-accurate", texts | {"every option": every_option}),
        "entities": ("en-entities-accurate", texts),
        "parse": ("en-parser-accurate", texts),
        "embed": ("en-encoder-accurate", texts),
    }
    return {
        route: {f"{name}, {model}": {**body, "model": model} for name, body in bodies.items()}
        for route, (model, bodies) in routes.items()
    }


def _extraction_requests(models: dict[str, str]) -> dict[str, dict[str, Body]]:
    """One text each, as dense as it can be in what the operation finds."""

    def dense(unit: str, **options: Any) -> dict[str, Body]:
        return {"dense": {"texts": [_filled(unit)], **options}}

    ambiguous = [{"label": "x", "pattern": "(([]?){40} a){40} z"}]
    pair = {"text": _filled("Ada, "), "e1": {"start": 2, "end": 5}, "e2": {"start": 7, "end": 10}}
    formula = "all a b c d e f g h.(a = b | a != b | product(c) | maker(d,e) | maker(f,g))"
    turns = [{"text": _filled("4, ", 5_000)}] * 1000
    return {
        "values": dense("May 5 ") | {"amounts": {"texts": [_filled("$1,")]}},
        "match": shapes() | dense("a ", patterns=ambiguous),
        "coreference": dense("he it she they ", resolve=True),
        "roles": dense("buy sell give take "),
        "relations": dense("Ada, Tom, Norvik, ", min_score=0.01),
        "relations/classify": {"longest": {"pairs": [pair]}},
        "events": dense("He ran, fell, rose, "),
        "answer": {
            "longest": {"questions": [{"question": "Who?", "context": _filled("a, ")}], "k": 20}
        },
        "understand": dense("send 4 to Ada, ", model=models["understanding"]),
        "dialogue": {"most turns": {"model": models["dialogue"], "turns": turns}},
        "semantics": {
            "quantifiers": {
                "model": models["semantic_parser"],
                "texts": [formula] * 1000,
                "formulas": True,
            }
        },
    }


def dearest_requests(models: dict[str, str]) -> dict[str, dict[str, Body]]:
    """By route and then by a short description. `models` names one for each task that has none."""
    texts = shapes()
    words = {"sentences as words": {"sentences": [["a"] * 2_000] * 1000}}
    nouns = {"texts": ["break", "cut", "run", "play"] * 250}
    pair = {"a": "ab" * 250, "b": "aa" * 250}
    long_pair = {"a": _filled("a, "), "b": _filled("b; ")}
    typos = " ".join(_new_words(9_000) * 5)
    analogy = {"a": "boy", "b": "brother", "c": "girl"}

    def each(bodies: dict[str, Body], **options: Any) -> dict[str, Body]:
        return {name: {**body, **options} for name, body in bodies.items()}

    spans = {"offset_unit": "utf16"}
    trees = {"noun_phrases": True, "structure": True, "decoder": "eisner", **spans}
    steps = {
        "tokenize": {"stem": True},
        "sentiment": {"explain": True, "by_sentence": True},
        "lm_score": {"per_token": True},
        "embed": {},
        "entities": {},
    }
    requests = {
        "language": texts,
        "tokenize": each(texts, stem=True, **spans),
        "sentiment": each(texts, explain=True, by_sentence=True, **spans),
        "classify": each(texts, model=models["classifier"], explain=True, **spans),
        "lm/score": each(texts, per_token=True, **spans),
        "lm/next": each(texts, k=1000),
        "lm/generate": {
            "rambling": {"texts": ["The"] * 50, "max_tokens": 1000, "temperature": 100},
            **each(texts, max_tokens=50),
        },
        "spell": {
            "typos": {"texts": [typos], "k": 10},
            "real words": {"texts": ["Their is a kite. " * 12_000], "real_words": True},
            **texts,
        },
        "edit-distance": {
            "longest": {"pairs": [{"a": "ab" * 5000, "b": "ba" * 5000}] * 2},
            "most runs": {"pairs": [pair] * 790},
            "flags": {"pairs": [{"a": "🇬🇧" * 10_000, "b": "a"}] * 99},
        },
        "embed": texts,
        "similarity": {"longest": {"pairs": [long_pair] * 5}},
        "rerank": {
            "longest text": {"query": "kite " * 100, "texts": [_filled("kite, ", 300_000)]},
            "longest query": {"query": _filled("kite "), "texts": ["A kite rose."] * 1000},
        },
        "words/neighbors": each({"common words": nouns, **texts}, k=200),
        "words/similarity": {"longest": {"pairs": [long_pair] * 5}},
        "words/analogy": {
            "multiply": {"analogies": [analogy] * 1000, "k": 200, "method": "multiply"}
        },
        "words/senses": each({"common words": nouns, **texts}, model=models["taxonomy"]),
        "words/disambiguate": each(texts, model=models["taxonomy"], **spans),
        "parse": each(texts | words, **trees),
        "parse/conllu": each(texts | words, **trees),
        "parse/constituency": {
            "100 trees": {"texts": ["a " * 2400], "k": 100},
            **each(texts | words, **spans),
        },
        "attachment": {
            "long words": {
                "model": models["attachment"],
                "texts": [" ".join(["a" * 2400] * 4)] * 1000,
            }
        },
        "tag": each(texts | words, **spans),
        "entities": each(texts | words, **spans),
        "analyze": each(texts, operations=steps, **spans),
        **_extraction_requests(models),
    }
    for route, bodies in _accurate_requests().items():
        requests[route] = requests[route] | bodies
    if missing := OPERATIONS.keys() - requests.keys():
        raise LookupError(f"These operations have no dearest request: {', '.join(missing)}")
    return requests


def collection_requests() -> dict[str, dict[str, Body]]:
    """In order: the first fills the collection that the others search."""
    documents = [{"id": str(n), "text": _filled("The kite rose. ")} for n in range(10)]
    judged = {"text": "kite", "relevant": {"1": 1}}
    return {
        "collections/long/documents": {"longest": {"documents": documents}},
        "collections/long/search": {
            "longest hits": {"queries": ["kite"] * 19, "k": 10, "passage": True},
            "longest queries": {"queries": shapes()["new words"]["texts"]},
        },
        "collections/long/answer": {"deepest": {"questions": ["What rose?"] * 1000, "depth": 50}},
        "collections/long/evaluate": {"longest hits": {"queries": [judged] * 19}},
        "collections/long/duplicates": {"all": {}},
    }
