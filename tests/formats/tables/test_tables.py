import csv
import gzip
import io
import random

import pytest
from pydantic import ValidationError

from syntagma.core.corpus import Document, LabelledText, Pair
from syntagma.formats.reader import ReadOptions

CLEAN = 'text,label\n"Good café, really",pos\nIt broke,neg\nFine,pos\n'
ROWS = [
    LabelledText("Good café, really", ("pos",)),
    LabelledText("It broke", ("neg",)),
    LabelledText("Fine", ("pos",)),
]
SEMICOLONS = "text;label\nGood café, really;pos\nIt broke;neg\nFine;pos\n"
BODY = CLEAN.partition("\n")[2]

QUIETLY_THE_SAME = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "excel unicode text": SEMICOLONS.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons": SEMICOLONS,
    "pipes": SEMICOLONS.replace(";", "|"),
    "sep line": "\ufeffsep=;\r\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("neg\n", "neg\n\n,\n  \n") + ",\n",
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "usual names": " Review , SENTIMENT \n" + BODY,
    "longer names": "Review Text,airline_sentiment\n" + BODY,
    "spaces": 'label, text\npos, "Good café, really" \nneg, It broke\npos, Fine\n',
    "index": ',text,label\n0,"Good café, really",pos\n1,It broke,neg\n2,Fine,pos\n',
}
THE_SAME_WITH_A_WARNING = {
    "cp1252": (CLEAN.encode("cp1252"), "cp1252"),
    "title": ("Reviews, May\n\n" + CLEAN, "above line 3"),
    "padded title": ("Review;\n;\n" + SEMICOLONS, "above line 3"),
    "no header": (BODY, "no header"),
    "label first": ("pos\tGood café, really\nneg\tIt broke\npos\tFine\n", "no header"),
    "repeated header": (CLEAN.replace("neg\n", "neg\ntext,label\n"), "line 4"),
    "label case": (CLEAN.replace('",pos', '", POS '), "' POS '"),
    "one column left": ("text,mood\n" + BODY, "'mood'"),
}


@pytest.mark.parametrize("name", ["upload", "a.csv", "a.txt", "a.json", "a.xlsx"])
@pytest.mark.parametrize("case", QUIETLY_THE_SAME)
def test_a_table_reads_the_same_however_it_was_saved(read, case, name):
    dataset = read(QUIETLY_THE_SAME[case], name=name)
    assert (dataset.rows, dataset.warnings) == (ROWS, [])


@pytest.mark.parametrize("case", THE_SAME_WITH_A_WARNING)
def test_a_guess_is_reported(read, case):
    content, warning = THE_SAME_WITH_A_WARNING[case]
    dataset = read(content)
    assert dataset.rows == ROWS
    assert warning in dataset.warnings[0]


def test_how_a_table_was_read_is_reported(read):
    dataset = read("Category;Sentence\na;b\n")
    assert (dataset.format, dataset.encoding, dataset.delimiter) == ("csv", "utf-8", ";")
    assert dataset.columns == {"text": "Sentence", "label": "Category"}


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_whatever_the_csv_module_writes_reads_back(read, delimiter, quoting):
    chance = random.Random(1)
    for _ in range(20):
        texts = ["<" + "".join(chance.choices('ab ,;"\n\u2028', k=12)) + ">" for _ in range(8)]
        file = io.StringIO()
        writer = csv.writer(file, delimiter=delimiter, quoting=quoting)
        writer.writerows([["label", "text"], *(["x", text] for text in texts)])
        assert [row.text for row in read(file.getvalue()).rows] == texts


@pytest.mark.parametrize("rows_before", [0, 3000])
def test_bare_quotes_in_tsv_join_no_rows(read, rows_before):
    texts = ["plain"] * rows_before + ['"Great', "so so", 'a 5"', '"Wow" she said', '"never shut']
    dataset = read("text\tlabel\n" + "".join(f"{text}\tx\n" for text in texts))
    assert [row.text for row in dataset.rows] == texts


def test_an_open_quote_does_not_swallow_a_large_file(refusal, monkeypatch):
    monkeypatch.setattr("syntagma.formats.tables.delimited.MAX_ROW_LINES", 10)
    assert "not closed within 10 lines" in refusal('text,label\n"' + "a,b\n" * 20)


def test_a_very_long_cell(read):
    text = "word, more\n" * 100_000 + "end"
    assert read(f'text,label\n"{text}",a\nb,c\n').rows[0].text == text


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        ('text,label\na,x\n"open,y\nb,z\n', ["line 3", "never closed", "`quoting`"]),
        ('text,label\n"open,y\nb,z\n"c",x\n', ["line 2", "line 4", "`quoting`"]),
        ('text,label\n"a\nb",x\nc, d,y\n', ["line 4", "3 cells", "`delimiter`"]),
        ("text,label\na, b,x\nc, d,y\ne, f,x\n", ["line 2", "3 cells"]),
        ("text,label\na,x\nb\n", ["line 3", "1 cell,"]),
        ("text,label\na,x\nb, \n", ["line 3", "label is missing", "`skip_bad_rows`"]),
        ("text,label\na,#REF!\n", ["line 2", "#REF!"]),
        ("review,comment,label\na,b,x\n", ["'review', 'comment'", "`text_column`"]),
        ("text,label,Label\na,b,x\n", ["`label_column`"]),
        ("foo,bar,baz\na,b,c\n", ["line 1", "'foo'", "`text_column`", "`label_column`"]),
        ("id,text\n1,a\n1,b\n", ["`label_column`"]),
        ("text,label\n,a\n,b\n", ["empty in every row", "`text_column`"]),
        ("text,label\n", ["no rows"]),
        ("\n \n", ["no rows"]),
        ("", ["no rows"]),
        ("```csv\ntext,label\na,b\n```\n", ["line 1", "fence"]),
        ("a," * 20_000, ["16,384 columns"]),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_a_fault_names_its_line_cause_and_remedy(refusal, content, parts):
    message = refusal(content)
    assert [part for part in parts if part not in message] == []


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Foo,Bar,text\nhi,x,no\n", {"text_column": "foo", "label_column": "2"}),
        ("x,hi,7\n", {"header": False, "text_column": "2", "label_column": "1"}),
        ("hi,x\n", {"header": False}),
        ("text,label\nold,y\ntext,label\nhi,x\n", {"header_line": 3}),
        ("text~label\nhi~x\n", {"delimiter": "~"}),
        ('text label\n"hi" x\n', {"delimiter": "space"}),
        ('text,label,note\nhi,x,"open\n', {"quoting": False}),
    ],
)
def test_options_settle_what_is_unclear(read, content, options):
    assert read(content, **options).rows == [LabelledText("hi", ("x",))]


@pytest.mark.parametrize(
    "header", ["word,weight", "Term,Valence", "phrase,weight", "word,label", "text,valence"]
)
def test_a_lexicon_needs_no_options(read, header):
    dataset = read(f"{header}\nsuperb,3.1\nlet down,-2\n")
    assert dataset.rows == [LabelledText("superb", ("3.1",)), LabelledText("let down", ("-2",))]
    assert dataset.warnings == []


def test_lexicon_names_are_a_last_resort(read, refusal):
    dataset = read("word,title,weight,rating\na,hi,1,x\n")
    assert (dataset.rows, dataset.warnings) == ([LabelledText("hi", ("x",))], [])
    (warning,) = read("text,mood,weight\nhi,x,1\n").warnings
    assert "'weight' as the label, and not 'mood'" in warning
    assert "`text_column`" in refusal(
        "term,meaning,origin\na,b,c\n", "documents", "a.csv", header=True
    )


def test_a_column_that_is_not_there_is_named(refusal):
    assert "'body', but there is no such column" in refusal(CLEAN, text_column="body")


@pytest.mark.parametrize(
    "options", [{"delimiter": "ab"}, {"encoding": "x"}, {"header": False, "header_line": 2}]
)
def test_senseless_options_are_refused(options):
    with pytest.raises(ValidationError):
        ReadOptions(**options)


def test_skipped_rows_are_counted(read):
    dataset = read(CLEAN + "no label,\ntoo,many,cells\n", skip_bad_rows=True)
    assert dataset.rows == ROWS
    assert dataset.warnings[0].startswith("Faulty rows left out: 2. The first: line 5.")


def labels(dataset):
    return [row.labels for row in dataset.rows]


def test_labels_stay_text(read):
    dataset = read("text,label\na,NA\nb,None\nc,1\nd,1.0\ne,01\nf,1.5\n")
    assert labels(dataset) == [("NA",), ("None",), ("1",), ("1",), ("01",), ("1.5",)]


def test_the_commonest_spelling_of_a_label_wins(read):
    content = "text,label\na,spam\nb,Spam\nc,Spam\n"
    assert labels(read(content)) == [("Spam",)] * 3
    assert labels(read(content, merge_labels=False)) == [("spam",), ("Spam",), ("Spam",)]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("text,labels\na,joy | fear\nb,\nc,joy|joy\n", {"label_separator": "|"}),
        ("text,labels\na,\"['joy', 'fear']\"\nb,[]\nc,['joy']\n", {}),
        ("id,text,joy,fear\n1,a,1,1.0\n2,b,0,\n3,c,TRUE,0\n", {"label_columns": "*"}),
        ("text,joy,fear,age\na,1,1,9\nb,0,0,9\nc,1,0,9\n", {"label_columns": "joy, fear"}),
    ],
)
def test_several_labels_a_row(read, content, options):
    assert labels(read(content, **options)) == [("joy", "fear"), (), ("joy",)]


def test_labels_that_look_joined_are_pointed_out(read):
    assert "`label_separator`" in read("text,label\na,joy\nb,joy|fear\n").warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "sentence1,sentence2,score\nx,y,3.8\n",
        "Text A;Text B;Similarity\nx;y;3,800\n",
        'a,b,label\nx,y,"3,8"\n',
        "x\ty\t3.8\n",
    ],
)
def test_pairs(read, content):
    assert read(content, "pairs").rows == [Pair("x", "y", 3.8)]


def test_an_unclear_score_is_not_guessed(read, refusal):
    content = 'a,b,score\nx,y,"1,250"\n'
    assert "`decimal_mark`" in refusal(content, "pairs")
    assert read(content, "pairs", decimal_mark="comma").rows[0].score == 1.25
    assert read(content, "pairs", decimal_mark="point").rows[0].score == 1250
    for score in ("NaN", "inf", "1e999", "high"):
        assert "not a finite number" in refusal(f"a,b,score\nx,y,{score}\n", "pairs")


def test_other_columns_become_metadata(read):
    dataset = read("id,text,year,zip,note\nk,a,2020,01234,\nm,b,1.5,12345,hi\n", "documents")
    assert dataset.rows == [
        Document("k", "a", {"year": 2020, "zip": "01234"}),
        Document("m", "b", {"year": 1.5, "zip": "12345", "note": "hi"}),
    ]


def test_documents_are_not_lost_or_invented(refusal):
    assert "line 3: the id 'k' was used before" in refusal("id,text\nk,a\nk,b\n", "documents")
    assert "line 3: the row is a total" in refusal("id,text,n\nk,a,1\nTotal,,1\n", "documents")


@pytest.mark.parametrize(
    ("content", "name", "texts"),
    [
        (CLEAN, "upload", [row.text for row in ROWS]),
        ("Details,,\nid,text,n\n1,a,2\n", "a.csv", ["a"]),
        ('Review\nGood, really\n"a\nb"\n', "a.csv", ["Good, really", "a\nb"]),
        ("Review\nGood, really\n", "a.txt", ["Review", "Good, really"]),
        ('"Hi," I said.\n\nText\n[1] A note\n', "upload", ['"Hi," I said.', "Text", "[1] A note"]),
        ("[1] A note\n(an aside)\n", "a.txt", ["[1] A note", "(an aside)"]),
        ("__label__a hi\n", "upload", ["hi"]),
        ("Rome B-LOC\nfell O\n", "upload", ["Rome fell"]),
        ("(S (N Rome) (V fell))\n", "upload", ["Rome fell"]),
    ],
)
def test_text_comes_from_any_format(read, content, name, texts):
    assert read(content, "text", name).rows == texts


def test_a_faulty_table_is_not_taken_for_prose(refusal):
    assert "line 2: the row has 3 cells" in refusal("text,label\na, b,x\nc,y\n", "text")
    assert "`text_column`" in refusal("nr,inhalt,ort\n1,Guten Tag,Bonn\n", "documents")


def test_a_usual_name_among_the_data_is_no_header(refusal):
    assert "`text_column`" in refusal("Hi,greeting\nWhy?,question\nBye,parting\n", "text", "a.csv")
