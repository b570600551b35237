"""The tests give the same results whatever the shell that starts them has set."""

import os
import stat
import subprocess
import sys
from urllib.request import getproxies_environment

import platformdirs

from app.settings import Settings
from tests.support import ROOT


def test_nothing_is_inherited(tmp_path):
    settings = Settings()
    (tmp_path / "file").touch()

    assert settings.model_fields_set == {"data_dir"}
    assert settings.data_dir != platformdirs.user_data_path("syntagma")
    assert getproxies_environment() == {}
    assert os.name != "posix" or stat.S_IMODE((tmp_path / "file").stat().st_mode) == 0o644


def test_nothing_is_inherited_from_a_configured_shell(tmp_path):
    configured = {
        "SYNTAGMA_DATABASE_URL": f"sqlite:///{tmp_path / 'production.db'}",
        "syntagma_max_texts": "1",
        "http_proxy": "http://127.0.0.1:9",
    }
    test = f"{__file__}::test_nothing_is_inherited"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", test, "--basetemp", tmp_path / "run"],
        env={**os.environ, **configured},
        cwd=ROOT,
        umask=0o077 if os.name == "posix" else -1,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout
