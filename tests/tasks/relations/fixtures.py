"""Small datasets of relations, and a way to write mentions inside a sentence."""

import re
from itertools import product

from syntagma.tasks.relations.extractor import Mention, Passage

PEOPLE = ["Maria Lopez", "John Smith", "Anna Berg", "David Chen", "Sarah Miller", "Peter Novak"]
CITIES = ["Oslo", "Paris", "Madrid", "Berlin", "Chicago", "Tokyo"]
HOMES = list(zip(PEOPLE, CITIES, strict=True))


def span(text, part):
    start = text.index(part)
    return {"text": part, "start": start, "end": start + len(part)}


def fact(text, type_name, subject, object_):
    return {"type": type_name, "subject": span(text, subject), "object": span(text, object_)}


def pair(text, e1, e2, **more):
    return {"text": text, "e1": span(text, e1), "e2": span(text, e2), **more}


def fact_rows():
    rows = []
    for who, where in product(("Anna", "Boris"), ("Oslo", "Lima")):
        text = f"{who} runs in {where}."
        rows.append({"text": text, "facts": [fact(text, "RUNS_IN", who, where)]})
        rows.append({"text": f"{who} sees {where}.", "facts": []})
    return rows


def pair_rows():
    rows = []
    for a, b in (("cat", "dog"), ("dog", "cat"), ("cat", "food"), ("food", "dog")):
        rows.append(pair(f"The {a} sees the {b}.", a, b, label="Sees(e1,e2)"))
        rows.append(pair(f"The {a} is in the {b}.", a, b, label="Holds(e2,e1)"))
        rows.append(pair(f"The {a} and the {b}.", a, b, label="Other"))
    return rows


def home_texts():
    """Everyone lives in their city, some have settled there, and all have visited another."""
    texts = [f"{who} lives in {where}." for who, where in HOMES]
    texts += [f"{who} settled in {where}." for who, where in HOMES[2:]]
    return texts + [f"{who} visited {CITIES[n - 1]}." for n, who in enumerate(PEOPLE)]


def marked(*sentences):
    """The words and passages of sentences such as `[Ada Reyes|PER] met [him|REF] .`"""
    words, passages = [], []
    for sentence in sentences:
        first, mentions = len(words), []
        for name, label, word in re.findall(r"\[([^|]+)\|(\w+)]|(\S+)", sentence):
            own = (name or word).split()
            if label:
                mentions.append(Mention(len(words), len(words) + len(own), label))
            words += own
        passages.append(Passage(range(first, len(words)), mentions, []))
    return words, passages
