"""Search results and answers as text for people."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence

from rich.text import Text

from app.cli.output import console, print_line
from app.services.search.answering import CitedAnswer
from app.services.search.hits import Hit
from app.services.search.queries import FacetCount, SearchResult
from syntagma.core.serialising import to_json

_INDENT = "    "
_MAX_WIDTH = 100
# A terminal obeys control characters, and the marks that reorder text can disguise a path.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def print_result(result: SearchResult, offset: int) -> None:
    screen = console()
    hits = result["hits"]
    for rank, hit in enumerate(hits, offset + 1):
        place = (_place(hit.get("passage", {})), "cyan")
        screen.print(
            Text.assemble(f"{rank}. ", (printable(hit["id"]), "bold"), place), soft_wrap=True
        )
        for line in _body(hit, min(screen.width, _MAX_WIDTH)):
            print_line(line)
        print_line("")
    for field, counts in result.get("facets", {}).items():
        print_line(printable(f"{field}: {_counts(counts)}"))
    print_line(_position(offset, len(hits), result.get("total")))


def print_answers(answers: Sequence[CitedAnswer], min_score: float) -> None:
    screen = console()
    for rank, answer in enumerate(answers, 1):
        heading = Text.assemble(
            f"{rank}. ", (_flat(answer["text"]), "bold"), f" ({answer['score']:.2f})"
        )
        screen.print(heading, soft_wrap=True)
        for line in _wrapped(answer["sentence"]["text"], min(screen.width, _MAX_WIDTH)):
            print_line(line)
        source = _INDENT + printable(answer["id"]) + _place(answer)
        screen.print(Text(source, "cyan"), soft_wrap=True)
    if not answers:
        print_line("No answer." + (" For the best guess, add --min-score 0." if min_score else ""))


def _place(passage: Mapping[str, object]) -> str:
    page = f", page {passage['page']}" if "page" in passage else ""
    return page + (f" > {_flat(passage['heading'])}" if "heading" in passage else "")


def _body(hit: Hit, width: int) -> Iterator[str]:
    """The title, unless it says nothing new, and then the passage without its heading."""
    passage: Mapping[str, object] = hit.get("passage", {})
    heading, text = _flat(passage.get("heading", "")), str(passage.get("text", ""))
    title = _flat(hit["metadata"].get("title") or "")
    first, _, rest = text.partition("\n")
    if _flat(first) in (heading, title) and rest.strip():
        text = rest
    if title and title != heading and title not in hit["id"]:
        yield _INDENT + textwrap.shorten(f"[{title}]", max(width - len(_INDENT), 20))
    yield from _wrapped(text, width)


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(
        _flat(text),
        max(width, 20),
        initial_indent=_INDENT,
        subsequent_indent=_INDENT,
        break_on_hyphens=False,
    )


def _flat(value: object) -> str:
    return printable(" ".join(str(value).split()))


def _counts(counts: Sequence[FacetCount]) -> str:
    def shown(value: object) -> str:
        return value if value and isinstance(value, str) else to_json(value).decode()

    return ", ".join(f"{shown(own['value'])} ({own['count']:,})" for own in counts) or "no values"


def _position(offset: int, count: int, total: int | None) -> str:
    if not count:
        return f"No hits this far on: there are {total:,}." if total else "No hits."
    shown = f"Hits {offset + 1:,} to {offset + count:,}" if count > 1 else f"Hit {offset + 1:,}"
    if total is None:
        return f"{shown}."
    more = f" For more, add --offset {offset + count}." if offset + count < total else ""
    return f"{shown} of {total:,}.{more}"
