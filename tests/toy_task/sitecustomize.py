"""With this folder on PYTHONPATH, a process and its workers gain the task package `tickets`."""

from pathlib import Path

import syntagma.tasks

syntagma.tasks.__path__.append(str(Path(__file__).parent))
syntagma.tasks.PACKAGES += ("tickets",)
