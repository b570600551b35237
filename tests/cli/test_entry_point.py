"""The command finds the service's package, whatever else is on the path."""

import sys
import zipfile

import syntagma_command
from app.cli import main
from tests.support import ROOT


def test_other_packages_named_app_go_to_the_end_of_the_path(monkeypatch, tmp_path):
    (tmp_path / "app").mkdir()
    with zipfile.ZipFile(tmp_path / "own.zip", "w") as archive:
        archive.writestr("app/__init__.py", "")
    hiding = [str(tmp_path), str(tmp_path / "own.zip")]
    harmless = [str(tmp_path / ("too long to read" * 20)), str(ROOT)]
    seen = []
    monkeypatch.setattr(main, "main", lambda: seen.extend(sys.path))
    monkeypatch.setattr(sys, "path", [*hiding, *harmless])
    syntagma_command.main()
    assert seen == [*harmless, *hiding]
