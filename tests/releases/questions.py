"""What a release's models are asked: for each task, its operations and their options."""

from itertools import pairwise

from tests.releases.samples import AWKWARD, PHRASES, WORDS

TEXTS = {"texts": AWKWARD}
GIVEN_WORDS = {
    "sentences": [["the", "lamp", "lights", "the", "kite", "in", "the", "café"], WORDS[:8]]
}
TEXT_PAIRS = {"pairs": [{"a": a, "b": b} for a, b in pairwise(AWKWARD)]}
WORD_PAIRS = {"pairs": [{"a": a, "b": b} for a in ("lamp", "kite", "dog") for b in WORDS]}
ANALOGIES = {"analogies": [{"a": "lamp", "b": b, "c": "kite"} for b in ("dull", "café", "ﬂimsy")]}
NOUNS = {"texts": [*WORDS, "dog", "geese", "banks", "New York"]}
PROMPTS = {"texts": [*AWKWARD, "the", "The lamp is", "the kettle isn't", "I'd call my"]}

_THESAURUS_MEASURES = [
    *("cosine", "jensen_shannon", "skew", "confusion", "jaccard", "jaccard_mi", "lin"),
    *("precision", "recall", "harmonic_mean"),
]
_VECTORS = [
    ("words/neighbors", {"texts": WORDS, "k": 3}),
    ("words/neighbors", {"texts": WORDS[:3], "k": 8}),
    ("words/similarity", WORD_PAIRS),
    ("words/analogy", {**ANALOGIES, "k": 3}),
    ("words/analogy", {**ANALOGIES, "k": 3, "method": "multiply"}),
]

_BY_TASK = {
    "tokenizer": [
        ("tokenize", TEXTS),
        ("tokenize", {**TEXTS, "sentence_per_line": True, "stem": True, "offset_unit": "utf16"}),
    ],
    "classifier": [("classify", TEXTS), ("classify", {**TEXTS, "explain": True})],
    "lm": [
        ("lm/score", {**TEXTS, "per_token": True}),
        ("lm/score", {**TEXTS, "pretokenized": True, "start_marker": False, "end_marker": False}),
        ("lm/next", {**PROMPTS, "k": 6}),
        ("lm/generate", {**PROMPTS, "seed": 3, "max_tokens": 8}),
        ("lm/generate", {**PROMPTS, "temperature": 0, "max_tokens": 8}),
    ],
    "speller": [
        ("spell", TEXTS),
        ("spell", {**TEXTS, "real_words": True, "accept": ["teh"], "k": 2}),
    ],
    "encoder": [("embed", TEXTS), ("similarity", TEXT_PAIRS)],
    "word_vectors": _VECTORS,
    "thesaurus": [
        (operation, {**body, "measure": measure})
        for measure in _THESAURUS_MEASURES
        for operation, body in [
            ("words/neighbors", {"texts": WORDS, "k": 4}),
            ("words/similarity", WORD_PAIRS),
        ]
    ],
    "taxonomy": [
        ("words/neighbors", {**NOUNS, "k": 4}),
        *[
            ("words/similarity", {**WORD_PAIRS, "measure": measure})
            for measure in ("path", "resnik", "jiang_conrath", "lin")
        ],
        ("words/senses", NOUNS),
    ],
    "tagger": [("tag", TEXTS), ("tag", GIVEN_WORDS)],
    "dependency_parser": [
        ("parse", {**TEXTS, "noun_phrases": True, "structure": True}),
        ("parse", {**TEXTS, "sentence_per_line": True, "decoder": "eisner"}),
        ("parse", GIVEN_WORDS),
        ("parse/conllu", TEXTS),
        ("tag", TEXTS),
    ],
    "constituency_parser": [
        ("parse/constituency", TEXTS),
        ("parse/constituency", {**GIVEN_WORDS, "k": 3}),
    ],
    "attachment": [("attachment", {"texts": PHRASES})],
}


def questions(name, task, algorithm, *, tokenizer, parser):
    """The operations and bodies for one model. The last two are for options that name a model."""
    asked = list(_BY_TASK[task])
    if algorithm == "static":
        asked += _VECTORS
    if algorithm in ("sentiment", "lexicon"):
        options = {**TEXTS, "explain": True, "tokenizer": tokenizer}
        asked += [("sentiment", options), ("sentiment", {**options, "by_sentence": True})]
    if name.endswith("entities"):
        asked += [("entities", TEXTS), ("entities", {**TEXTS, "sentence_per_line": True})]
    if task == "taxonomy":
        texts = [*AWKWARD, "The bank lends money. My ﬂimsy lamp lights the café!"]
        asked.append(("words/disambiguate", {"texts": texts, "parser": parser}))
    return [(operation, {"model": f"{name}@1", **body}) for operation, body in asked]


def search_questions(collection):
    queries = [text for text in [*AWKWARD, *WORDS] if text.strip()]
    return [
        (f"collections/{collection}/search", {"queries": queries, "k": 3, **options})
        for options in [{"mode": "keyword"}, {"mode": "semantic"}, {"passage": True}]
    ]


EDIT_DISTANCES = [
    ("edit-distance", {**WORD_PAIRS, "transposition_cost": 1}),
    ("edit-distance", {**TEXT_PAIRS, "unit": "word", "substitution_cost": 2}),
]
