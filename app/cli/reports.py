"""The results of training and evaluation, as the commands print them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from app.cli.output import print_line, print_table, scalars
from app.services.backend import Backend
from app.services.learning.mistakes import EvaluatedRow, RowChoice, RowMistake, list_rows
from app.storage.paging import Paging
from syntagma.core.errors import NotFoundError

_EXAMPLES = 3
_LONGEST_LINE = 300


def print_training(result: Mapping[str, Any]) -> None:
    print_line(result["model"])
    if "dev" in result["metrics"]:
        print_table(["metric", "dev"], scalars(result["metrics"]["dev"]))


def print_evaluation(backend: Backend, evaluation: str, result: Mapping[str, Any]) -> None:
    columns = [(result["model"], result["metrics"])]
    if "baseline" in result:
        columns.append((result["baseline"], result["baseline_metrics"]))
    names = [name for name, _ in scalars(result["metrics"])]
    rows = [(name, *(metrics.get(name) for _, metrics in columns)) for name in names]
    print_table(["metric", *(model for model, _ in columns)], rows)
    if comparison := result.get("comparison"):
        interval = "{low:+.4f} to {high:+.4f}".format(**comparison["interval"])
        verdict = "significantly better" if comparison["significantly_better"] else "not better"
        print_line(
            f"{comparison['metric']}: {comparison['difference']:+.4f} "
            f"(95% interval {interval}, p = {comparison['p_value']:.4f}): {verdict}"
        )
    if summary := result.get("mistakes"):
        _print_mistakes(backend, evaluation, summary)
    print_line(f"evaluation: {evaluation}")


def print_rows(rows: Iterable[EvaluatedRow]) -> None:
    for row in rows:
        print_line(f"row {row['row']}: {_one_line(row['text'])}")
        if "baseline_mistake" in row:
            print_line(f"  model: {_described(row['mistake'])}")
            print_line(f"  baseline: {_described(row['baseline_mistake'])}")
        else:
            print_line(f"  {_described(row['mistake'])}")


def _print_mistakes(backend: Backend, evaluation: str, summary: Mapping[str, Any]) -> None:
    counts = {choice: summary[choice]["rows"] for choice in RowChoice if choice in summary}
    print_line("rows: " + ", ".join(f"{count:,} {choice}" for choice, count in counts.items()))
    shown = RowChoice.DIFFERENT if counts.get(RowChoice.DIFFERENT) else RowChoice.WRONG
    with suppress(NotFoundError):  # the dataset has since been deleted
        print_rows(list_rows(backend, evaluation, shown, Paging(_EXAMPLES)).items)
        if counts[shown] > _EXAMPLES:
            print_line(f"For all of them: syntagma mistakes {evaluation} --only {shown}")


def _described(mistake: RowMistake | None) -> str:
    if mistake is None:
        return "right"
    expected, found = (
        _one_line(", ".join(parts)) or "nothing"
        for parts in (mistake["expected"], mistake["found"])
    )
    return f"expected {expected}; found {found}"


def _one_line(text: str) -> str:
    """Without control characters, through which a dataset could rewrite the terminal."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= _LONGEST_LINE else line[: _LONGEST_LINE - 1] + "…"
