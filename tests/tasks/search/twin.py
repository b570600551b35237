"""Search done the slow, obvious way, and random documents to do it on."""

import math
import operator
import re
from collections import Counter
from datetime import datetime
from itertools import pairwise

import numpy as np

WORDS = """kite barn lake river stone cloud apple bread horse train violin doctor winter garden
    engine letter market island candle mirror red blue green quiet heavy ancient""".split()  # noqa: SIM905
VALUES = [0, 1, 1.0, -1, 2.5, -0.0, 2**53, 2**53 + 1, "", "1", "a", "ab", "é", True, False, None]
TIMES = [
    "2024-05-01T23:30:00-05:00", "2024-05-02T04:30:00Z", "2024-05-02T04:30:00.000+00:00",
    "2024-05-02 03:00Z", "2024-05-02T08:30:00.5+0400", "2024-05-02T03:00:00", "2024-05-02",
]  # fmt: skip
_ORDERS = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}


def random_text(random):
    return " ".join(random.choices(WORDS, k=random.randint(0, 9)))


def random_metadata(random, values=VALUES):
    shapes = [
        lambda: random.choice(values),
        lambda: random.choices(values, k=random.randint(0, 3)),
        lambda: {"x": random.choice(values)},
    ]
    return {field: random.choice(shapes)() for field in random.sample(["a", "ab", "b"], 2)}


def random_filter(random, values=VALUES):
    return [_random_item(random, values, 3) for _ in range(random.choice([0, 1, 1, 2]))]


def _random_item(random, values, depth):
    kind = random.choice(["any", "all", "not", None, None, None]) if depth else None
    if kind == "not":
        return {kind: _random_item(random, values, depth - 1)}
    if kind:
        return {
            kind: [_random_item(random, values, depth - 1) for _ in range(random.randint(0, 3))]
        }
    op = random.choice(["eq", "ne", "in", "exists", *_ORDERS])
    field = random.choice(["a", "a", "b", "a.x", "absent"])
    if op == "exists":
        return {"field": field, "op": op, **random.choice([{}, {"value": True}, {"value": False}])}
    if op in _ORDERS:
        values = [value for value in values if _type(value) in (float, str)]
    value = random.sample(values, 3) if op == "in" else random.choice(values)
    return {"field": field, "op": op, "value": value}


def _type(value):
    return float if type(value) is int else type(value)


def _items(metadata, field):
    found = metadata
    for name in field.split("."):
        if not isinstance(found, dict) or name not in found:
            return []
        found = found[name]
    return found if isinstance(found, list) else [found]


def _compares(compare, one, other):
    if all(isinstance(own, str) and re.search(r":.*[Z+-]", own) for own in (one, other)):
        return compare(datetime.fromisoformat(one), datetime.fromisoformat(other))
    return _type(one) is _type(other) and compare(one, other)


def holds(metadata, field, op, value=True):
    if op == "ne":
        return not holds(metadata, field, "eq", value)
    if op == "in":
        return any(holds(metadata, field, "eq", one) for one in value)
    if op == "exists":
        return bool(_items(metadata, field)) is value
    return any(
        _compares(_ORDERS.get(op, operator.eq), own, value) for own in _items(metadata, field)
    )


def passes(metadata, conditions):
    def passes_one(item):
        if "not" in item:
            return not passes_one(item["not"])
        if "any" in item:
            return any(map(passes_one, item["any"]))
        return passes(metadata, item["all"]) if "all" in item else holds(metadata, **item)

    return all(map(passes_one, conditions))


def facet(metadatas, field):
    """The count of each (type, value)."""
    return Counter(
        typed
        for metadata in metadatas
        for typed in {(_type(v), v) for v in _items(metadata, field) if not isinstance(v, dict)}
    )


def typed_counts(shown):
    return {(_type(own["value"]), own["value"]): own["count"] for own in shown}


def bm25f(documents, query, weights=(1,)):
    """Version 2's scores for plain words. Each document has a text for each weight."""
    words = {name: [text.split() for text in texts] for name, texts in documents.items()}
    lengths = [[len(fields[f]) for fields in words.values()] for f in range(len(weights))]
    counted = [len(words), *(np.count_nonzero(own) for own in lengths[1:])]
    means = [sum(own) / max(count, 1) or 1 for own, count in zip(lengths, counted, strict=True)]
    scores = Counter()
    for wanted in [*query.split(), *pairwise(query.split())]:
        counts = {
            name: sum(
                weight
                * [*field, *pairwise(field)].count(wanted)
                / (0.25 + 0.75 * len(field) / mean)
                for field, weight, mean in zip(fields, weights, means, strict=True)
            )
            for name, fields in words.items()
        }
        holders = {name: count for name, count in counts.items() if count}
        idf = math.log(1 + (len(words) - len(holders) + 0.5) / (len(holders) + 0.5))
        for name, count in holders.items():
            scores[name] += (
                (1 if isinstance(wanted, str) else 0.3) * idf * count * 2.5 / (count + 1.5)
            )
    return scores


def bm25(texts, query):
    """The positive scores of `texts`, a dictionary by id."""
    words = {name: text.split() for name, text in texts.items()}
    mean_length = sum(map(len, words.values())) / max(len(words), 1)
    scores = {}
    for term in query.split():
        holders = [name for name in words if term in words[name]]
        idf = math.log(1 + (len(words) - len(holders) + 0.5) / (len(holders) + 0.5))
        for name in holders:
            count, length = words[name].count(term), len(words[name]) / mean_length
            weight = count * 2.5 / (count + 1.5 * (0.25 + 0.75 * length))
            scores[name] = scores.get(name, 0) + idf * weight
    return scores


def assert_best(hits, scores, k):
    """`hits`, as (id, score), are the best k of `scores`, give or take rounding."""
    found = [score for _, score in hits]
    assert len(dict(hits)) == len(hits)
    np.testing.assert_allclose(found, sorted(scores.values(), reverse=True)[:k], atol=2e-4)
    np.testing.assert_allclose(found, [scores[name] for name, _ in hits], atol=2e-4)
