"""What the four accurate models add to a server's memory and to its start."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

from app.settings import Settings
from benchmarks import harness
from benchmarks.sentiment import read_split
from benchmarks.serving_limits import resident_mb
from benchmarks.serving_speed import sentences
from syntagma.bundled import bundled_models
from tests.support import ROOT, ServerProcess

BASE = "en-transformer"
ACCURATE = {
    "sentiment": "en-sentiment-accurate",
    "entities": "en-entities-accurate",
    "parse": "en-parser-accurate",
    "embed": "en-encoder-accurate",
}


def _memory(texts: list[str]) -> list[list[str]]:
    with harness.server() as server:
        for operation in ACCURATE:
            harness.call(server.client, operation, texts)
        before = resident_mb(server)
        rows = [["Resident with the four default models used", f"{before:.0f} MB"]]
        for operation, model in ACCURATE.items():
            harness.call(server.client, operation, texts, model=model)
            rows.append([f"Added so far, after {model}", f"{resident_mb(server) - before:.0f} MB"])
    return rows


def _start(root: Path, data_dir: Path) -> None:
    settings = Settings(data_dir=data_dir, threads=1, log_level="warning")
    with ServerProcess(settings, root=root) as server:
        if server.client.get(f"/v1/models/{BASE}").is_success != (root / "models" / BASE).exists():
            raise SystemExit(f"The server did not take its models from {root}.")
        server.kill()  # stopping in order is no part of starting


def _starts(folder: Path) -> list[list[str]]:
    """Two copies of the project, of which one lacks the base and every model that stands on it."""
    roots = {"with them": folder / "with", "without them": folder / "without"}
    for root in roots.values():
        for package in ("app", "syntagma", "migrations", "models"):
            shutil.copytree(ROOT / package, root / package)
    for model in bundled_models().values():
        if BASE in (model.name, *model.dependencies.values()):
            shutil.rmtree(roots["without them"] / "models" / model.name)

    def first_start(root: Path) -> None:
        _start(root, Path(tempfile.mkdtemp(dir=folder)))

    starts = {f"First start, {which}": partial(first_start, root) for which, root in roots.items()}
    for which, root in roots.items():
        starts[f"Later start, {which}"] = partial(_start, root, root / "data")
    return [[title, f"{spent:.2f} s"] for title, spent in harness.best_seconds(starts, 4).items()]


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    reviews = [row.text for row in read_split(data, "imdb")[::1000]]
    rows = _memory(sentences(data)[:200] + reviews)
    with tempfile.TemporaryDirectory() as folder:
        rows += _starts(Path(folder))
    harness.record(
        "Transformers: memory and start-up",
        "One server process with one compute thread. Each model answers 200 sentences and "
        f"{len(reviews)} film reviews. A start lasts until `/readyz` succeeds, without compiling "
        "kernels, and is the best of four. A first start unpacks the default models, and "
        "copies these.",
        ["Measure", "Result"],
        rows,
    )


if __name__ == "__main__":
    main()
