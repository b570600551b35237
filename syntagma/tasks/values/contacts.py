"""Finds e-mail addresses, URLs and phone numbers. Every expression here scans in linear time."""

import re
from collections.abc import Iterator

from syntagma.core.work import checked, checkpoint
from syntagma.tasks.values.extractor import Value, ValueType
from syntagma.tasks.values.rules.rule_set import RuleSet
from syntagma.tasks.values.rules.tokens import BREAK

_LABELS = r"(?:[^\W_][\w-]{0,62}+\.){1,8}"
_EMAIL = re.compile(
    rf"(?<![\w.+%@-])(\w[\w.+%'-]{{0,63}}+)(?<!\.)@({_LABELS}[^\W\d_]{{2,24}}+)(?![\w@])"
)
_PATH = r"[^\s<>\"“”‘’`|\x00\u2600-\u27bf\U0001f000-\U0001faff]"
_WITH_SCHEME = re.compile(rf"(?i)\b(?:https?|s?ftp|wss?)://(?=[\w\[]){_PATH}++")
_DOTTED = re.compile(r"\.[a-z]{2}")
_DOMAIN = re.compile(rf"(?<![\w.@/\\-]){_LABELS}([a-z]{{2,24}}+)(?![\w@(-])(?::\d{{2,5}})?")
_REST = re.compile(rf"(?:/|\?(?=\w+=)){_PATH}*+")
_HOST = re.compile(r"(\w+://)?([^/?#@]*@)?([^/?#]*)")
_CLOSERS = {")": "(", "]": "[", "}": "{"}

_DIGIT_RUN = re.compile(
    r"[+(\d](?<![\w+.,/#$€£-].)(?=[\d ().\u00a0/–-]{6})"
    r"\+?\d{0,15}+(?:(?:\)[ -]?|[ \u00a0]?\(|[ .\u00a0/–-])\d{1,12}+){0,7}+"
)
_GROUP = re.compile(r"\d+")
_NORTH_AMERICAN = re.compile(
    r"(?:1[ .–-]?)?(?:\([2-9]\d\d\)[ -]?\d{3}[ .–-]?|[2-9]\d\d([.–-])\d{3}\1)\d{4}(?![\d.–-]?\d)"
)
_LATER_AMERICAN = re.compile(rf" (?={_NORTH_AMERICAN.pattern})")
_WITH_TRUNK = re.compile(r"\(?0[1-9]\d{0,3}(?:\) ?|[ ./-])\d{2,8}(?:[ .-]\d{2,6}){0,3}")
_NOT_A_PHONE = re.compile(
    r"\d{4}([./-])\d\d?\1\d\d?(?!\d)|\d\d?([./-])\d\d?\2\d{2,4}(?![\d.-])|\+?\d+\.\d\d?$"
    r"|\d{1,3}(?:\.\d{1,3}){3}$|(?:19|20)\d\d[–-](?:19|20)\d\d$|\+?\d{1,3}(?:[ .]000)+$"
)
_EXTENSION = re.compile(r"(?i),? ?(?:ext\.?|extension|x) ?(\d{1,6})\b")
_CONTINUES = re.compile(r"\w|[-/:,.]\d|-[A-Z]| ?[%€]")
_WORD = re.compile(r"[a-z]+")
_CUE_WORDS = 4
_SHORTEST, _LONGEST = 7, 15


class ContactFinder:
    def __init__(self, rules: RuleSet) -> None:
        self._endings = frozenset(rules.lists.get("domain_endings", ()))
        self._phone_cues = frozenset(rules.lists.get("phone_cues", ()))
        self._code_cues = frozenset(rules.lists.get("code_cues", ()))
        entries = (own.partition(":") for own in rules.lists.get("phone_lengths", ()))
        self._longest = {code: int(size) for code, _, size in entries if size.isdecimal()}

    def find(self, text: str, calling_code: str | None) -> tuple[list[Value], str]:
        """Also gives the text with these blanked, so that nothing else is found inside them."""
        found: list[Value] = []
        for scan in (_urls, _emails, self._domains, lambda own: self._phones(own, calling_code)):
            if values := list(scan(text)):
                found += values
                text = _blanked(text, values)
        return found, text

    def _domains(self, text: str) -> Iterator[Value]:
        done = 0
        for match in checked(_DOMAIN.finditer(text)) if _DOTTED.search(text) else ():
            if match.start() >= done and (match[1] in self._endings or match[0][:4] == "www."):
                done = (_REST.match(text, match.end()) or match).end()
                yield _url(text, match.start(), done)

    def _phones(self, text: str, calling_code: str | None) -> Iterator[Value]:
        position = 0
        while match := _DIGIT_RUN.search(text, position):
            start, position = match.span()
            written = match[0]
            checkpoint()
            if len(written) < _SHORTEST:
                continue
            # Another number may come first, as a postal code does in a signature.
            if written[0] != "+" and not _NORTH_AMERICAN.match(written):
                skipped = later.end() if (later := _LATER_AMERICAN.search(written)) else 0
                start, written = start + skipped, written[skipped:]
            if _NOT_A_PHONE.match(written):
                continue
            if written[0] == "(" and ")" not in written:
                start, written = start + 1, written[1:]
            size, number = self._phone(written, self._cue(text, start), calling_code)
            if size and (extension := _EXTENSION.match(text, start + size)):
                size, number = extension.end() - start, f"{number};ext={_digits(extension[1])}"
            if size and not _CONTINUES.match(text, start + size):
                position = start + size
                yield Value(start, position, ValueType.PHONE, number, rule="phone")

    def _cue(self, text: str, start: int) -> bool | None:
        """Whether the nearest telling word announces a phone number, or some other code."""
        words = _WORD.findall(text[max(start - 40, 0) : start].lower())
        for word in words[: -_CUE_WORDS - 1 : -1]:
            if word in self._phone_cues or word in self._code_cues:
                return word in self._phone_cues
        return None

    def _phone(self, written: str, cue: bool | None, calling_code: str | None) -> tuple[int, str]:
        """How many characters are a phone number, and that number. None are if the size is 0."""
        if written.lstrip("(").startswith("+") or (cue and written.startswith("00")):
            return self._international(written)
        if american := _NORTH_AMERICAN.match(written):
            if cue is False and "(" not in american[0]:
                return 0, ""
            return american.end(), "+1" + _digits(american[0])[-10:]
        digits = _digits(written)
        has_trunk = 10 <= len(digits) <= 12 and _WITH_TRUNK.fullmatch(written)
        if not (cue or (has_trunk and cue is None)) or not _SHORTEST <= len(digits) <= 12:
            return 0, ""
        if calling_code == "1":
            is_whole = re.fullmatch(r"1?[2-9]\d{9}", digits)
            return len(written), f"+1{digits[-10:]}" if is_whole else digits
        # Italian numbers keep their zero after the country's code.
        national = digits if calling_code == "39" else digits.removeprefix("0")
        is_whole_number = digits[0] == "0" or len(digits) == self._longest.get(calling_code or "")
        number = f"+{calling_code}{national}" if calling_code and is_whole_number else digits
        return len(written), number

    def _international(self, written: str) -> tuple[int, str]:
        digits, size = "", 0
        for group in _GROUP.finditer(written):
            if written[group.start() - 1 : group.end() + 1] == "(0)":
                continue
            longer = (digits + _digits(group[0])).removeprefix("00")
            code = next((longer[:n] for n in (1, 2, 3) if longer[:n] in self._longest), "")
            if len(longer) > (len(code) + self._longest[code] if code else _LONGEST):
                break
            digits, size = longer, group.end()
        return (size, f"+{digits}") if len(digits) > _SHORTEST and digits[0] != "0" else (0, "")


def _digits(text: str) -> str:
    """In ASCII, whatever their script."""
    return "".join(str(int(own)) for own in text if own.isdecimal())


def _emails(text: str) -> Iterator[Value]:
    for match in checked(_EMAIL.finditer(text)) if "@" in text else ():
        address = f"{match[1]}@{match[2].lower()}"
        yield Value(*match.span(), ValueType.EMAIL, address, rule="email")


def _urls(text: str) -> Iterator[Value]:
    for match in checked(_WITH_SCHEME.finditer(text)) if "://" in text else ():
        yield _url(text, *match.span())


def _url(text: str, start: int, end: int) -> Value:
    """Without the sentence's punctuation, or a bracket that the URL did not open."""
    written = text[start:end]
    spare = {mark: written.count(mark) - written.count(own) for mark, own in _CLOSERS.items()}
    while (last := text[end - 1]) in ".,;:!?'*…" or spare.get(last, 0) > 0:
        spare[last] = spare.get(last, 0) - 1
        end -= 1
    address = _HOST.sub(_lower_host, text[start:end], count=1)
    return Value(start, end, ValueType.URL, address, rule="url")


def _lower_host(match: re.Match[str]) -> str:
    scheme, user, host = match.groups("")
    return scheme.lower() + user + host.lower()


def _blanked(text: str, values: list[Value]) -> str:
    pieces: list[str] = []
    done = 0
    for value in values:
        pieces += text[done : value.start], BREAK.ljust(value.end - value.start)
        done = value.end
    return "".join([*pieces, text[done:]])
