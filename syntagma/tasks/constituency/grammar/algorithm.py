"""The `earley` row of the catalog. Its artifact is the grammar's own text."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

from syntagma.core.algorithm import (
    Algorithm,
    Dependencies,
    Params,
    Progress,
    Task,
    Trained,
    ignore_progress,
)
from syntagma.core.artifact import Artifact
from syntagma.core.errors import TooLargeError
from syntagma.formats.files.decoding import open_text
from syntagma.tasks.constituency.evaluation import BRACKET_EVALUATOR
from syntagma.tasks.constituency.grammar.earley import Budget, Chart
from syntagma.tasks.constituency.grammar.forest import Forest
from syntagma.tasks.constituency.grammar.grammar import Grammar
from syntagma.tasks.constituency.grammar.notation import read_notation, terminal
from syntagma.tasks.constituency.grammar.words import GrammarWords
from syntagma.tasks.constituency.parser import ConstituencyParser, Failure, Parses, ScoredTree

MAX_GRAMMAR_BYTES = 4 * 2**20


class _Source(BaseModel):
    text: str = Field(max_length=MAX_GRAMMAR_BYTES)


class GrammarParser(ConstituencyParser):
    max_words = None
    counts_parses = True

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._text = artifact.config(_Source).text
        self._grammar = Grammar(read_notation(self._text))
        self.tokenizer = GrammarWords(self._grammar.terminals)

    def parse_words(self, sentences: Sequence[Sequence[str]], k: int) -> list[Parses]:
        budget = Budget()
        return [self._parse(words, k, budget) for words in sentences]

    def export(self) -> Iterator[bytes]:
        yield f"{self._text}\n".encode()

    def _parse(self, words: Sequence[str], k: int, budget: Budget) -> Parses:
        grammar = self._grammar
        budget.earn(len(words))
        chart = Chart(grammar, list(map(terminal, words)), budget)
        if chart.root is None:
            unknown = [
                word for word in dict.fromkeys(words) if terminal(word) not in grammar.terminals
            ]
            return Parses([], count=0, failure=Failure(chart.read, chart.expected(), unknown))

        forest = Forest(chart, chart.root)
        trees = [
            ScoredTree(steps, score if grammar.is_weighted else None)
            for score, steps in islice(forest.trees(), k)
        ]
        if forest.cycle:
            cycle = " -> ".join(forest.cycle[:20])
            warning = f"The unary cycle {cycle} gives a sentence infinitely many parses."
            return Parses(trees, warnings=(warning,))
        count, total = forest.totals()
        return Parses(trees, total if grammar.is_weighted else None, count)


def _import(path: Path, progress: Progress = ignore_progress) -> Trained:
    try:
        with open_text(path, max_bytes=MAX_GRAMMAR_BYTES) as file:
            text = "\n".join(line for _, line in file)
    except TooLargeError:
        raise TooLargeError(
            f"file: a grammar may have up to {MAX_GRAMMAR_BYTES:,} bytes."
        ) from None
    notation = read_notation(text)
    grammar = Grammar(notation)
    metrics = {
        "rules": len(notation.rules),
        "words": len(grammar.terminals),
        "start": grammar.start,
    }
    return Trained(Artifact(_Source(text=text), {}), metrics, (*file.warnings, *grammar.warnings))


EARLEY = Algorithm[Params, Any](
    task=Task.CONSTITUENCY_PARSER,
    name="earley",
    summary="Your own grammar in NLTK's CFG or PCFG notation, parsed into a packed forest.",
    params=Params,
    load=GrammarParser,
    evaluator=BRACKET_EVALUATOR,
    importers={"grammar": _import},
    check_import=_import,
    exporters={"grammar": GrammarParser.export},
)
