"""Runs the `sh` blocks of every page, in order, against a real server."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from app.settings import Settings
from tests.support import ROOT, serve_in_thread

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# An HTTP error fails the script.
PRELUDE = """
set -e
curl() { command curl --noproxy '*' --show-error --fail-with-body "$@"; }
syntagma() { python -m app.cli "$@"; }
"""


def script_of(page):
    return "".join(re.findall(r"(?ms)^```sh\n(.*?)^```", page.read_text("utf-8")))


@pytest.fixture(scope="module")
def shell_environment(new_installation):
    if not (shutil.which("bash") and shutil.which("curl")):
        pytest.skip("the examples need bash and curl")
    settings = new_installation()
    with serve_in_thread(settings) as client:
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        variables = {**os.environ, **settings.environment(), "PATH": path, "PYTHONPATH": str(ROOT)}
        yield client.base_url.port, variables


@pytest.mark.parametrize("page", [*filter(script_of, PAGES)], ids=lambda page: page.name)
def test_the_examples_run(page, shell_environment, tmp_path):
    port, variables = shell_environment
    script = re.sub(r"(localhost|127\.0\.0\.1):8000", f"127.0.0.1:{port}", script_of(page))
    run = subprocess.run(
        ["bash", "-c", PRELUDE + script],
        cwd=tmp_path,
        env=variables,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-2000:] + run.stderr[-2000:]


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("models/*/README.md")], ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    for target, _, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)(#([^)]*))?\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_setting_is_documented():
    page = (ROOT / "docs" / "configuration.md").read_text("utf-8")
    assert set(re.findall(r"`SYNTAGMA_(\w+)`", page)) == set(map(str.upper, Settings.model_fields))
