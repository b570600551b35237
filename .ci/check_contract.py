"""Generates clients from the committed OpenAPI document and drives them, then fuzzes the API."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from app.settings import Settings
from tests.support import ROOT, ServerProcess

DOCUMENT = ROOT / "docs" / "openapi.json"
CLIENTS = Path(__file__).parent / "clients"
TOOLS = ROOT / ".venv" / "contract-tools"  # apart, as they need older libraries than we do
ENVIRONMENT = {
    **os.environ,
    "PATH": os.pathsep.join([str(TOOLS / "bin"), os.environ["PATH"]]),
    "NO_PROXY": "127.0.0.1",
}
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
]


def run(folder: Path, *command: object) -> str:
    done = subprocess.run(
        list(map(str, command)), cwd=folder, env=ENVIRONMENT, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def drive_python(folder: Path, url: str) -> None:
    generate = ["generate", "--path", DOCUMENT, "--meta", "none", "--fail-on-warning"]
    run(folder, "openapi-python-client", *generate, "--output-path", "syntagma_client")
    run(folder, "python", "drive.py", url)


def drive_typescript(folder: Path, url: str) -> None:
    run(folder, "npm", "install", "--no-audit", "--no-fund")
    # Without that flag, it takes a request's field with a default to be required.
    options = ["--output", "schema.d.ts", "--default-non-nullable=false"]
    log = run(folder, "npx", "openapi-typescript", DOCUMENT, *options)
    if "⚠" in log or "warn" in log.lower():
        sys.exit(f"openapi-typescript warned:\n{log}")
    run(folder, "npx", "tsc")
    run(folder, "node", "drive.js", url)


def fuzz(folder: Path, url: str) -> None:
    options = ["--seed", 1, "--max-examples", 20, "--phases", "examples,fuzzing"]
    checks = ["--checks", ",".join(CHECKS), "--suppress-health-check", "all"]
    run(folder, "schemathesis", "run", DOCUMENT, "--url", url, *options, *checks)


def main() -> None:
    if not TOOLS.exists():
        run(ROOT, sys.executable, "-m", "venv", TOOLS)
    run(ROOT, "pip", "install", "--requirement", CLIENTS.parent / "contract-tools.txt")
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(CLIENTS, Path(scratch, "clients"))
        settings = Settings(data_dir=Path(scratch, "data"), log_level="warning")
        with ServerProcess(settings) as server:
            for check in (drive_python, drive_typescript, fuzz):
                check(folder, f"http://127.0.0.1:{server.port}")
                print(f"{check.__name__}: ok", flush=True)


if __name__ == "__main__":
    main()
