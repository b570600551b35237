"""The commands, in process. The tutorial's test runs them from a shell."""

import json

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from syntagma.catalog import OPERATIONS
from syntagma.core.errors import SyntagmaError
from tests.samples import reviews
from tests.tasks.huggingface.checkpoints import classifier_checkpoint, write_folder


@pytest.fixture(scope="module")
def syntagma(new_installation):
    runner = CliRunner(env=new_installation().environment())

    def run(*arguments, stdin=None):
        outcome = runner.invoke(cli, list(map(str, arguments)), stdin, catch_exceptions=False)
        assert outcome.exit_code == 0, outcome.output
        return outcome.stdout

    return run


def test_each_line_of_standard_input_gets_a_result(syntagma):
    output = syntagma("tokenize", "--json", "--offset-unit", "utf8", stdin="é b\r\n\r\nc\r\n")
    first, blank, _ = map(json.loads, output.splitlines())
    assert first["model"] == "en-tokenizer@1"
    assert first["sentences"][0]["tokens"][1]["start"] == 3
    assert blank["sentences"] == []


def test_a_file_can_be_one_text(syntagma, tmp_path):
    (tmp_path / "note").write_text("We can't\nstay long. It's [b]late.", encoding="utf-16")
    output = syntagma("tokenize", tmp_path / "note", "--whole")
    assert output.splitlines()[0] == "We ca n't stay long ."
    assert "[" in output


@pytest.mark.parametrize("name", [n for n, o in OPERATIONS.items() if o.default_model])
def test_every_operation_has_plain_output(syntagma, name):
    operation = OPERATIONS[name]
    example = operation.example[operation.input_field][0]
    line = json.dumps(example) if operation.records else example
    required = ["--query", "France"] if name == "rerank" else []
    assert syntagma(name.replace("/", "-"), *required, stdin=line).strip()


@pytest.mark.parametrize("operations", ["tokenize, lm-score", '{"tokenize": {}, "lm_score": {}}'])
def test_an_analysis_takes_names_or_json(syntagma, operations):
    arguments = ["analyze", "--operations", operations]
    assert syntagma(*arguments, stdin="I can't").startswith("# tokenize\nI ca n't\n# lm_score\n")
    found = json.loads(syntagma(*arguments, "--json", stdin="I can't"))
    assert found["models"] == {"tokenize": "en-tokenizer@1", "lm_score": "en-lm@1"}


def test_training_prints_its_job_as_json(syntagma, tmp_path):
    (tmp_path / "rows.json").write_text(json.dumps(reviews()))
    arguments = ["--algorithm", "naive_bayes", "--param", "variant=binary", "--param", "alpha=0.5"]
    job = json.loads(syntagma("train", "shop", tmp_path / "rows.json", *arguments, "--json"))

    assert job["result"]["model"] == "shop@1"
    (version,) = json.loads(syntagma("models", "shop", "--json"))["versions"]
    assert (version["params"]["variant"], version["params"]["alpha"]) == ("binary", 0.5)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["train", "shop", "missing.csv"], "missing.csv"),
        (["train", "shop", "x", "--param", "alpha"], "NAME=VALUE"),
        (["promote", "en-lm"], "en-lm@2"),
        (["similarity"], "Line 1"),
        (["analyze"], "operations: this is required"),
        (["analyze", "--operations", "prase"], "operations.prase"),
    ],
)
def test_mistakes_are_explained(syntagma, arguments, named):
    with pytest.raises(SyntagmaError, match=named):
        syntagma(*arguments, stdin="one field")


def test_a_transformer_is_imported_from_its_folder(syntagma, tmp_path):
    folder = write_folder(classifier_checkpoint(), tmp_path / "judge")
    assert syntagma("import", "judge", folder, "--format", "huggingface").strip() == "judge@1"
    result = json.loads(syntagma("classify", "--model", "judge", "--json", stdin="good food"))
    assert set(result["scores"]) == {"bad", "fair", "good"}
    with pytest.raises(SyntagmaError, match=r"For a folder, choose from: .*huggingface"):
        syntagma("import", "judge", folder)
