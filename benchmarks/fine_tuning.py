"""A user's own classifier on BANKING77: the algorithm `transformer`, beside a linear model."""

import time
from contextlib import suppress

import psutil

from benchmarks import harness
from benchmarks.classification import upload
from tests import support
from tests.samples import submit_training


def _job_seconds(server: psutil.Process) -> float:
    """The processor time of the server's child processes, whether or not they have ended."""
    ended = server.cpu_times()
    living = sum(sum(child.cpu_times()[:2]) for child in server.children())
    return ended.children_user + ended.children_system + living


def _train(server: support.ServerProcess, algorithm: str, dataset: str) -> tuple[str, list[str]]:
    """The model, and its job's minutes and greatest resident memory."""
    client, process = server.client, psutil.Process(server.process.pid)
    started, peak = _job_seconds(process), 0
    response = submit_training(client, "intents", dataset, algorithm=algorithm)
    url = f"/v1/jobs/{support.ok(response)['id']}"
    while support.ok(client.get(url))["status"] in ("queued", "running"):
        with suppress(psutil.NoSuchProcess):
            peak = max([peak, *(child.memory_info().rss for child in process.children())])
        time.sleep(0.5)
    time.sleep(2)  # a large process now ends, and its time is counted once it has
    costs = [f"{(_job_seconds(process) - started) / 60:.1f}", f"{peak / 2**20:,.0f} MB"]
    return support.succeeded(client, response)["model"], costs


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "dialogue/banking77"
    rows = []
    with harness.server(pinned=True) as server:
        client = server.client
        train, test = (upload(client, folder / f"{split}.jsonl.gz") for split in ("train", "test"))
        for algorithm in ("logistic_regression", "transformer"):
            model, costs = _train(server, algorithm, train)
            metrics = support.evaluate(client, model, test)["metrics"]
            accuracy, error = 100 * metrics["accuracy"], metrics["calibration_error"]
            rows.append([algorithm, f"{accuracy:.1f}", f"{error:.3f}", *costs])
    harness.record(
        "Transformers: fine-tuning",
        "BANKING77's 77 intents, trained on its 10,003 texts with default parameters and scored on "
        "its test set, all through the API. Minutes are the job's processor time, on one core, and "
        "are more on a processor without bfloat16 instructions. The job's resident memory is read "
        "twice a second.",
        ["Algorithm", "Accuracy", "Calibration error", "Minutes to train", "Peak memory"],
        rows,
    )


if __name__ == "__main__":
    main()
