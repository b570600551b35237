"""A table in, and the same table out with columns added."""

import csv
import gzip
import io
import json
import zipfile
from contextlib import closing, nullcontext
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table
from typer.main import get_command
from typer.testing import CliRunner

from app.cli import tables
from app.cli.main import cli
from app.services.admin.startup import start_backend
from syntagma.catalog import OPERATIONS
from syntagma.core.errors import SyntagmaError
from syntagma.formats.roundtrip import workbook_writer

FORMATS = ["csv", "tsv", "xlsx", "jsonl", "json", "parquet"]
REVIEWS = [
    {"Zip": "007", "Review": 'I love it,\n"really"'},
    {"Zip": "010", "Review": "Awful café, I hate it"},
]


@pytest.fixture(scope="module")
def backend(new_installation):
    """Shared, so that each model is loaded once and not for every command."""
    with closing(start_backend(new_installation(max_text_chars=40_000))) as backend:
        yield backend


@pytest.fixture(scope="module")
def command():
    return get_command(cli)


@pytest.fixture
def syntagma(backend, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("app.cli.operations.local_backend", lambda: nullcontext(backend))
    monkeypatch.setattr("typer.testing._get_command", lambda _: command)  # building it is slow

    def run(*arguments, stdin=None):
        outcome = CliRunner().invoke(cli, arguments, stdin, catch_exceptions=False)
        assert outcome.exit_code == 0, outcome.output
        return outcome

    return run


def save(path, rows):
    grid = [list(rows[0]), *(list(row.values()) for row in rows)]
    match path.suffix:
        case ".csv" | ".tsv":
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, delimiter="," if path.suffix == ".csv" else "\t").writerows(grid)
        case ".xlsx":
            book = openpyxl.Workbook()
            for row in grid:
                book.active.append(row)
            book.save(path)
        case ".parquet":
            table = pytest.importorskip("pyarrow").Table.from_pylist(rows)
            pytest.importorskip("pyarrow.parquet").write_table(table, path)
        case ".json":
            path.write_text(json.dumps(rows))
        case _:
            path.write_text("".join(json.dumps(row) + "\n" for row in rows))


def load(path):
    match path.suffix:
        case ".csv" | ".tsv":
            with path.open(encoding="utf-8-sig", newline="") as file:
                return list(csv.DictReader(file, delimiter="," if path.suffix == ".csv" else "\t"))
        case ".xlsx":
            names, *rows = openpyxl.load_workbook(path).active.values
            return [dict(zip(names, row, strict=True)) for row in rows]
        case ".parquet":
            return pytest.importorskip("pyarrow.parquet").read_table(path).to_pylist()
        case ".json":
            return json.loads(path.read_bytes())
    return list(map(json.loads, path.read_bytes().splitlines()))


@pytest.fixture
def through(syntagma, tmp_path):
    """Save rows, run a command over them, and load what it wrote."""

    def run(rows, source, target, *arguments):
        if target == "parquet":
            pytest.importorskip("pyarrow")
        save(tmp_path / f"in.{source}", rows)
        syntagma(*(arguments or ["tokenize"]), f"in.{source}", "--output", f"out.{target}")
        return load(tmp_path / f"out.{target}")

    return run


@pytest.fixture
def copy(syntagma, tmp_path):
    """The bytes of a CSV file after its words have been added."""

    def run(content, *arguments):
        (tmp_path / "in.csv").write_bytes(content)
        syntagma(*(arguments or ["tokenize"]), "in.csv", "-o", "out.csv")
        return (tmp_path / "out.csv").read_bytes()

    return run


@pytest.mark.parametrize("target", FORMATS)
@pytest.mark.parametrize("source", FORMATS)
def test_every_format_goes_to_every_other(through, source, target):
    rows = through(REVIEWS, source, target, "sentiment")
    assert [dict(list(row.items())[:2]) for row in rows] == REVIEWS
    assert [row["sentiment_label"] for row in rows] == ["positive", "negative"]
    assert float(rows[0]["sentiment_score"]) == float(rows[0]["sentiment_score_positive"]) > 0.5
    assert not any(row["sentiment_error"] for row in rows)


# A cell holds no span, and `rerank` needs a query.
QUICK = [
    own
    for own in OPERATIONS.values()
    if own.default_model and own.name not in ("relations/classify", "rerank")
]


@pytest.mark.parametrize("operation", QUICK, ids=lambda own: own.name)
def test_every_operation_adds_columns(through, operation):
    example = operation.example[operation.input_field][0]
    rows = [example if isinstance(example, dict) else {"text": example}]
    for target in ("csv", "parquet"):
        (row,) = through(rows, "jsonl", target, operation.command)
        assert not row[f"{operation.key}_error"]
        assert any(list(row.values())[len(rows[0]) : -2])


def test_an_option_that_suits_no_row_stops_the_run(through):
    with pytest.raises(SyntagmaError, match="aspects"):
        through(REVIEWS, "csv", "csv", "sentiment", "--aspects", '["food"]')


def test_lists_are_text_in_a_sheet_and_data_in_json(through):
    rows = [{"text": "Marie Curie left Warsaw."}]
    arguments = ["analyze", "--operations", "entities,tokenize"]
    (row,) = through(rows, "csv", "xlsx", *arguments)
    assert row["entities"] == "Marie Curie (PER); Warsaw (LOC)"
    assert row["tokenize_sentences"] == "Marie Curie left Warsaw ."
    assert through(rows, "csv", "jsonl", *arguments)[0]["entities"][1]["start"] == 17
    (row,) = through(rows, "csv", "csv", "entities", "--json")
    assert json.loads(row["entities_json"])["entities"][1]["start"] == 17


@pytest.mark.parametrize(
    ("encoding", "mark", "end"),
    [("utf-8", "\ufeff", "\r\n"), ("utf-16-le", "\ufeff", "\r\n"), ("cp1252", "", "\r")],
)
def test_a_copy_keeps_every_character(copy, encoding, mark, end):
    lines = ["sep=;", "May", "", '"No";Review', '007;"Un café\r\n!"', ";", "Total;", ""]
    added = ";tokenize_sentences;tokenize_warnings;tokenize_error"
    endings = ["", "", "", added, ";Un café !;;", ";;;", ";;;", ""]
    expected = [line + ending for line, ending in zip(lines, endings, strict=True)]
    written = copy((mark + end.join(lines)).encode(encoding))
    assert written.decode(encoding) == mark + end.join(expected)


def test_scores_follow_the_decimal_mark_of_the_file(copy):
    assert b"\na;b;1,50;1,0;" in copy(b"a;b;price\na;b;1,50\n", "edit-distance")
    assert b"\na;b;2;1.0;" in copy(b"a;b;price\na;b;2\n", "edit-distance")


def test_a_bad_row_gets_an_error_cell(copy):
    lines = ["id,text", "1,a,b", '2,"open', "3,Fine", "4", "5," + "long " * 9000, '6,"Fine"', "7,"]
    rows = list(csv.DictReader(io.StringIO(copy("\n".join(lines).encode()).decode())))
    assert [row["id"] for row in rows] == list("1234567")
    assert [row["tokenize_sentences"] for row in rows] == ["", "", "Fine", "", "", "Fine", ""]
    causes = ["3 cells", "quote", "", "missing", "The text has 45,000 characters", "", ""]
    for row, cause in zip(rows, causes, strict=True):
        assert cause in row["tokenize_error"] if cause else not row["tokenize_error"]
    assert (rows[0][""], rows[1]["text"]) == ("b", '"open')
    assert rows[6]["tokenize_warnings"] == "The text is empty."


def test_json_lines_are_kept_as_written(syntagma):
    lines = ['{"n": 1.10, "post": {"body": "Hi"}}', "{oops", "{}", '{"post": {"body": "\\ud800"}}']
    arguments = ["tokenize", "--column", "post.body", "-o", "-"]
    written = syntagma(*arguments, stdin="\n".join([lines[0], *lines])).stdout.splitlines()[1:]
    assert written[0].startswith(lines[0][:-1] + ",")
    rows = list(map(json.loads, written))
    assert [bool(row["tokenize_error"]) for row in rows] == [False, True, True, True]
    assert rows[1]["unread"] == "{oops"


def test_a_workbook_keeps_all_that_it_had(syntagma, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("May")
    grid = [["Sales"], [], ["Day", "Review", "Twice"], [date(2024, 5, 1), "Good", "=1+1"], []]
    for row in [*grid, [7, "=A1"], [8, "#N/A"], [9, "=1+1"]]:
        sheet.append(row)
    sheet["B8"].data_type = "s"
    sheet["C3"].font = sheet["D4"].font = sheet["Z4"].font = Font(bold=True)
    sheet.add_table(Table(displayName="Sales", ref="A3:C8"))
    chart = BarChart()
    chart.add_data(Reference(sheet, 1, 6, 1, 8))
    sheet.add_chart(chart)
    book.save(tmp_path / "in.xlsx")
    syntagma("spell", "in.xlsx", "-o", "out.xlsx")

    out = openpyxl.load_workbook(tmp_path / "out.xlsx")["May"]
    assert [cell.value for cell in out[4][:4]] == [datetime(2024, 5, 1), "Good", "=1+1", "Good"]
    assert [out["D3"].value, out["D3"].font.b, out["Z4"].font.b] == ["spell_text", True, True]
    assert [out["D1"].value, out["D5"].value] == [None, None]
    assert ["saved value" in out["G6"].value, "#N/A" in out["G7"].value] == [True, True]
    assert (out["D8"].value, out["D8"].data_type) == ("=1+1", "s")
    assert (out.tables["Sales"].ref, len(out.tables["Sales"].tableColumns)) == ("A3:G8", 7)
    with (
        zipfile.ZipFile(tmp_path / "in.xlsx") as old,
        zipfile.ZipFile(tmp_path / "out.xlsx") as new,
    ):
        changed = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert changed == ["xl/worksheets/sheet2.xml", "xl/tables/table1.xml"]


def test_a_workbook_from_another_program(syntagma, tmp_path):
    """It has shared strings, a namespace prefix, and rows and cells without their numbers."""
    save(tmp_path / "plain.xlsx", REVIEWS)
    main = 'xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    rows = "".join(f'<x:row><x:c t="s"><x:v>{min(n, 1)}</x:v></x:c></x:row>' for n in range(3000))
    sound = '<x:rPh sb="0" eb="1"><x:t>hai</x:t></x:rPh>'
    runs = f"<x:r><x:t>Hi </x:t></x:r><x:r><x:t>you</x:t></x:r>{sound}"
    sheet = f"<x:worksheet {main}><x:sheetData>{rows}<x:row/></x:sheetData></x:worksheet>"
    strings = f"<x:sst {main}><x:si><x:t>text</x:t></x:si><x:si>{runs}</x:si></x:sst>"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    part = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", part)
    parts |= {"xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": strings}
    with zipfile.ZipFile(tmp_path / "in.xlsx", "w") as new:
        for name, content in parts.items():
            new.writestr(name, content)
    syntagma("tokenize", "in.xlsx", "-o", "out.xlsx")
    assert [row["tokenize_sentences"] for row in load(tmp_path / "out.xlsx")] == ["Hi you"] * 2999


def test_a_text_never_becomes_a_formula(through, tmp_path):
    rows = [{"text": "=1+1", "n": "-5", "m": -5}]
    (row,) = through(rows, "jsonl", "csv", "spell")
    assert list(row.values())[:4] == ["'=1+1", "-5", "-5", "'=1+1"]
    (row,) = through(rows, "csv", "csv", "spell")
    assert (row["text"], row["spell_text"]) == ("=1+1", "'=1+1")
    assert through(rows, "jsonl", "csv", "spell", "--no-escape-formulas")[0]["text"] == "=1+1"
    through(rows, "csv", "xlsx", "spell")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_only_numbers_that_lose_nothing_become_numbers(through):
    names = ["text", "stars", "price", "zip", "version", "card"]
    grid = [["a", "5", "1.50", "007", "1.10", "1" * 16], ["b", "", "2.25", "100", "1.1", "1"]]
    rows = through([dict(zip(names, row, strict=True)) for row in grid], "csv", "xlsx")
    assert list(rows[0].values())[:6] == ["a", 5, 1.5, "007", "1.10", "1" * 16]


def test_types_cross_formats(syntagma, through, tmp_path):
    rows = [
        {"text": "a", "day": date(2024, 5, 1), "at": datetime(2024, 5, 1), "n": 1, "ok": True},
        {"text": "b", "day": None, "at": datetime(2024, 5, 1, 9, 30), "n": 2.5, "ok": False},
    ]
    assert [dict(list(row.items())[:5]) for row in through(rows, "xlsx", "parquet")] == rows
    assert through(rows, "parquet", "xlsx")[1]["at"] == rows[1]["at"]
    assert through(rows, "xlsx", "jsonl")[0]["day"] == "2024-05-01"
    mixed = [{"text": "a", "x": 1, "y": [1], "z": {}}, {"text": "b", "x": "b", "y": [], "z": {}}]
    assert list(through(mixed, "jsonl", "parquet")[0].values())[:4] == ["a", "1", [1], "{}"]
    book = openpyxl.load_workbook(tmp_path / "in.xlsx")
    book.active["D2"].number_format = "00000"
    book.save(tmp_path / "in.xlsx")
    assert ",00001,true," in syntagma("tokenize", "in.xlsx", "--output-format", "csv").stdout


def test_parquet_keeps_its_schema(syntagma, tmp_path):
    pa, pq = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    texts = pa.array([f"t{n % 3}" for n in range(600)]).dictionary_encode()
    columns = {"text": texts, "at": pa.array(range(600), pa.timestamp("ns", "UTC"))}
    pq.write_table(pa.table(columns, metadata={"by": "me"}), tmp_path / "in.parquet", 500)
    syntagma("tokenize", "in.parquet", "-o", "out.parquet")
    old, new = (pq.read_table(tmp_path / name) for name in ("in.parquet", "out.parquet"))
    assert (new.select([0, 1]).schema, new["at"]) == (old.schema, old["at"])
    assert new.schema.metadata == {b"by": b"me"}
    assert [own[0]["tokens"][0]["text"] for own in new[2].to_pylist()] == texts.to_pylist()


def test_the_limits_of_a_sheet(through, monkeypatch):
    (row,) = through([{"text": "a, " * 10_000 + "\x0b"}], "csv", "xlsx")
    assert (len(row["tokenize_sentences"]), row["text"][-7:]) == (32_767, "_x000B_")
    assert "was cut" in row["tokenize_warnings"]
    with pytest.raises(SyntagmaError, match=r"line 2: .*32,767"):
        through([{"text": "😀" * 17_000}], "csv", "xlsx")
    monkeypatch.setattr(workbook_writer, "MAX_ROWS", 2)
    with pytest.raises(SyntagmaError, match="has 3 rows"):
        through(REVIEWS, "csv", "xlsx")


@pytest.mark.parametrize("extension", ["csv", "xlsx", "jsonl", "parquet"])
def test_the_output_may_be_the_input(syntagma, tmp_path, extension):
    save(path := tmp_path / f"own.{extension}", REVIEWS)
    path.chmod(0o600)
    for _ in range(2):
        syntagma("tokenize", path.name, "-o", path.name)
    row = load(path)[0]
    assert row["Review"] == REVIEWS[0]["Review"]
    assert row["tokenize_sentences"] == row["tokenize_sentences_2"]
    assert path.stat().st_mode & 0o777 == 0o600


def test_an_interrupted_run_leaves_the_output_alone(syntagma, tmp_path, monkeypatch):
    def interrupted(_, file):
        file.write(b"half")
        raise KeyboardInterrupt

    save(tmp_path / "in.csv", REVIEWS)
    (tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(tables.ResultColumns, "write", interrupted)
    with pytest.raises(AssertionError):
        syntagma("tokenize", "in.csv", "-o", "out.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.csv"]
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_a_gzipped_table_stays_gzipped(syntagma, tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(b"id,text\n1,Hi\n"))
    syntagma("tokenize", "a.csv.gz", "-o", "b.csv.gz")
    assert gzip.decompress((tmp_path / "b.csv.gz").read_bytes()).endswith(b"\n1,Hi,Hi,,\n")


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.csv", 'id,Review\n1,"A\nb"\n\n2,C\n', ["A b", "C"]),
        ("a.csv", "Review,Comment\n5,Fine\n", ["Fine"]),
        ("a.csv", "Kunde;Meinung\nAna;es ist gut\nBo;es ist alt\n", ["es ist gut", "es ist alt"]),
        ("a.csv", 'Meinung\n"ja, es geht"\nes ist alt\n', ["ja , es geht", "es ist alt"]),
        ("a.csv", "1,it is good\n2,it is bad\n", ["it is good", "it is bad"]),
        ("a.csv", "Good, really\n\nBad, sadly\n", ["Good , really", "", "Bad , sadly"]),
        ("a.txt", "id,text\n1,a\n", ["id , text", "1 , a"]),
        ("notes", "One line\nAnother\n", ["One line", "Another"]),
    ],
)
def test_each_row_gets_one_result(syntagma, tmp_path, name, content, expected):
    (tmp_path / name).write_text(content)
    printed = syntagma("tokenize", name).stdout.splitlines()
    assert [line.replace(" ", "") for line in printed] == [own.replace(" ", "") for own in expected]


def test_a_workbook_is_read_from_a_pipe(syntagma, tmp_path):
    save(tmp_path / "in.xlsx", REVIEWS)
    printed = syntagma("sentiment", "--json", stdin=(tmp_path / "in.xlsx").read_bytes()).stdout
    results = list(map(json.loads, printed.splitlines()))
    assert [(own["row"], own["label"]) for own in results] == [(0, "positive"), (1, "negative")]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("cat\tcart\n", []),
        ("Before\tAfter\nit is a cat\tit is a cart\n", []),
        ("id\tsentence1\tsentence2\n1\tcat\tcart\n", []),
        ("x\ty\tz\ncat\tdog\tcart\n", ["--column", "x", "--column", "3"]),
    ],
)
def test_pairs_come_from_two_columns(syntagma, tmp_path, content, columns):
    (tmp_path / "a.tsv").write_text(content)
    assert (
        json.loads(syntagma("edit-distance", "a.tsv", "--json", *columns).stdout)["distance"] == 1
    )


def test_texts_as_arguments(syntagma):
    assert syntagma("sentiment", "I love it").stdout.startswith("positive")
    assert syntagma("tokenize", "a\nb", "and/or c", "x " * 300).stdout.startswith("a b\nand / or c")
    assert syntagma("tokenize", "--text", "a.csv").stdout.replace(" ", "") == "a.csv\n"
    assert syntagma("edit-distance", "cat", "cart").stdout == "distance=1.0000\n"
    assert "no file great" in syntagma("sentiment", "great").stderr


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["sentiment", "my reviews.csv"], "no file my reviews.csv"),
        (["sentiment", "data/reviews"], "--text"),
        (["sentiment", "."], "is a folder"),
        (["sentiment", "./my notes"], "no file"),
        (["sentiment", "in.csv", "in.csv"], "only one"),
        (["similarity", "a dog"], "takes 2 texts"),
        (["sentiment", "in.csv"], "'Pros', 'Cons' could each be the text"),
        (["sentiment", "in.csv", "--column", "Review"], "no such column"),
        (["similarity", "in.csv", "--column", "Pros"], "once for each"),
        (["sentiment", "in.csv", "-o", "out.xls"], "gives no format"),
        (["sentiment", "in.csv", "-o", "no/out.csv"], "no folder"),
        (["sentiment", "in.csv", "--whole", "-o", "out.csv"], "--whole"),
        (
            ["tokenize", "in.csv", "--column", "1", "-o", "in.csv", "--output-format", "json"],
            "input",
        ),
    ],
)
def test_mistakes_are_explained(syntagma, tmp_path, arguments, named):
    (tmp_path / "in.csv").write_text("Pros,Cons\nIt is light,It is loud\n")
    with pytest.raises(SyntagmaError, match=named):
        syntagma(*arguments)


def test_a_json_file_with_other_data_is_not_written_over(syntagma, tmp_path):
    content = json.dumps({"meta": {"by": "export"}, "rows": REVIEWS})
    (tmp_path / "in.json").write_text(content)
    with pytest.raises(SyntagmaError, match="Choose another file"):
        syntagma("sentiment", "in.json", "--output", "in.json", "--json-key", "rows")
    assert (tmp_path / "in.json").read_text() == content


def test_new_columns_are_neither_under_a_merged_range_nor_hidden(syntagma, tmp_path):
    book = openpyxl.Workbook()
    for number, row in enumerate([["Zip", "Review"], ["007", "I love it"]], 1):
        book.active.append(row)
        book.active.merge_cells(f"B{number}:E{number}")
    book.active.column_dimensions.group("F", "XFD", hidden=True)
    book.save(tmp_path / "in.xlsx")
    syntagma("sentiment", "in.xlsx", "--output", "out.xlsx")

    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (sheet["F1"].value, sheet["F2"].value) == ("sentiment_label", "positive")
    assert all(own.min > sheet.max_column for own in sheet.column_dimensions.values() if own.hidden)


def test_pairs_between_tabs_keep_their_commas(syntagma, tmp_path):
    (tmp_path / "in.tsv").write_text("Yes, I agree\tYes, I agree\nNo, thanks\tNo, thanks\n")
    scores = syntagma("similarity", "in.tsv", "--no-header").stdout.split()
    assert list(map(float, scores)) == pytest.approx([1, 1], abs=1e-3)


def test_a_header_that_was_guessed_is_mentioned(syntagma, tmp_path):
    (tmp_path / "in.csv").write_text("cat\tdog\nA dog runs fast.\tThe puppy is running.\n")
    assert "--no-header" in syntagma("similarity", "in.csv").stderr
