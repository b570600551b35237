"""Language models: agreement with KenLM, each smoothing method, and en-lm on held-out text."""

import tempfile
from pathlib import Path
from typing import Any

import kenlm
import numpy as np

from benchmarks.harness import arguments, record
from syntagma.bundled import load_bundled
from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.lm.algorithms import ALGORITHMS
from syntagma.tasks.lm.arpa import write_arpa
from syntagma.tasks.lm.evaluation import PERPLEXITY_EVALUATOR
from syntagma.tasks.lm.model import LanguageModel

# From `lmplz` with its defaults on the same files: the kenlm package cannot train.
LMPLZ_COUNTS = [84_163, 1_112_829, 2_723_187, 3_580_790, 3_799_990]
LMPLZ_PERPLEXITIES = {3: (225.4665, 191.3541), 5: (208.1220, 176.5109)}

HELD_OUT = {
    "OANC": ("text/oanc/test.txt.gz", DatasetKind.TEXT),
    "English Web Treebank": ("treebanks/en_ewt/test.conllu.gz", DatasetKind.TEXT),
    "GUM": ("treebanks/en_gum/test.conllu.gz", DatasetKind.TEXT),
    "Reddit comments": ("sentiment/goemotions/test.jsonl.gz", DatasetKind.LABELLED),
    "Tweets": ("sentiment/tweets/test.jsonl.gz", DatasetKind.LABELLED),
    "Kitchen reviews": ("sentiment/amazon/kitchen-test.jsonl.gz", DatasetKind.LABELLED),
}


def oanc(data: Path, split: str) -> Corpus[str]:
    return read_corpus(data / f"text/oanc/{split}.tok.gz", DatasetKind.TEXT)


def train(training: Training, algorithm: str, **params: Any) -> LanguageModel:
    row = find_algorithm("lm", algorithm)
    trained = row.train(training, row.params(pretokenized=True, **params))
    return LanguageModel(trained.artifact, {})


def in_kenlm(model: LanguageModel) -> kenlm.Model:
    """The model, exported as ARPA and loaded into KenLM's fastest structure."""
    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    with tempfile.NamedTemporaryFile(suffix=".arpa") as file:
        file.writelines(write_arpa(model))
        file.flush()
        return kenlm.Model(file.name, config)


def perplexities(model: LanguageModel, test: Corpus[Any], digits: int = 1) -> list[str]:
    metrics = PERPLEXITY_EVALUATOR.run(model, test).metrics
    values = (metrics["perplexity"], metrics["perplexity_known"])
    return ["infinite" if value is None else f"{value:,.{digits}f}" for value in values]


def beside_kenlm(training: Training, test: Corpus[str]) -> None:
    rows = []
    for order, expected in LMPLZ_PERPLEXITIES.items():
        model = train(training, "kneser_ney", order=order)
        peer, scores = in_kenlm(model), model.score(test.rows)
        theirs = [score for line in test.rows for score, _, _ in peer.full_scores(line)]
        difference = np.abs(scores.token_scores[scores.scored] - theirs).max()
        ours = perplexities(model, test, digits=4)
        rows += [
            [order, "lmplz", _listed(LMPLZ_COUNTS[:order]), *(f"{x:.4f}" for x in expected), ""],
            [order, "Syntagma", _listed(model.trie.sizes), *ours, f"{difference:.1e}"],
        ]
    record(
        "Language models: agreement with KenLM",
        "Unpruned modified Kneser-Ney on OANC. The lmplz rows are recorded from that program. The "
        "last column is the largest difference in a test token's log10 probability when the "
        "`kenlm` package scores our ARPA export.",
        ["Order", "Trainer", "N-grams", "Perplexity", "Without unknown words", "Difference"],
        rows,
    )


def smoothing_methods(training: Training, test: Corpus[str]) -> None:
    names = [row.name for row in ALGORITHMS if row.train and row.name != "stupid_backoff"]
    smaller = [{"min_counts": [1, 2]}, {"max_ngrams": 1_000_000}, {"quantize_bits": 8}]
    rows = []
    for name, params in [*((name, {}) for name in names), *(("kneser_ney", p) for p in smaller)]:
        model = train(training, name, **params)
        settings = "".join(f", `{key}={value}`" for key, value in params.items())
        rows.append(
            [f"`{name}`{settings}", f"{sum(model.trie.sizes):,}", *perplexities(model, test)]
        )
    record(
        "Language models: smoothing and pruning",
        "Trigram models of OANC with default parameters, on its test text.",
        ["Algorithm", "N-grams", "Perplexity", "Without unknown words"],
        rows,
    )


def bundled(data: Path) -> None:
    model, rows = load_bundled("en-lm"), []
    for name, (path, kind) in HELD_OUT.items():
        test = read_corpus(data / path, kind)
        totals = model.score(test.texts()).totals()
        unknown = totals.unknown_counts.sum() / totals.token_counts.sum()
        rows.append([name, *perplexities(model, test), f"{unknown:.2%}"])
    record(
        "Language models: en-lm",
        "Test splits, from raw text. Its vocabulary differs from that of the other tables.",
        ["Text", "Perplexity", "Without unknown words", "Unknown tokens"],
        rows,
    )


def _listed(counts: list[int]) -> str:
    return " / ".join(f"{count:,}" for count in counts)


def main() -> None:
    data = arguments(__doc__).parse_args().data
    training, test = Training(oanc(data, "train"), oanc(data, "dev")), oanc(data, "test")
    beside_kenlm(training, test)
    smoothing_methods(training, test)
    bundled(data)


if __name__ == "__main__":
    main()
