"""What a line of text is, by its look alone: a heading, a list item, a table row or plain text."""

import re
from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    TEXT = auto()
    ITEM = auto()  # it opens with what may be a bullet, a number or a letter
    FIELD = auto()  # "Subject: Lunch"
    ROW = auto()  # it has what may be the gaps between cells
    HEADING = auto()  # "## Usage"
    FENCE = auto()  # "```"
    RULE = auto()  # an underline or a divider


BULLETS = "•◦▪▫■□●○‣⁃∙·►▶▸➢➤→✓✔✅❌☐☑☒★\uf0a7\uf0b7"  # the last two are Word's, as pasted

_LINE = re.compile(
    rf"""(?P<indent>\s*+) (?P<body>
        (?P<FENCE> ```|~~~ ) [^`]*+$
      | (?P<RULE> [-=_*~\#+|:─━═—\s]*+ ) $
      | (?P<HEADING> \#{{1,6}}\s++ ) .*
      | (?P<ITEM>
            (?P<bullet> [{BULLETS}] | [-*+–—](?=\s) | o(?=\t|\ ++[A-Z]) ) \s*+ (?:\[[ xX]\]\s++)?
          | (?: (?P<opening>[(\[])? (?P<label> \d{{1,3}} | [a-zA-Z] | [ivx]{{2,6}} | [IVX]{{2,6}} )
                (?P<closing> \.\)? | [)\]] )
              | (?P<section> \d{{1,2}} (?:\.\d{{1,2}}){{1,4}} ) \.? (?=\s++[A-Z])
            ) \s++
        ) \S.*
      | (?P<FIELD> (?:\[?\d\d?:\d\d(?::\d\d)?\]?\s++)?
                  [^\W\d][\w.-]*+ (?:\ [\w.-]++){{0,2}} :\s )? .*
    )""",
    re.VERBOSE,
)
_WIDE_GAP = re.compile(r"   (?<=[^\s.!?]...)")
_TIGHT_SEPARATOR = re.compile(r"[,;](?:[^\W\d]|(?<=[^\W\d].)\d)")
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
_ROMAN_VALUES = {numeral: value for value, numeral in enumerate(_ROMAN.split(), 1)}


class Marker(NamedTuple):
    style: str  # the same for the items of one list
    value: int | None = None  # None for a bullet


class Line(NamedTuple):
    kind: Kind
    start: int  # of the line in the text
    content_start: int  # after any marker
    body: str  # without outer spaces
    indent: int
    markers: tuple[Marker, ...]  # two if "i." may be a letter or a numeral


def read_line(written: str, start: int) -> Line:
    match = _LINE.match(written.rstrip())
    assert match is not None
    body, kind, content = match["body"], Kind.TEXT, match.start("body")
    if match["FENCE"]:
        kind = Kind.FENCE
    elif match["RULE"] is not None:
        kind = Kind.RULE
    elif match["HEADING"]:
        kind, content = Kind.HEADING, match.end("HEADING")
    elif match["ITEM"]:
        kind, content = Kind.ITEM, match.end("ITEM")
    elif match["FIELD"]:
        kind = Kind.FIELD
    elif "|" in body or "\t" in body or _WIDE_GAP.search(body) or _TIGHT_SEPARATOR.search(body):
        kind = Kind.ROW
    markers = _markers(match) if kind is Kind.ITEM else ()
    return Line(kind, start, start + content, body, len(match["indent"]), markers)


def _markers(match: re.Match[str]) -> tuple[Marker, ...]:
    if match["bullet"]:
        return (Marker(match["bullet"]),)
    if match["section"]:
        parent, _, number = match["section"].rpartition(".")
        return (Marker(parent, int(number)),)
    label: str = match["label"]
    frame = f"{match['opening'] or ''}{{}}{match['closing']}"
    if label.isdecimal():
        return (Marker(frame.format("1"), int(label)),)
    letter, numeral = "AI" if label.isupper() else "ai"
    markers = []
    if len(label) == 1:
        markers.append(Marker(frame.format(letter), ord(label) - ord(letter) + 1))
    if label.lower() in _ROMAN_VALUES:
        markers.append(Marker(frame.format(numeral), _ROMAN_VALUES[label.lower()]))
    return tuple(markers)
