"""Search done the slow, obvious way, and random documents to do it on."""

import math
import operator

import numpy as np

WORDS = """kite barn lake river stone cloud apple bread horse train violin doctor winter garden
    engine letter market island candle mirror red blue green quiet heavy ancient""".split()  # noqa: SIM905
VALUES = [0, 1, 1.0, -1, 2.5, -0.0, 2**53, 2**53 + 1, "", "1", "a", "ab", "é", True, False, None]
_ORDERS = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}


def random_text(random):
    return " ".join(random.choices(WORDS, k=random.randint(0, 9)))


def random_metadata(random):
    shapes = [
        lambda: random.choice(VALUES),
        lambda: random.sample(VALUES, 2),
        lambda: {"x": random.choice(VALUES)},
    ]
    return {field: random.choice(shapes)() for field in random.sample(["a", "ab", "b"], 2)}


def random_filter(random):
    conditions = []
    for _ in range(random.choice([0, 1, 1, 2])):
        op = random.choice(["eq", "ne", "in", *_ORDERS])
        value = random.sample(VALUES, 3) if op == "in" else random.choice(VALUES)
        if op not in _ORDERS or _type(value) in (float, str):
            field = random.choice(["a", "b", "a.x", "absent"])
            conditions.append({"field": field, "op": op, "value": value})
    return conditions


def _type(value):
    return float if type(value) is int else type(value)


def holds(metadata, field, op, value):
    if op == "ne":
        return not holds(metadata, field, "eq", value)
    if op == "in":
        return any(holds(metadata, field, "eq", one) for one in value)
    found = metadata
    for name in field.split("."):
        if not isinstance(found, dict) or name not in found:
            return False
        found = found[name]
    compare = _ORDERS.get(op, operator.eq)
    items = found if isinstance(found, list) else [found]
    return any(_type(item) is _type(value) and compare(item, value) for item in items)


def passes(metadata, conditions):
    return all(holds(metadata, **condition) for condition in conditions)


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
