import gzip
import io
import random
import re

import pytest

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.files import decoding
from syntagma.formats.files.decoding import open_bytes, open_text
from syntagma.formats.files.streams import BLOCK_BYTES

RUSSIAN = (
    "Доставка была быстрой, но коробка пришла мятой.\nЧайник работает тихо и хорошо выглядит.\n"
    "Через неделю сломалась крышка, пришлось вернуть товар в магазин.\n"
    "Очень довольна покупкой, буду советовать друзьям и соседям.\n"
)


def decoded(data, **options):
    with open_text(io.BytesIO(data), **options) as text:
        return [line for _, line in text], text


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("lines", [["thé 🍵", "", "two"], ["今天的茶很好喝", "包装坏了", "还可以"]])
def test_unicode_needs_no_option(lines, encoding, mark, pack):
    found, text = decoded(pack((mark + "\r\n".join(lines)).encode(encoding)))
    assert (found, text.encoding, text.warnings) == (lines, encoding, [])


def test_lines_split_as_a_regex_would_wherever_blocks_end(monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 7)
    chance = random.Random(0)
    for _ in range(200):
        text = "".join(chance.choices("ab é🍵\r\n\u2028\x85\x0c\x1c", k=40)) + "z"
        assert decoded(text.encode(), encoding="utf-8")[0] == re.split("\r\n|\r|\n", text)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Don’t buy – it’s £20 “off”…\n", "cp1252"),
        ("Très bon café, déjà fini. « Où ça ? »\n", "cp1252"),
        ("Größe passt, schöne Tür. ¿Señor? Informação\n", "cp1252"),
        ("plain\n" * BLOCK_BYTES + "café\n", "cp1252"),
        (RUSSIAN, "cp1251"),
        ("Przesyłka doszła późno, część rzeczy była pęknięta, więc żądam zwrotu.\n" * 9, "cp1250"),
    ],
    ids=["punctuation", "french", "mixed", "late", "russian", "polish"],
)
def test_a_clear_code_page_is_read_with_a_warning(text, encoding):
    lines, file = decoded(text.encode(encoding))
    assert lines == text.splitlines()
    assert encoding in file.warnings[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Хорошо", "cp1251"),
        ("房舰交澜", "gbk"),
        ("とても良い", "cp932"),
        ("très café", "mac_roman"),
        ("Çok güzel, hızlı geldiği için teşekkürler", "cp1254"),
    ],
)
def test_an_unclear_code_page_asks(text, encoding):
    data = f"first\n{text}\n".encode(encoding)
    with pytest.raises(InvalidInputError, match=r"Line 2 .*`encoding`"):
        decoded(data)
    assert decoded(data, encoding=encoding)[0] == ["first", text]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("café\n".encode() + b"caf\xe9\n", "Line 2 .*mixes encodings"),
        ("café\n".encode() * BLOCK_BYTES + b"\xe9\n", f"Line {BLOCK_BYTES + 1} is not valid"),
        (b"one\ntw\0o\nthree\n", "Line 2 has a NUL"),
        ("a\nb".encode("utf-16") + b"\x3c\xd8c\0", "Line 2 is not valid utf-16"),
        (gzip.compress(b"line\n" * 1000)[:-9], "line 1.*truncated"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls"),
    ],
    ids=["mixed", "late", "nul", "surrogate", "truncated", "pdf", "xls"],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(InvalidInputError, match=message):
        decoded(data)


@pytest.mark.parametrize("name", ["klingon", "zlib", "unicode_escape", "a\0"])
def test_only_character_encodings_are_accepted(name):
    with pytest.raises(InvalidInputError, match="not a known encoding"):
        decoded(b"a", encoding=name)


def test_joined_files_lose_each_byte_order_mark():
    assert decoded("\ufeffa\n\ufeffb\n".encode())[0] == ["a", "b"]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_counts_unpacked_bytes(pack, tmp_path):
    path = tmp_path / "file"
    path.write_bytes(pack(b"a\n" * 500))
    with open_bytes(path, max_bytes=1000) as stream:
        assert stream.read() == b"a\n" * 500
    with pytest.raises(TooLargeError), open_bytes(path, max_bytes=999):
        pass
    with pytest.raises(TooLargeError):
        decoded(path.read_bytes(), max_bytes=999)


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(decoding, "MAX_LINE_CHARS", BLOCK_BYTES)
    with pytest.raises(TooLargeError, match="Line 2 "):
        decoded(b"a\n" + b"b" * 3 * BLOCK_BYTES)
