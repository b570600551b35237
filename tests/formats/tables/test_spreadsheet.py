import gzip
import io
import zipfile
from datetime import datetime

import pytest
from openpyxl import Workbook

from syntagma.core.corpus import Document, LabelledText
from syntagma.core.errors import TooLargeError

TABLE = [["Review", "Sentiment"], ["Good\nreally", 1], [2024, 1.0], ["Bad", True], ["Hm", "NA"]]
ROWS = [
    LabelledText("Good\nreally", ("1",)),
    LabelledText("2024", ("1",)),
    LabelledText("Bad", ("true",)),
    LabelledText("Hm", ("NA",)),
]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_workbook_is_recognised_by_its_content(read, pack):
    dataset = read(pack(workbook(Data=TABLE, Empty=[])), name="a.csv")
    assert (dataset.rows, dataset.format, dataset.sheet) == (ROWS, "xlsx", "Data")
    assert dataset.warnings == []


def test_the_table_is_found_below_a_title_on_a_later_sheet(read):
    offset = [["May"], [], *([None, *row] for row in TABLE)]
    dataset = read(workbook(Notes=[["Read me"]], Data=offset))
    assert dataset.rows == ROWS
    assert "'Notes'" in dataset.warnings[0]


def test_two_tables_need_a_choice(read, refusal):
    content = workbook(Train=TABLE, Test=TABLE[:2])
    assert "'Train', 'Test'" in refusal(content)
    assert read(content, sheet="test").rows == read(content, sheet="2").rows == ROWS[:1]
    assert "no sheet 'Dev'" in refusal(content, sheet="Dev")


def test_a_fault_names_its_row_and_sheet(refusal):
    content = workbook(Data=[*TABLE[:2], [], ["No label"]])
    assert "line 4 of sheet 'Data': the label is missing" in refusal(content)


def test_dates_become_text(read):
    content = workbook(Data=[["id", "text", "day"], [7.0, "a", datetime(2024, 5, 1)]])
    assert read(content, "documents").rows == [Document("7", "a", {"day": "2024-05-01"})]


def test_the_size_limit_counts_inside_the_zip(read):
    content = workbook(Data=[TABLE[0], *([f"{n}" + "a" * 30_000, "x"] for n in range(10))])
    assert len(content) < 20_000
    with pytest.raises(TooLargeError):
        read(content, max_bytes=100_000)


def test_other_archives_are_refused(refusal):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("a.csv", "text,label")
    assert "zip archive" in refusal(file.getvalue())
    assert "damaged" in refusal(workbook(Data=TABLE)[:-200])
