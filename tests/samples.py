"""Small made-up datasets, and models trained on them."""

import secrets
from itertools import product

from tests.support import train, upload

THINGS = ["kettle", "lamp", "chair", "radio", "blanket", "clock", "kite", "spoon"]
OPINIONS = {"positive": ["lovely", "sturdy", "superb"], "negative": ["flimsy", "awful", "dull"]}


def reviews(things=THINGS[:4], *, flipped=False):
    """Rows that any classifier gets right, or, trained with `flipped`, wrong."""
    labels = list(OPINIONS)[:: -1 if flipped else 1]
    return [
        {"text": f"the {thing} is {word}", "label": label}
        for label, words in zip(labels, OPINIONS.values(), strict=True)
        for thing, word in product(things, words)
    ]


def fresh_name():
    return f"m{secrets.token_hex(4)}"


def train_reviews(client, name, *, flipped=False):
    dataset = upload(client, "labelled", reviews(flipped=flipped))
    return train(client, name, "classifier", "naive_bayes", dataset)


def submit_training(client, name, dataset, **fields):
    body = {"task": "classifier", "algorithm": "naive_bayes", "dataset": dataset, **fields}
    return client.post(f"/v1/models/{name}/train", json=body)
