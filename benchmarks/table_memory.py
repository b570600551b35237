"""Peak memory of a command that adds columns to a table, at two sizes of each format."""

import argparse
import contextlib
import io
import json
import os
import tempfile
import traceback
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import openpyxl

from app.cli.main import cli
from benchmarks.harness import record

FORMATS = ("csv", "tsv", "xlsx", "jsonl", "parquet")
_NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_STRINGS = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"


def rows(count: int) -> Iterator[tuple[int, str]]:
    """No two texts are the same, so that no format can store them once."""
    return ((number, f"good {number % 1000} {number // 1000}") for number in range(count))


def write_table(path: Path, count: int) -> None:
    if path.suffix == ".xlsx":
        _write_workbook(path, count)
    elif path.suffix == ".parquet":
        import pyarrow as pa
        import pyarrow.parquet as pq

        ids, texts = zip(*rows(count), strict=True)
        pq.write_table(pa.table({"id": ids, "text": texts}), path, row_group_size=count)
    elif path.suffix == ".jsonl":
        with path.open("w") as file:
            file.writelines(json.dumps({"id": n, "text": text}) + "\n" for n, text in rows(count))
    else:
        gap = "," if path.suffix == ".csv" else "\t"
        with path.open("w") as file:
            file.write(f"id{gap}text\n")
            file.writelines(f"{number}{gap}{text}\n" for number, text in rows(count))


def _write_workbook(path: Path, count: int) -> None:
    """With shared strings, as Excel writes them. openpyxl would put each text in its cell."""
    openpyxl.Workbook().save(empty := io.BytesIO())
    sheet = "xl/worksheets/sheet1.xml"
    declared = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{_STRINGS}"/></Types>'
    texts = ["id", "text", *(text for _, text in rows(count))]
    cells = ['<c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c>'] + [
        f'<c r="A{n}"><v>{n}</v></c><c r="B{n}" t="s"><v>{n}</v></c>' for n in range(2, count + 2)
    ]
    data = "".join(f'<row r="{number}">{own}</row>' for number, own in enumerate(cells, 1))
    strings = "".join(f"<si><t>{text}</t></si>" for text in texts)
    with zipfile.ZipFile(empty) as parts, zipfile.ZipFile(path, "w") as book:
        for name in set(parts.namelist()) - {sheet}:
            book.writestr(name, parts.read(name).replace(b"</Types>", declared.encode()))
        book.writestr(sheet, f"<worksheet {_NAMESPACE}><sheetData>{data}</sheetData></worksheet>")
        book.writestr("xl/sharedStrings.xml", f"<sst {_NAMESPACE}>{strings}</sst>")


def in_child(work: Callable[[], object]) -> tuple[float, float]:
    """Peak megabytes, and seconds of processor time."""
    if (child := os.fork()) == 0:
        try:
            work()
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    _, status, usage = os.wait4(child, 0)
    if status:
        raise SystemExit("The run failed.")
    return usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime


def score(path: Path, count: int) -> None:
    arguments = ["sentiment", str(path), "--output", str(path.with_stem("scored"))]
    with contextlib.redirect_stderr(notices := io.StringIO()):
        cli(arguments, standalone_mode=False)
    if f"wrote: {count:,} rows" not in notices.getvalue() or "warning:" in notices.getvalue():
        raise RuntimeError(notices.getvalue())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="not used: the tables are generated")
    parser.add_argument("--rows", type=int, nargs=2, default=(50_000, 1_000_000))
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=FORMATS)
    arguments = parser.parse_args()
    results = []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SYNTAGMA_DATA_DIR"] = folder
        write_table(first := Path(folder, "first.csv"), 2)
        score(first, 2)  # unpacks the model and loads the kernels, for every child
        for name in arguments.formats:
            path, peaks = Path(folder, f"table.{name}"), []
            for count in arguments.rows:
                in_child(partial(write_table, path, count))
                peak, seconds = in_child(partial(score, path, count))
                peaks.append(f"{peak:.0f}")
            results.append([name, *peaks, f"{count / seconds:,.0f}"])
            print(*results[-1], flush=True)
    if arguments.rows == parser.get_default("rows") and arguments.formats == FORMATS:
        record(
            "Tables: memory",
            "`syntagma sentiment` reads a table of ids and different three-word texts, and writes "
            "it in the same format. The workbook has shared strings, and the Parquet file has one "
            "row group. Peak resident memory includes the model. Speed is by processor time.",
            ["Format", *(f"MB at {count:,} rows" for count in arguments.rows), "Rows a second"],
            results,
        )


if __name__ == "__main__":
    main()
