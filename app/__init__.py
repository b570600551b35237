"""Syntagma's service: HTTP, the command line, jobs and storage, around the `syntagma` library."""

import sys

from app.compatibility.finder import MovedModules
from syntagma import __version__ as __version__

sys.meta_path.append(MovedModules())
