"""Every disambiguator on all words of running text, or on four words with senses of their own."""

import shutil
import tempfile
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks import harness
from syntagma.bundled import load_bundled
from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import ModelRef, Task, Training, ignore_progress
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.references import references
from syntagma.formats.reader import read_corpus
from syntagma.tasks.senses import evaluation
from syntagma.tasks.senses.marks import place_marks
from syntagma.tasks.senses.model import SenseModel
from syntagma.tasks.senses.rows import SENSE_ROWS, SenseRow
from syntagma.tasks.words.algorithms import WORDNET
from syntagma.tasks.words.taxonomy.lesk import lesk_for
from syntagma.tasks.words.taxonomy.model import Taxonomy

WORDNET_FOLDER = Path("/usr/share/wordnet")
TEST_SETS = {"senseval2": "Senseval-2", "senseval3": "Senseval-3", "semeval2013": "SemEval-2013"}

# Chosen by a model from the senses' definitions.
SEEDS = {
    "line": {
        "cord": ["rope", "fishing", "boat"],
        "division": ["draw", "fine", "blur"],
        "formation": ["wait", "stand", "queue"],
        "phone": ["telephone", "phone", "call"],
        "product": ["product", "sales", "computer"],
        "text": ["poem", "speech", "actor"],
    },
    "hard": {
        "HARD1": ["to", "believe", "imagine"],
        "HARD2": ["work", "look", "feelings"],
        "HARD3": ["surface", "rock", "soft"],
    },
    "serve": {
        "SERVE10": ["dinner", "sauce", "food"],
        "SERVE12": ["chairman", "board", "president"],
        "SERVE2": ["purpose", "reminder", "function"],
        "SERVE6": ["airline", "customers", "area"],
    },
    "interest": {
        "interest_1": ["expressed", "shown"],
        "interest_2": ["great", "special"],
        "interest_3": ["pursue", "hobby"],
        "interest_4": ["best", "conflict", "protect"],
        "interest_5": ["stake", "acquire", "controlling"],
        "interest_6": ["rate", "payment", "loan"],
    },
}


class Bench:
    """Keeps each trained model in `folder`, and reads it from there if it is asked for again."""

    def __init__(self, data: Path, folder: Path) -> None:
        self._folder = folder
        self.corpus = cache(lambda name: read_corpus(data / f"{name}.jsonl.gz", SENSE_ROWS))
        if not (path := folder / "wordnet").exists():
            archive = Path(shutil.make_archive(str(path), "tar", WORDNET_FOLDER))
            WORDNET.importers["wordnet"](archive, ignore_progress).artifact.write(path)
        self.wordnet = Taxonomy(Artifact.read(path), {})

    def model(self, name: str, data: str | None = None, **given: Any) -> tuple[SenseModel, str]:
        """The model, and the CPU seconds that training took."""
        algorithm = find_algorithm(Task.DISAMBIGUATOR, name)
        params = algorithm.params(**given)
        needs = {
            role: self.wordnet if role == "taxonomy" else load_bundled(model)
            for role, (model, _) in references(params, ModelRef).items()
        }
        path = self._folder / f"{name}-{Path(data or 'none').parts[0]}"
        if not path.exists():
            corpus = self.corpus(data) if data else Corpus(SENSE_ROWS, [])
            started = time.process_time()
            algorithm.train(Training(corpus, dependencies=needs), params).artifact.write(path)
            path.with_suffix(".txt").write_text(f"{time.process_time() - started:.0f}")
        return algorithm.load(Artifact.read(path), needs), path.with_suffix(".txt").read_text()


def _f1(outcomes: Sequence[evaluation.Outcome]) -> str:
    return f"{100 * evaluation.scores_of(outcomes)['f1']:.1f}"


def _row(
    label: str, trained: tuple[SenseModel, str], rows: Sequence[SenseRow], groups: Sequence[str]
) -> list[str]:
    """`groups` has the column in which each row counts."""
    model, seconds = trained
    marked = evaluation.marked_words(model, rows)
    given = evaluation.given_targets(model, marked)
    from_text = evaluation.from_running_text(model, model.parser, rows, marked)
    parts = [
        [outcome for own, outcome in zip(marked, given, strict=True) if groups[own.row] == group]
        for group in dict.fromkeys(groups)
    ]
    row = [label, *map(_f1, [given, from_text, *parts]), seconds]
    print(*row, sep="\t", flush=True)
    return row


def all_words(bench: Bench, data: Path) -> None:
    rows = bench.corpus("allwords/test").rows
    ids = (row["id"] for row in harness.json_rows(data / "allwords/test.jsonl.gz"))
    groups = [TEST_SETS[own.partition(".")[0]] for own in ids]
    contenders = [
        ("`nearest_sense`, SemCor", "nearest_sense", "semcor/train"),
        ("`sense_bayes`, SemCor", "sense_bayes", "semcor/train"),
        ("`pagerank`", "pagerank", None),
        ("`lesk`", "lesk", None),
        ("`first_sense` (baseline)", "first_sense", None),
    ]
    table = [
        _row(label, bench.model(name, corpus, taxonomy="wordnet"), rows, groups)
        for label, name, corpus in contenders
    ]
    parser = load_bundled("en-parser")
    marked = place_marks(rows, parser, bench.wordnet)
    itself = evaluation.from_running_text(lesk_for(bench.wordnet), parser, rows, marked)
    table.append(["The taxonomy itself as `model`", "", _f1(itself), *[""] * (len(TEST_SETS) + 1)])
    harness.record(
        "Senses: all words",
        f"F1 × 100 on the {len(marked):,} marked words of three test sets (Raganato et al. 2017), "
        "with WordNet 3.0, by the scorer of `/v1/evaluations`. Given the targets, a model is told "
        "each word's place, lemma and part of speech, as in published figures, and in each set's "
        "column. From text, it gets only the detokenised sentence, and must match the word's span "
        "and sense key. Every model has its default parameters.",
        [
            "Model",
            "Given the targets",
            "From text",
            *dict.fromkeys(groups),
            "Training, CPU seconds",
        ],
        table,
    )


def lexical_sample(bench: Bench) -> None:
    rows, train = bench.corpus("lexical_sample/test").rows, "lexical_sample/train"
    groups = [row.word for row in rows]
    contenders = [
        ("`nearest_sense`", "nearest_sense", {}),
        ("`sense_bayes`", "sense_bayes", {}),
        ("`yarowsky`, from seeds", "yarowsky", {"seeds": SEEDS}),
        ("`sense_induction`", "sense_induction", {}),
        ("`first_sense` (baseline)", "first_sense", {}),
    ]
    table = [
        _row(label, bench.model(name, train, **params), rows, groups)
        for label, name, params in contenders
    ]
    harness.record(
        "Senses: lexical sample",
        f"F1 × 100 on {len(rows):,} test sentences for four words, each with three to six senses "
        "(Leacock et al. 1993, 1998; Bruce and Wiebe 1994; our split). No model has a taxonomy. "
        "`yarowsky` sees no labels, only two or three seed words for each sense. `sense_induction` "
        "clusters without labels, and then names each cluster by its commonest training label.",
        [
            "Model",
            "Given the targets",
            "From text",
            *dict.fromkeys(groups),
            "Training, CPU seconds",
        ],
        table,
    )


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--models", type=Path, help="a folder that keeps the trained models")
    parser.add_argument("--only", choices=["all_words", "lexical_sample"], help="one table")
    chosen = parser.parse_args()
    if not WORDNET_FOLDER.is_dir():
        raise SystemExit("First run: apt-get install wordnet-base")
    with tempfile.TemporaryDirectory() as temporary:
        bench = Bench(chosen.data / "senses", chosen.models or Path(temporary))
        if chosen.only != "lexical_sample":
            all_words(bench, chosen.data / "senses")
        if chosen.only != "all_words":
            lexical_sample(bench)


if __name__ == "__main__":
    main()
