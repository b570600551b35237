"""Training and serving intents, and taking a dialogue's turns, beside peers in the same process."""

import json
import tempfile
import time
from pathlib import Path

from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from benchmarks.dialogue import restaurant_frames
from benchmarks.harness import arguments, best_seconds, json_rows, one_core, record
from benchmarks.understanding import ten_of_each
from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training, ignore_progress
from syntagma.core.corpus import Corpus
from syntagma.tasks.dialogue.frames.algorithm import FRAMES
from syntagma.tasks.understanding.algorithms import INTENTS_AND_SLOTS
from syntagma.tasks.understanding.understander import Occasion
from syntagma.tasks.understanding.utterances import UTTERANCES, Utterance


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--size", type=int, default=1000, help="how many texts to serve")
    parser.add_argument("--dry", action="store_true", help="print the rows, and record nothing")
    chosen = parser.parse_args()
    folder = chosen.data / "dialogue"
    rows = ten_of_each(json_rows(folder / "banking77/train.jsonl.gz"))[: chosen.size]
    texts = [row["text"] for row in json_rows(folder / "banking77/test.jsonl.gz")][: chosen.size]
    dialogues = json_rows(folder / "woz2/dev.jsonl.gz")[: chosen.size // 10]
    turns = [turn["user"] for own in dialogues for turn in own["turns"]]
    needs = {"encoder": load_bundled("en-encoder-accurate"), "values": load_bundled("en-values")}
    encoder = needs["encoder"]
    training = Training(Corpus(UTTERANCES, [Utterance(**row) for row in rows]), None, needs)
    known, intents = ([row[key] for row in rows] for key in ("text", "intent"))

    def train() -> object:
        trained = INTENTS_AND_SLOTS.train(training, INTENTS_AND_SLOTS.params())
        return INTENTS_AND_SLOTS.load(trained.artifact, needs)

    def train_peer() -> LogisticRegression:
        return LogisticRegression(C=10).fit(encoder.encode(known), intents)

    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "frames.json")
        ontology = json.loads((folder / "woz2/ontology.json").read_text("utf-8"))
        path.write_text(json.dumps(restaurant_frames(ontology)), "utf-8")
        agent = FRAMES.load(FRAMES.importers["frames"](path, ignore_progress).artifact, needs)

    def converse() -> None:
        for dialogue in dialogues:
            state = agent.read_state(None)
            for turn in dialogue["turns"]:
                state = agent.respond(turn["user"], state, Occasion()).state

    model, peer = train(), train_peer()
    bag = make_pipeline(TfidfVectorizer(), LogisticRegression()).fit(known, intents)
    on_vectors = "scikit-learn's logistic regression on the same encoder"
    races = [
        (f"Training on {len(rows):,} examples", train, on_vectors, train_peer),
        (
            f"Understanding {len(texts):,} texts",
            lambda: model.understand(texts, Occasion()),
            on_vectors,
            lambda: peer.predict_proba(encoder.encode(texts)),
        ),
        (
            f"Taking {len(turns):,} turns, without examples",
            converse,
            "scikit-learn's tf-idf classifier, a turn a call",
            lambda: [bag.predict([turn]) for turn in turns],
        ),
    ]
    table = []
    with one_core():
        for work, ours, name, theirs in races:
            seconds = best_seconds({"ours": ours, "peer": theirs}, 2, time.process_time)
            ratio = seconds["ours"] / seconds["peer"]
            table.append([work, f"{seconds['ours']:.2f}", name, f"{ratio:.2f}"])
    if chosen.dry:
        print(*table, sep="\n")
        return
    record(
        "Understanding: speed",
        "CPU time in one process, on BANKING77 and WOZ 2.0. The peers give only an intent, with no "
        "calibration, scope or slots.",
        ["Work", "Seconds", "Peer", "Time over the peer's"],
        table,
    )


if __name__ == "__main__":
    main()
