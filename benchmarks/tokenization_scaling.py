"""How tokenizers' time and memory grow: hostile text, endless new words, and training BPE."""

import random
import string
import time
from pathlib import Path

import psutil
import tokenizers

from benchmarks import harness
from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tokenization.bpe import BPE, BpeParams

_HOSTILE = {
    "A URL, then stars": ("https://example.org/", "★"),
    "`7.` repeated": ("", "7."),
    "One word": ("", "z"),
    "Almost a domain": ("", "a-a."),
    "Almost an e-mail address": ("", "a.b+"),
    "Open brackets": ("http://", "("),
    "Flags": ("", "🇳🇿"),
    "Combining marks": ("a", "\u0301\u0323"),
    "Almost a tag": ("", '<a b="'),
    "Tags": ("", "<b>x"),
    "A letter on each line": ("", "a\n"),
    "No punctuation": ("", "the goat ate a leaf and "),
}


def _hostile_text() -> None:
    tokenizer = load_bundled("en-tokenizer")
    table = []
    for name, (head, unit) in _HOSTILE.items():
        texts = {str(size): (head + unit * size)[:size] for size in (100_000, 1_000_000)}
        runs = {size: lambda text=text: tokenizer.segment([text]) for size, text in texts.items()}
        short, long = harness.best_seconds(runs, 2, time.process_time).values()
        table.append([name, f"{short * 1000:.0f}", f"{long * 1000:.0f}", f"{long / short:.1f}"])
    harness.record(
        "Tokenization: hostile text",
        "Milliseconds of CPU time for en-tokenizer, in process. Linear time is a ratio near 10.",
        ["Text", "100,000 characters", "1,000,000 characters", "Ratio"],
        table,
    )


def _new_words() -> None:
    tokenizer, generator = load_bundled("en-tokenizer"), random.Random(0)
    alphabet = string.ascii_letters + "é'.-" + " " * 8
    table = []
    for done in range(1000, 200_001, 1000):
        tokenizer.segment(["".join(generator.choices(alphabet, k=40)) for _ in range(1000)])
        if done in (10_000, 100_000, 200_000):
            table.append([f"{done:,}", f"{psutil.Process().memory_info().rss / 1e6:.0f}"])
    harness.record(
        "Tokenization: memory",
        "Resident memory of a process that gives en-tokenizer texts of new, random words.",
        ["Texts so far", "MB"],
        table,
    )


def _bpe_training(data: Path) -> None:
    corpus, params = read_corpus(data / "text/oanc/train.txt.gz", DatasetKind.TEXT), BpeParams()

    def peer() -> None:
        model = tokenizers.Tokenizer(tokenizers.models.BPE())
        model.pre_tokenizer = tokenizers.pre_tokenizers.Whitespace()
        trainer = tokenizers.trainers.BpeTrainer(vocab_size=params.merges, show_progress=False)
        model.train_from_iterator(corpus.rows, trainer)

    runs = {"`bpe`": lambda: BPE.train(Training(corpus), params), "Hugging Face `tokenizers`": peer}
    seconds = harness.best_seconds(runs, 1, time.process_time)
    harness.record(
        "Tokenization: training BPE",
        f"Seconds of CPU time to learn about {params.merges:,} merges from OANC train.",
        ["Trainer", "Seconds"],
        [[name, f"{spent:.1f}"] for name, spent in seconds.items()],
    )


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    with harness.one_core():
        _new_words()
        _hostile_text()
        _bpe_training(data)


if __name__ == "__main__":
    main()
