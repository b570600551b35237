"""Scoring speed beside the kenlm module, and how much memory two server processes share."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import orjson
import psutil

from app.settings import Settings
from benchmarks.harness import arguments, best_seconds, one_core, record, server
from benchmarks.lm import in_kenlm, oanc
from syntagma.core.artifact import Artifact
from syntagma.core.operation import Call
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.lm.operations import SCORE, ScoreOptions
from tests import support

BATCH = 1000
PASSES = 4  # in each turn, since the server's clock ticks only every 10 ms


def speed(running: support.ServerProcess, model: LanguageModel, lines: list[str]) -> None:
    peer = in_kenlm(model)
    batches = [lines[first : first + BATCH] for first in range(0, len(lines), BATCH)]
    call = Call(model, ScoreOptions(), load=lambda name, task: None)

    def through_http() -> None:
        for batch in batches:
            body = orjson.dumps({"model": "oanc", "texts": batch})
            headers = {"content-type": "application/json"}
            reply = running.client.post("/v1/lm/score", content=body, headers=headers)
            orjson.loads(reply.raise_for_status().content)

    def cpu_of_both() -> float:
        return time.process_time() + sum(psutil.Process(running.process.pid).cpu_times()[:2])

    contenders = {
        "kenlm, `Model.score` of each sentence": lambda: [peer.score(line) for line in lines],
        "Syntagma, `LanguageModel.score`": lambda: [model.score(b).totals() for b in batches],
        "Syntagma, with a result dictionary for each": lambda: [
            SCORE.run(call, b) for b in batches
        ],
        "Syntagma through HTTP": through_http,
    }
    repeated = {name: partial(_repeat, run) for name, run in contenders.items()}
    seconds = best_seconds(repeated, rounds=6, clock=cpu_of_both)
    words = PASSES * sum(len(line.split()) for line in lines)
    peer_seconds = next(iter(seconds.values()))
    record(
        "Language models: scoring speed",
        "The unpruned OANC 5-gram model, from test sentences as strings to scores, on one core, in "
        "batches of 1,000. Time is CPU time; for HTTP, the client's and the server's together.",
        ["Scorer", "Words a second", "Against kenlm"],
        [
            [name, f"{words / own:,.0f}", f"{peer_seconds / own:.2f}×"]
            for name, own in seconds.items()
        ],
    )


def _repeat(run: Callable[[], object]) -> None:
    for _ in range(PASSES):
        run()


def sharing(first: support.ServerProcess, artifact: Path, lines: list[str]) -> None:
    with support.ServerProcess(
        Settings(data_dir=artifact.parents[1], threads=1, log_level="warning")
    ) as second:
        rows = []
        for running in (first, second):
            support.results(running.client, "lm/score", model="oanc", texts=lines[:BATCH])
        for name, running in {"First": first, "Second": second}.items():
            maps = psutil.Process(running.process.pid).memory_maps()
            (mapped,) = (each for each in maps if each.path == str(artifact))
            sizes = (mapped.rss, mapped.private_clean + mapped.private_dirty)
            rows.append([name, *(f"{size / 1e6:.0f} MB" for size in sizes)])
    record(
        "Language models: shared memory",
        "Two servers on one installation, after each has scored with the OANC 5-gram model.",
        ["Process", "Of the model, resident", "Of that, private"],
        rows,
    )


def main() -> None:
    data = arguments(__doc__).parse_args().data
    lines = list(oanc(data, "test").rows)
    with tempfile.TemporaryDirectory() as folder, one_core(), server(data_dir=folder) as running:
        client = running.client
        dataset = support.upload(client, "text", (data / "text/oanc/train.tok.gz").read_bytes())
        support.train(client, "oanc", "lm", "kneser_ney", dataset, order=5, pretokenized=True)
        version = support.ok(client.get("/v1/models/oanc/versions/1"))
        artifact = Path(folder, "artifacts", version["artifact_digest"]).resolve()
        sharing(running, artifact, lines)
        speed(running, LanguageModel(Artifact.read(artifact), {}), lines)


if __name__ == "__main__":
    main()
