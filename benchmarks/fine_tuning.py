"""A user's own classifier on BANKING77: the algorithm `transformer`, beside a linear model."""

import psutil

from benchmarks import harness
from benchmarks.classification import upload
from tests import support


def _processor_minutes(server: support.ServerProcess) -> float:
    """Of the server and its jobs' processes, whether or not they have ended."""
    parent = psutil.Process(server.process.pid)
    times = [process.cpu_times() for process in (parent, *parent.children(recursive=True))]
    return (
        sum(own.user + own.system + own.children_user + own.children_system for own in times) / 60
    )


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "dialogue/banking77"
    rows = []
    with harness.server(pinned=True) as server:
        client = server.client
        train, test = (upload(client, folder / f"{split}.jsonl.gz") for split in ("train", "test"))
        for algorithm in ("logistic_regression", "transformer"):
            started = _processor_minutes(server)
            model = support.train(client, "intents", "classifier", algorithm, train)
            minutes = _processor_minutes(server) - started
            metrics = support.evaluate(client, model, test)["metrics"]
            accuracy, error = 100 * metrics["accuracy"], metrics["calibration_error"]
            rows.append([algorithm, f"{accuracy:.1f}", f"{error:.3f}", f"{minutes:.1f}"])
    harness.record(
        "Transformers: fine-tuning",
        "BANKING77's 77 intents, trained on its 10,003 texts with default parameters and scored on "
        "its test set, all through the API. The time is all the processor time of the server and "
        "the job, on one core. It is longer on a processor without bfloat16 instructions.",
        ["Algorithm", "Accuracy", "Calibration error", "Minutes to train"],
        rows,
    )


if __name__ == "__main__":
    main()
