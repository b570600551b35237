"""Keeps the machine's settings out of the tests, and the tests out of the user's data folder."""

import atexit
import locale
import os
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

_INHERITED = re.compile(
    r"""
    SYNTAGMA_(?!TEST_).*                                  # the service's own settings
    | .*_PROXY
    | (AWS|CELERY|FSSPEC|PROMETHEUS|UVICORN)_.* | FORWARDED_ALLOW_IPS | WEB_CONCURRENCY
    | (FORCE|NO)_COLOR | PY_COLORS | GITHUB_ACTIONS       # these restyle the command's output
    | COLUMNS | LINES | TERMINAL_WIDTH | TTY_COMPATIBLE
    | BASH_ENV | LANGUAGE | PYTHONIOENCODING
    """,
    re.VERBOSE | re.IGNORECASE,  # Settings and proxies are read in either case.
)


def isolate():
    """Applies to this process, and to every process that a test starts."""
    for name in [name for name in os.environ if _INHERITED.fullmatch(name)]:
        del os.environ[name]

    folder = Path(tempfile.mkdtemp(prefix="syntagma-tests-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    (folder / ".curlrc").touch()  # curl reads only the first that it finds
    os.environ.update(
        SYNTAGMA_DATA_DIR=str(folder / "data"),
        CURL_HOME=str(folder),
        AWS_CONFIG_FILE=os.devnull,
        AWS_SHARED_CREDENTIALS_FILE=os.devnull,
        AWS_EC2_METADATA_DISABLED="true",
    )

    os.umask(0o022)
    with suppress(locale.Error):  # Not every system has this locale.
        locale.setlocale(locale.LC_CTYPE, "C.UTF-8")
        os.environ["LC_ALL"] = "C.UTF-8"
