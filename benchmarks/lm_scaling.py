"""Time and memory to train a 5-gram model on OANC, and on ten times as much text."""

import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.harness import arguments, record
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.lm.algorithms import KNESER_NEY
from syntagma.tasks.lm.params import KneserNeyParams

COPIES = 10
REDRAWN = 0.25  # of the words in each further copy


def write_resampled(source: Path, target: Path) -> None:
    """Copies in which words are redrawn from the whole text, and a few are new altogether."""
    lines = read_corpus(source, DatasetKind.TEXT).rows
    words = np.array([word for line in lines for word in (*line.split(), "\n")], object)
    is_word, random = words != "\n", np.random.default_rng(0)
    with target.open("w", encoding="utf-8") as file:
        for copy in range(COPIES):
            changed = words.copy()
            redrawn = np.flatnonzero(is_word & (random.random(len(words)) < REDRAWN * (copy > 0)))
            changed[redrawn] = random.choice(words[is_word], len(redrawn))
            changed[redrawn[::40]] += f"-{copy}"
            file.write(" ".join(changed))


def measure(text: Path, folder: Path) -> tuple[int, int, float, int, int]:
    """In a process of its own: tokens, n-grams, CPU seconds, peak bytes and the model's bytes."""
    params = KneserNeyParams(order=5, pretokenized=True)
    KNESER_NEY.train(Training(Corpus(DatasetKind.TEXT, ["compile the kernels"])), params)
    started = time.process_time()
    trained = KNESER_NEY.train(Training(read_corpus(text, DatasetKind.TEXT)), params)
    trained.artifact.write(folder / "model")
    seconds = time.process_time() - started
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024
    ngrams = sum(trained.metrics["ngram_counts"])
    return trained.metrics["tokens"], ngrams, seconds, peak, (folder / "model").stat().st_size


def main() -> None:
    source = arguments(__doc__).parse_args().data / "text/oanc/train.tok.gz"
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        folder = Path(scratch)
        write_resampled(source, folder / "text")
        runs = [pool.submit(measure, text, folder).result() for text in (source, folder / "text")]
    record(
        "Language models: training time and memory",
        "Unpruned 5-gram Kneser-Ney, from the text file to the model file, in CPU time. The larger "
        "text is ten copies of OANC, nine with a quarter of their words redrawn. On OANC, KenLM's "
        "`lmplz` took 8 s in a separate run, and its binary model has 249 MB.",
        ["Tokens", "N-grams", "Time", "Growth", "Peak memory", "Model"],
        [
            [
                *(f"{count:,}" for count in (tokens, ngrams)),
                f"{seconds:.1f} s",
                f"{seconds / runs[0][2]:.1f}×",
                *(f"{size / 1e6:,.0f} MB" for size in sizes),
            ]
            for tokens, ngrams, seconds, *sizes in runs
        ],
    )


if __name__ == "__main__":
    main()
