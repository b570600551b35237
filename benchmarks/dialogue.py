"""State tracking on WOZ 2.0, by a file of frames that is made from the corpus's ontology."""

import json
from typing import Any

from benchmarks.harness import arguments, json_rows, record, server
from tests.support import evaluate, import_model, succeeded, upload

# Model-written from the training dialogues, as a bot's author would list them.
SYNONYMS = {
    "centre": ["center", "central", "downtown", "middle of town", "middle of the city"],
    "north": ["northern", "northside", "uptown"],
    "south": ["southern", "southside"],
    "east": ["eastern", "eastside"],
    "west": ["western", "westside"],
    "cheap": [
        "inexpensive",
        "cheaper",
        "cheapest",
        "budget",
        "low priced",
        "low cost",
        "affordable",
    ],
    "moderate": [
        "mid priced",
        "mid range",
        "medium",
        "reasonably priced",
        "reasonable",
        "fair prices",
    ],
    "expensive": [
        "upscale",
        "high end",
        "fancy",
        "pricey",
        "high priced",
        "fine dining",
        "high class",
    ],
    "asian oriental": ["asian", "oriental"],
    "barbeque": ["barbecue", "bbq"],
    "gastropub": ["gastro pub"],
    "north american": ["american"],
    "panasian": ["pan asian"],
    "seafood": ["sea food"],
    "steakhouse": ["steak", "steak house"],
}
NAMES = {
    "food": ["cuisine", "type of food", "kind of food", "food type", "type of cuisine"],
    "area": ["part of town", "part of the city", "side of town", "location", "neighborhood"],
    "price range": ["price", "cost", "money"],
}
WITHOUT_PREFERENCE = {"area": ["anywhere"]}


def restaurant_frames(ontology: dict[str, Any]) -> dict[str, Any]:
    slots = {}
    for name, cues in NAMES.items():
        values = {value: SYNONYMS.get(value, []) for value in ontology["informable"][name]}
        values["dontcare"] = WITHOUT_PREFERENCE.get(name, [])
        slots[name] = {"values": values, "cues": cues, "any": "dontcare"}
    return {"frames": {"find_restaurant": {"slots": slots, "keep": True}}}


def users_alone(dialogue: dict[str, Any]) -> dict[str, Any]:
    return {"turns": [{"user": turn["user"], "state": turn["state"]} for turn in dialogue["turns"]]}


def main() -> None:
    folder = arguments(__doc__).parse_args().data / "dialogue/woz2"
    frames = restaurant_frames(json.loads((folder / "ontology.json").read_text("utf-8")))
    test = json_rows(folder / "test.jsonl.gz")
    rows = []
    with server() as running:
        client = running.client
        model = succeeded(client, import_model(client, "woz", json.dumps(frames), "frames"))[
            "model"
        ]
        for name, dialogues in (
            ("The user's turns and the recorded system's questions", test),
            ("The user's turns alone", list(map(users_alone, test))),
        ):
            metrics = evaluate(client, model, upload(client, "dialogues", dialogues))["metrics"]
            scores = [metrics["joint_state_accuracy"], *map(metrics["slot_accuracy"].get, NAMES)]
            rows.append([name, *(f"{100 * score:.1f}" for score in scores)])
    record(
        "Dialogue state",
        f"The {metrics['turns']:,} turns of WOZ 2.0's test set, through `/v1/evaluations`, with "
        "default thresholds. The `frames` file lists the ontology's values, and synonyms for "
        f"{len(SYNONYMS)} of them. It has no examples, so no encoder is used. It carries its "
        "own state from turn to turn. The first row is the usual setting. In the second, the "
        "model takes each turn as the answer to its own question, which the user never saw.",
        ["Input", "Joint state accuracy", "Food", "Area", "Price range"],
        rows,
    )


if __name__ == "__main__":
    main()
