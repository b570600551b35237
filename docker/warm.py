"""Compiles the serving kernels while the image is built, so that no container waits for them."""

import sys
import tempfile
from contextlib import closing
from pathlib import Path

from app.services.admin.startup import start_backend
from app.services.operations.warming import warm_up_once
from app.settings import Settings

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(start_backend(Settings(data_dir=Path(folder)))) as backend,
    ):
        sys.exit(0 if warm_up_once(backend) else 1)
