"""Codes and typos in 100,000 product names, and speed beside release 0.1.0, through HTTP."""

import argparse
import random
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import harness, search_corpus
from benchmarks.product_names import Product, catalogue, mistyped, respaced
from benchmarks.release_speed import unpack_release
from benchmarks.search_scale import Stopwatch, load
from tests.api.search.collection import Collection
from tests.support import ROOT, ServerProcess, ok

DOCUMENTS = 100_000
SENTENCES = 50_000
QUERIES = 500
TIMED_QUERIES = 200
ROUNDS = 3
MODES = ("keyword", "hybrid")


class Trial(NamedTuple):
    query: str
    is_right: Callable[[str], bool]  # given a hit's text


class Installation(NamedTuple):
    collection: Collection
    watch: Stopwatch


def trials(products: list[Product], chance: random.Random) -> dict[tuple[str, int], list[Trial]]:
    """By their kind, and the number of hits among which a right one must be."""
    chosen = chance.sample(products, QUERIES)

    def typo(product: Product) -> Trial:
        word = chance.choice(product.words)
        return Trial(mistyped(word, chance), lambda name: word in name.split())

    def typo_in_name(product: Product) -> Trial:
        words, place = [*product.words], chance.randrange(len(product.words))
        words[place] = mistyped(words[place], chance)
        return Trial(" ".join(words), product.name.__eq__)

    def code(pattern: str, product: Product) -> Trial:
        return Trial(
            pattern.format(respaced(product.code, chance), *product.words), product.name.__eq__
        )

    return {
        ("A code with other spacing or case is first", 1): [code("{0}", own) for own in chosen],
        ("The same, with its brand and kind", 1): [code("{1} {0} {5}", own) for own in chosen],
        ("A word with one typo is in the top ten", 10): [*map(typo, chosen)],
        ("A name with one typo and no code is in the top ten", 10): [*map(typo_in_name, chosen)],
    }


def success(collection: Collection, own: list[Trial], k: int, mode: str) -> str:
    reply = ok(collection.post("search", queries=[trial.query for trial in own], k=k, mode=mode))
    right = [
        any(trial.is_right(hit["text"]) for hit in result["hits"])
        for trial, result in zip(own, reply["results"], strict=True)
    ]
    return f"{np.mean(right):.1%}"


def timings(
    installations: dict[str, Installation], label: str, queries: list[str], batch: int = 1
) -> list[str]:
    """The servers take turns at each request, so that noise falls on both alike."""
    for _ in range(ROUNDS):
        for start in range(0, len(queries), batch):
            for collection, watch in installations.values():
                body = {"queries": queries[start : start + batch], "mode": "keyword"}
                watch.time(label, partial(_search, collection, body))
    seconds = [
        np.reshape(watch.laps[label], (ROUNDS, -1, 2))[..., 1].min(axis=0).mean() / batch
        for _, watch in installations.values()
    ]
    return [label, *(f"{1000 * own:.2f}" for own in seconds), f"{seconds[0] / seconds[-1]:.2f}"]


def _search(collection: Collection, body: dict[str, Any]) -> None:
    ok(collection.post("search", **body))


def loaded(servers: dict[str, ServerProcess], texts: list[str]) -> dict[str, Installation]:
    """A new collection in each server. They load at the same time."""

    def fill(server: ServerProcess) -> Installation:
        own = Installation(Collection(server.client), Stopwatch(server))
        load(own.collection, texts, own.watch)
        return own

    with ThreadPoolExecutor() as pool:
        return dict(zip(servers, pool.map(fill, servers.values()), strict=True))


def record_quality(installations: dict[str, Installation], products: list[Product]) -> None:
    harness.record(
        "Search in a catalogue",
        f"{QUERIES} queries of each kind over {DOCUMENTS:,} generated product names, through HTTP. "
        "Codes come in families of five that differ by one character or one swap.",
        ["Measure", *(f"{name}, {mode}" for name in installations for mode in MODES)],
        [
            [kind, *(success(c, own, k, mode) for c, _ in installations.values() for mode in MODES)]
            for (kind, k), own in trials(products, random.Random(1)).items()
        ],
    )


def speed_rows(installations: dict[str, Installation], kinds: dict[str, list[str]]) -> list[Any]:
    return [
        timings(installations, f"{kind}, {batch} a request", queries, batch)
        for kind, queries in kinds.items()
        for batch in (1, 50)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, help="the source of 0.1.0; by default, from git")
    parser.add_argument("--data", type=Path, help="the folder of public corpora, to time prose too")
    arguments, chance = parser.parse_args(), random.Random(0)
    products = catalogue(DOCUMENTS, chance)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        roots = {"Now": ROOT, "0.1.0": arguments.release or unpack_release(folder)}
        servers = {
            name: stack.enter_context(harness.server(root=root, request_max_seconds=3600))
            for name, root in roots.items()
        }
        installations = loaded(servers, [product.name for product in products])
        record_quality(installations, products)
        some = chance.sample(products, TIMED_QUERIES)
        kinds = {
            "Three words of a name": [" ".join(own.words[2:]) for own in some],
            "A code": [own.code for own in some],
        }
        rows = speed_rows(installations, kinds)
        if arguments.data:
            texts = search_corpus.sentences(arguments.data, SENTENCES)
            rows += speed_rows(loaded(servers, texts), {"A sentence": texts[:TIMED_QUERIES]})
    harness.record(
        "Search speed beside release 0.1.0",
        f"Milliseconds of the server's CPU for a keyword query without typos, over {DOCUMENTS:,} "
        f"product names or {SENTENCES:,} OANC sentences, through HTTP. The servers take turns, and "
        f"each request counts its quickest of {ROUNDS} rounds.",
        ["Query", *servers, "Ratio"],
        rows,
    )


if __name__ == "__main__":
    main()
