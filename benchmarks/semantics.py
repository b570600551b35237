"""The learnt semantic parser on GeoQuery, and model checking beside NLTK's."""

import random
import time
from pathlib import Path
from typing import Any

import httpx
from nltk.sem import Assignment, Model, Valuation

from benchmarks import geoquery
from benchmarks.harness import arguments, best_seconds, call, json_rows, record, server
from syntagma.tasks.semantics.evaluation import answer_set
from tests.support import evaluate, import_model, succeeded, train, upload

_PEOPLE, _PLACES = 30, 10


def _geoquery(client: httpx.Client, folder: Path) -> None:
    facts = geoquery.model_file(folder)
    states = geoquery.state_names(facts)
    succeeded(client, import_model(client, "geobase", facts, "semantics"))
    pairs = [
        {"question": row["question"], "formula": geoquery.formula_of(row, states)}
        for row in json_rows(folder / "train.jsonl.gz")
    ]
    dataset = upload(client, "formula_questions", pairs, "train.jsonl")
    started = time.perf_counter()
    model = train(client, "geo", "semantic_parser", "learnt_semantics", dataset, facts="geobase")
    print(f"Trained in {time.perf_counter() - started:.0f} s")

    table = []
    for split in ("dev", "test"):
        path = folder / f"{split}.jsonl.gz"
        rows = json_rows(path)
        questions = upload(client, "formula_questions", path.read_bytes(), path.name)
        correct = evaluate(client, model, questions)["metrics"]["correct"]
        converted = [row for row in rows if geoquery.formula_of(row, states)]
        formulas = [geoquery.formula_of(row, states) for row in converted]
        reference = _values(client, "geobase", formulas)
        parsed = _values(client, model, [row["question"] for row in converted])
        reachable = sum(
            row["answers"] is not None and answer_set(row["answers"]) == value
            for row, value in zip(converted, reference, strict=True)
        )
        agreeing = sum(ours == theirs for ours, theirs in zip(parsed, reference, strict=True))
        counts = [(correct, len(rows)), (reachable, len(converted)), (agreeing, len(converted))]
        table.append([split, *(f"{100 * n / of:.1f} ({n} of {of})" for n, of in counts)])
    record(
        "Semantic parsing",
        "`learnt_semantics`, trained on GeoQuery's 549 training questions and scored through the "
        "API. The published answers come from SQL queries, which rank elevations as text and count "
        "repeated rows, so even the published formulas do not give them all. A question without a "
        "published answer counts as wrong.",
        [
            "Split",
            "Answers right",
            "Answers right from the published formulas",
            "Same value as the published formula",
        ],
        table,
    )


def _values(client: httpx.Client, model: str, texts: list[Any]) -> list[list[str] | None]:
    readings = (result["readings"] for result in call(client, "semantics", texts, model=model))
    return [answer_set(own[0]["value"]) if own else None for own in readings]


def _model_checking(client: httpx.Client) -> None:
    rng = random.Random(0)
    people, places = [f"person{n}" for n in range(_PEOPLE)], [f"place{n}" for n in range(_PLACES)]
    likes = {(person, place) for person in people for place in rng.sample(places, 4)}
    facts = [f"guest({person})" for person in people] + [
        f"likes({a},{b})" for a, b in sorted(likes)
    ]
    succeeded(client, import_model(client, "tastes", f"facts: {facts}", "semantics"))
    names = [(name, name) for name in people + places]
    valuation = Valuation([*names, ("guest", set(people)), ("likes", likes)])
    peer, empty = Model(valuation.domain, valuation), Assignment(valuation.domain)
    formulas = [
        f"all x.(guest(x) -> exists y.(likes(x,y) & -likes({person},y)) | likes(x,{place}))"
        for person in people[:5]
        for place in places
    ]

    def ours() -> list[bool]:
        return [
            r["readings"][0]["value"] for r in call(client, "semantics", formulas, model="tastes")
        ]

    def theirs() -> list[bool]:
        return [peer.evaluate(formula, empty) for formula in formulas]

    assert ours() == theirs()
    seconds = best_seconds({"ours": ours, "nltk": theirs}, rounds=2)
    record(
        "Semantics speed",
        f"{len(formulas)} formulas with two nested quantifiers, over {len(names)} individuals. "
        "Ours go through HTTP, and NLTK's model checker runs in the process. The values are equal.",
        ["Formulas a second", "NLTK", "Ratio"],
        [
            [
                f"{len(formulas) / seconds['ours']:,.0f}",
                f"{len(formulas) / seconds['nltk']:,.0f}",
                f"{seconds['nltk'] / seconds['ours']:.1f}",
            ]
        ],
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--only", choices=["geoquery", "speed"])
    chosen = parser.parse_args()
    with server() as running:
        if chosen.only != "speed":
            _geoquery(running.client, chosen.data / "qa/geoquery")
        if chosen.only != "geoquery":
            _model_checking(running.client)


if __name__ == "__main__":
    main()
