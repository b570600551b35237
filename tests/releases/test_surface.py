"""Python code, shell scripts and settings that were written for a release still work."""

import importlib
import json
from pathlib import Path

import pytest

from app.cli.main import cli
from app.settings import Settings
from tests.releases.surface import breaks, call_breaks, command_breaks, describe_commands

SURFACES = {
    path.parent.name: json.loads(path.read_bytes())
    for path in sorted(Path(__file__).parent.glob("*/surface.json"))
}
OPTIONAL = {"torch", "celery", "kombu", "fsspec", "psycopg", "redis"}


def each(part):
    return [
        pytest.param(name, released, id=f"{release}-{name}")
        for release, surface in SURFACES.items()
        for name, released in surface[part].items()
    ]


def test_the_first_release_is_recorded():
    assert "load_bundled" in SURFACES["0.1.0"]["modules"]["app.nlp.bundled"]


@pytest.mark.parametrize(("name", "released"), each("modules"))
def test_a_module_keeps_its_names_and_signatures(name, released):
    try:
        faults = list(breaks(importlib.import_module(name), released, name))
    except ModuleNotFoundError as error:
        if error.name not in OPTIONAL:
            raise
        pytest.skip(f"{error.name} is not installed")
    assert not faults, "\n".join(faults)


@pytest.fixture(scope="module")
def commands():
    return describe_commands(cli)


@pytest.mark.parametrize(("name", "released"), each("commands"))
def test_a_command_keeps_its_arguments_and_flags(name, released, commands):
    assert list(command_breaks(released, commands[name])) == []


@pytest.mark.parametrize(("variable", "value"), each("settings"))
def test_a_setting_is_read_from_its_variable(variable, value, monkeypatch):
    monkeypatch.delenv(variable, raising=False)
    default = Settings().environment().get(variable)
    monkeypatch.setenv(variable, value)
    assert Settings().environment()[variable] == value
    assert default != value, "the value must differ from the default to show that it was read"


@pytest.mark.parametrize(
    ("released", "function", "compatible"),
    [
        ("(a, b=0)", lambda a, b=1, c=2, *, d=3: None, True),
        ("(a, *, b)", lambda a=1, b=2: None, True),
        ("(a, /)", lambda renamed: None, True),
        ("(a, b)", lambda b, a: None, False),
        ("(a)", lambda renamed: None, False),
        ("(a)", lambda a, /: None, False),
        ("(a)", lambda *, a: None, False),
        ("(a)", lambda a, b: None, False),
        ("(a)", lambda a, *, b: None, False),
        ("(a=0)", lambda a: None, False),
        ("(*, a=0)", lambda: None, False),
        ("(*rest)", lambda a=1, *rest: None, False),
        ("(**rest)", lambda: None, False),
    ],
)
def test_only_signatures_that_break_a_call_are_refused(released, function, compatible):
    assert (not list(call_breaks(released, function))) == compatible
