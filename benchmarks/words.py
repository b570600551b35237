"""Word vectors, a thesaurus and WordNet on word pairs and analogies, beside gensim's skip-gram."""

import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from gensim.models import KeyedVectors, Word2Vec

from benchmarks import harness
from syntagma.bundled import load_bundled
from syntagma.core.algorithm import AnyAlgorithm, Training, ignore_progress
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.formats.reader import read_corpus
from syntagma.tasks.words.algorithms import (
    IMPORTED_VECTORS,
    PPMI_SVD,
    SKIP_GRAM,
    WINDOW_THESAURUS,
    WORDNET,
)
from syntagma.tasks.words.evaluation import evaluate_analogies, evaluate_pairs
from syntagma.tasks.words.model import WordModel
from syntagma.tasks.words.vectors.from_encoder import words_of
from syntagma.tasks.words.vectors.model import WordVectors

WORDNET_FOLDER = Path("/usr/share/wordnet")


class Judge:
    def __init__(self, folder: Path) -> None:
        self.wordsim = folder / "wordsim353.tsv"
        self._pairs: list[Corpus[Pair]] = [
            read_corpus(path, DatasetKind.PAIRS)
            for path in (self.wordsim, folder / "simlex999.tsv")
        ]
        self._analogies = read_corpus(folder / "analogies.txt.gz", DatasetKind.TEXT)

    def row(self, label: str, model: WordModel, seconds: float | None = None) -> list[str]:
        cells = [
            _cell(evaluate_pairs(model, pairs).metrics, "spearman_known", len(pairs.rows))
            for pairs in self._pairs
        ]
        analogies = ""
        if isinstance(model, WordVectors):
            evaluation = evaluate_analogies(model, self._analogies)
            analogies = _cell(evaluation.metrics, "accuracy_known", evaluation.items)
        row = [label, *cells, analogies, "" if seconds is None else f"{seconds:.0f}"]
        print(*row, sep="\t", flush=True)
        return row

    def check_against_gensim(self, model: WordVectors, folder: Path) -> None:
        """It must read each of our exports, and score it as we do."""
        ours = evaluate_pairs(model, self._pairs[0]).metrics["spearman_known"]
        for name, export in IMPORTED_VECTORS.exporters.items():
            (folder / name).write_bytes(b"".join(export(model)))
            read = KeyedVectors.load_word2vec_format(
                folder / name, binary=name.endswith("binary"), no_header=name == "glove"
            )
            theirs = read.evaluate_word_pairs(self.wordsim)[1].statistic
            if abs(ours - theirs) > 1e-3:
                raise SystemExit(f"We score {ours}, but gensim scores the {name} export {theirs}")


def _cell(metrics: dict, name: str, items: int) -> str:
    return f"{100 * metrics[name]:.1f} ({1 - metrics['unknown_count'] / items:.0%})"


def _timed(make: Callable[[], WordModel]) -> tuple[WordModel, float]:
    started = time.process_time()
    return make(), time.process_time() - started


def _trained(algorithm: AnyAlgorithm, text: Corpus[str]) -> WordModel:
    trained = algorithm.train(Training(text), algorithm.params(pretokenized=True))
    return algorithm.load(trained.artifact, {})


def _imported(algorithm: AnyAlgorithm, file_format: str, path: Path) -> WordModel:
    return algorithm.load(algorithm.importers[file_format](path, ignore_progress).artifact, {})


def _gensim(text: Corpus[str], folder: Path) -> WordModel:
    params = SKIP_GRAM.params()
    peer = Word2Vec(
        [line.split() for line in text.rows],
        sg=1,
        vector_size=params.dimensions,
        window=params.window,
        min_count=params.min_count,
        negative=params.negatives,
        sample=params.subsample,
        alpha=params.learning_rate,
        epochs=params.epochs,
        seed=params.seed,
        workers=1,
    )
    peer.wv.save_word2vec_format(str(folder / "peer.bin"), binary=True)
    return _imported(IMPORTED_VECTORS, "word2vec", folder / "peer.bin")


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    if not WORDNET_FOLDER.is_dir():
        raise SystemExit("First run: apt-get install wordnet-base")
    judge = Judge(data / "similarity/words")
    text = read_corpus(data / "text/oanc/train.tok.gz", DatasetKind.TEXT)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wordnet = Path(shutil.make_archive(str(folder / "wordnet"), "tar", WORDNET_FOLDER))
        rows = [
            judge.row("en-encoder", words_of(load_bundled("en-encoder"))),
            judge.row("WordNet 3.0, path", _imported(WORDNET, "wordnet", wordnet)),
            judge.row("window thesaurus, lin", *_timed(lambda: _trained(WINDOW_THESAURUS, text))),
            judge.row("ppmi_svd", *_timed(lambda: _trained(PPMI_SVD, text))),
        ]
        skip_gram, seconds = _timed(lambda: _trained(SKIP_GRAM, text))
        rows.append(judge.row("skip_gram", skip_gram, seconds))
        judge.check_against_gensim(skip_gram, folder)
        rows.append(judge.row("gensim skip-gram", *_timed(lambda: _gensim(text, folder))))
    harness.record(
        "Words",
        "Spearman correlation × 100 on word pairs, and accuracy on Google's analogies, over the "
        "items whose words a model knows (their share is in brackets). Trained models have their "
        "default parameters and OANC's 4.5 M tokens; gensim has skip_gram's settings and one "
        "worker. The run fails unless gensim reads our three exports and agrees on WordSim-353.",
        ["Model", "WordSim-353", "SimLex-999", "Analogies", "Training, CPU seconds"],
        rows,
    )


if __name__ == "__main__":
    main()
