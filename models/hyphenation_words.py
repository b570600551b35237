"""Rebuild the word list that joins broken words: `python -m models.hyphenation_words SCOWL`.

The list is from SCOWL 2020.12.07. Stored models depend on it, so another list needs another name.
"""

import argparse
import lzma
from pathlib import Path

from syntagma.text.hyphenation import WORD_LIST

_COMMON, _KNOWN = 35, 60  # SCOWL's levels
_SPELLINGS = ("english", "american", "british")


def _words(folder: Path, kinds: tuple[str, ...], level: int) -> set[str]:
    lists = (
        path
        for spelling in _SPELLINGS
        for kind in kinds
        for path in folder.glob(f"{spelling}-{kind}.*")
        if int(path.suffix[1:]) <= level
    )
    words = (word for path in lists for word in path.read_text(encoding="utf-8").split())
    return {word.lower() for word in words if word.isalpha() and len(word) > 1}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scowl", type=Path, help="the folder of SCOWL's lists")
    folder = parser.parse_args().scowl
    common = _words(folder, ("words",), _COMMON)
    rarer = _words(folder, ("words", "upper", "proper-names"), _KNOWN) - common
    # Any other rare word is joined anyway, because one of its halves is no word.
    ambiguous = [
        word
        for word in rarer
        if any(word[:cut] in common and word[cut:] in common for cut in range(len(word)))
    ]
    content = "\n".join(" ".join(sorted(words)) for words in (common, ambiguous))
    WORD_LIST.write_bytes(lzma.compress(content.encode()))
    print(f"{len(common):,} common words and {len(ambiguous):,} rarer ones")


if __name__ == "__main__":
    main()
