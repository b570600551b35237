"""The speed of en-constituency, and of Earley parsing on the ATIS grammar beside NLTK."""

import time
from contextlib import suppress
from pathlib import Path

import nltk

from benchmarks.harness import arguments, best_seconds, record
from syntagma.bundled import load_bundled
from syntagma.core.algorithm import ignore_progress
from syntagma.core.corpus import DatasetKind
from syntagma.core.operation import Call
from syntagma.formats.reader import read_corpus
from syntagma.tasks.constituency.grammar.algorithm import EARLEY
from syntagma.tasks.constituency.operations import PARSE_CONSTITUENCY, ConstituencyOptions
from syntagma.tasks.constituency.trees import read_tree


def bundled_model(data: Path) -> list[list[str]]:
    trees = read_corpus(data / "treebanks/en_gum/test.ptb.gz", DatasetKind.TREES).rows
    sentences = [read_tree(tree).words for tree in trees]
    call = Call(load_bundled("en-constituency"), ConstituencyOptions(), load_bundled)
    work = {"ours": lambda: PARSE_CONSTITUENCY.run(call, sentences)}
    seconds = best_seconds(work, clock=time.process_time)["ours"]
    rate = sum(map(len, sentences)) / seconds
    return [["en-constituency on GUM test, from words to results", f"{rate:,.0f} words a second"]]


def own_grammar(data: Path) -> list[list[str]]:
    lines = (data / "grammars/atis_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(" : ") for line in lines if line[:1].isdigit()]
    listed, sentences = [int(n) for n, _ in cases], [text.split() for _, text in cases]
    path = data / "grammars/atis.cfg"
    parser = EARLEY.load(EARLEY.importers["grammar"](path, ignore_progress).artifact, {})
    peer = nltk.ChartParser(nltk.CFG.fromstring(path.read_text("latin-1")), max_time=None)

    def fill_charts() -> None:
        for words in sentences:
            with suppress(ValueError):  # an unknown word
                peer.chart_parse(words)

    work = {"ours": lambda: parser.parse_words(sentences, 1), "NLTK": fill_charts}
    seconds = best_seconds(work, rounds=1, clock=time.process_time)
    counts = [parses.count for parses in parser.parse_words(sentences, 1)]
    disputed = [
        [
            f"`{' '.join(words)}`",
            f"{count} parses; listed {due}; NLTK {len(list(peer.parse(words)))}",
        ]
        for words, count, due in zip(sentences, counts, listed, strict=True)
        if count != due
    ]
    return [
        [
            "ATIS sentences with their listed number of parses",
            f"{len(cases) - len(disputed)} of {len(cases)}",
        ],
        *disputed,
        ["`earley`: chart, count and best tree", f"{seconds['ours']:.2f} s"],
        [
            "NLTK's `ChartParser`: chart only",
            f"{seconds['NLTK']:.1f} s ({seconds['NLTK'] / seconds['ours']:.0f}×)",
        ],
    ]


def main() -> None:
    data = arguments(__doc__).parse_args().data
    rows = [*bundled_model(data), *own_grammar(data)]
    record("Constituency: speed", "CPU time in process, on one core.", ["Work", "Result"], rows)


if __name__ == "__main__":
    main()
