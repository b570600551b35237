import os
import subprocess
import sys

from tests.support import ROOT


def test_importing_the_library_turns_onnx_runtime_telemetry_off():
    clean = {name: value for name, value in os.environ.items() if not name.startswith("ORT_")}
    script = "import syntagma, os; print(os.environ['ORT_DISABLE_TELEMETRY'])"
    assert (
        subprocess.check_output([sys.executable, "-c", script], env=clean, cwd=ROOT).strip() == b"1"
    )
