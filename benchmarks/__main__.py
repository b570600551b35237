"""Regenerate every table of docs/benchmarks.md, or those of the benchmarks named."""

import subprocess
import sys
from pathlib import Path

from benchmarks.harness import arguments


def main() -> None:
    sources = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    available = [path.stem for path in sources if "\ndef main(" in path.read_text("utf-8")]
    parser = arguments(__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(available))
    chosen = parser.parse_args()
    # A process each, so that one benchmark's imports and memory never colour the next.
    failed = [
        name
        for name in chosen.names or available
        if subprocess.call([sys.executable, "-m", f"benchmarks.{name}", "--data", chosen.data])
    ]
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
