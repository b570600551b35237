"""`syntagma index` and `syntagma search`, in process."""

import json

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from syntagma.core.errors import ConflictError, InvalidInputError, NotFoundError
from tests.archives import zipped
from tests.document_files import PICTURE, lines, pdf
from tests.tasks.huggingface.checkpoints import write_folder

FILES = {
    "help/returns.md": "---\nyear: 2024\n---\n# Returns\nSend it.\n## Refunds\nMoney takes days.",
    "help/old.md": "---\nyear: '2019'\ntitle: \"Old \\e[2J\\u202e\"\n---\n# [b]Money\nIt was slow.",
    "kettle.pdf": pdf(lines("Fill it."), lines("Descale with vinegar."), title="Appliance"),
    "scan.pdf": pdf(PICTURE),
}


def commands(settings):
    runner = CliRunner(env={**settings.environment(), "COLUMNS": "80"})

    def run(*arguments):
        outcome = runner.invoke(cli, list(map(str, arguments)), catch_exceptions=False)
        assert outcome.exit_code == 0, outcome.output
        return json.loads(outcome.stdout) if "--json" in arguments else outcome

    return run


@pytest.fixture(scope="module")
def indexed(new_installation, tmp_path_factory):
    syntagma = commands(new_installation())
    with pytest.raises(NotFoundError, match="syntagma index FOLDER"):
        syntagma("search", "money")
    folder = tmp_path_factory.mktemp("files") / "Café docs"
    write_folder(FILES, folder)
    outcome = syntagma("index", folder)
    assert outcome.stdout == "collection Cafe-docs: 3 added, 1 not read\n"
    assert outcome.stderr.startswith("warning: scan.pdf was not read: The PDF is scanned")
    return syntagma


def ids(syntagma, *arguments):
    return [hit["id"] for hit in syntagma("search", *arguments, "--json")["hits"]]


def test_hits_show_their_path_place_and_passage(indexed):
    assert indexed("search", "descale", "vinegar", "-k", 1).stdout == (
        "1. kettle.pdf, page 2\n    [Appliance]\n    Descale with vinegar.\n\n"
        "Hit 1 of 3. For more, add --offset 1.\n"
    )
    shown = indexed("search", "money", "--mode", "keyword", "--facets", "folder,year").stdout
    assert "help/returns.md > Refunds\n    [Returns]\n    Money takes days.\n" in shown
    assert "help/old.md > [b]Money\n    [Old \\u202e]\n" in shown
    assert "folder: help (2)\nyear: " in shown


def test_titles_prefixes_and_pages(indexed):
    assert ids(indexed, "appliance", "--mode", "keyword") == ["kettle.pdf"]
    assert ids(indexed, "vine", "--mode", "keyword", "--prefix") == ["kettle.pdf"]
    assert ids(indexed, "money", "--offset", 1, "-k", 2) == ids(indexed, "money")[1:]


@pytest.mark.parametrize(
    ("filters", "names"),
    [
        (["file_type=pdf"], "kettle.pdf"),
        (["year=2019|2024"], "help/old.md help/returns.md"),
        (["year >= 2020"], "help/returns.md"),
        (["year!=2024", "year=*"], "help/old.md"),
        (["folder="], "kettle.pdf"),
        (['{"not": {"field": "pages", "op": "eq", "value": 2}}'], "help/old.md help/returns.md"),
    ],
)
def test_filters(indexed, filters, names):
    assert sorted(ids(indexed, "money", *(f"--filter={own}" for own in filters))) == names.split()


@pytest.mark.parametrize("typed", ["year", "{year}"])
def test_a_faulty_filter_is_refused(indexed, typed):
    with pytest.raises(InvalidInputError, match="--filter"):
        indexed("search", "money", "--filter", typed)


def test_indexing_again_follows_the_folder(new_installation, database, tmp_path):
    syntagma, docs = commands(new_installation(database)), tmp_path / "docs"

    def index(folder, *flags):
        report = syntagma("index", folder, *flags, "--json")
        counts = [report[name] for name in ("added", "updated", "unchanged", "removed")]
        return report["collection"], counts

    names = ["same", "changed", "deleted", "emptied", "broken"]
    write_folder({f"{name}.txt": name for name in names} | {"ru.txt": "Да".encode("cp1251")}, docs)
    write_folder({"more.zip": zipped({"extra.txt": "extra"}), "other/docs/x.txt": "x"}, tmp_path)
    assert index(docs, "--encoding", "cp1251") == ("docs", [6, 0, 0, 0])
    assert index(tmp_path / "more.zip", "-c", "docs") == ("docs", [1, 0, 0, 0])

    (docs / "deleted.txt").unlink()
    write_folder({"changed.txt": "CHANGED", "emptied.txt": "", "broken.txt": b"\x89PNG"}, docs)
    assert index(docs) == ("docs", [0, 1, 2, 2])
    kept = ["broken.txt", "changed.txt", "extra.txt", "ru.txt", "same.txt"]
    assert sorted(ids(syntagma, "anything")) == kept

    namesake = tmp_path / "other" / "docs"
    with pytest.raises(ConflictError, match="--replace"):
        index(namesake, "-c", "docs")
    assert index(namesake) == ("docs-2", [1, 0, 0, 0])
    assert ids(syntagma, "anything") == ["x.txt"]

    (namesake / "x.txt").unlink()
    with pytest.raises(InvalidInputError, match="nothing was changed"):
        index(namesake)
    assert index(namesake, "--replace") == ("docs-2", [0, 0, 0, 1])


def test_an_answer_shows_its_sentence_and_place(indexed):
    first, *rest = indexed("ask", "What do I descale with?").stdout.splitlines()
    assert first.startswith("1. vinegar (0.")
    assert rest == ["    Descale with vinegar.", "    kettle.pdf, page 2"]
    elsewhere = ("ask", "What do I descale with?", "--filter", "folder=help")
    assert indexed(*elsewhere).stdout == "No answer. For the best guess, add --min-score 0.\n"
    guesses = indexed(*elsewhere, "--min-score", 0, "-k", 2, "--json")["answers"]
    assert [own["id"][:5] for own in guesses] == ["help/", "help/"]
