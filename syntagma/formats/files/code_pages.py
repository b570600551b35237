"""Tell which code page a file that is not UTF-8 was saved in, or that it cannot be told."""

import re

_CANDIDATES = [
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r"),
]
_ENOUGH_BYTES = 100  # past ASCII; letter statistics on fewer are a coin toss
_CLEAR_LEAD = 0.1

# The accented letters of languages, by the Latin code page that serves them.
_ALPHABETS = {
    "cp1252": (
        *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áàâãçéêíóôõúü", "àèéìíòóùú", "àçèéíïòóúü"),
        *("åæøéóèô", "åäöéšž", "áéíóúýþæöð", "áéèëïóöü", "äöõüšž"),
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
# What Western text does not hold, and other code pages look like when read as cp1252.
_NOT_WESTERN = re.compile(
    r"[¡-ÿ]{4,}|[ƒˆ˜‰†‡¤¦¨¬¯¸\ufffd]"
    r"|(?<=[a-z])[À-ÖØ-ÞŠŒŽŸ]|(?<=[A-Za-zÀ-ÿ])[‚„‹›¡¢£¥§©±³µ¶¹¼½¾¿÷]+(?=[a-zß-ÿ])"
    r"|(?<![A-Za-z\x80-\uffff])(?=[^\sÀ-ÿ]{0,2}[À-ÿ][^\x00-\x7f]|[^\x00-\x7f][À-ÿ])"
    r"[^\x00-\x7f]{3,}(?![A-Za-z\x80-\uffff])"
)
# Accented Latin letters, typographic punctuation and emoji, as UTF-8 spells them.
_COMMON_UTF8 = re.compile(rb"(?<![\x80-\xff])(?:\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]|\xf0\x9f..)")


def is_damaged_utf8(sample: bytes) -> bool:
    """Whether bytes that are not all UTF-8 have more of it than chance would give."""
    text = sample.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    good = _count_past_ascii(text) - bad
    return good >= 2 * bad or (bool(_COMMON_UTF8.search(sample)) and _are_isolated(text))


def guess_code_page(sample: bytes) -> str | None:
    text = sample.decode("cp1252", "replace")
    fitting = [page for page in _ALPHABETS if _fits_an_alphabet(sample, page)]
    rivals = [page for page in fitting if sample.decode(page) != text]
    if _is_western(text):
        return "cp1252" if "cp1252" in fitting or not rivals else None
    if _count_past_ascii(text) < _ENOUGH_BYTES:
        return None
    if fitting:
        return fitting[0] if len(fitting) == 1 else None
    if len(re.findall(rb"[\x80-\xff]{2}", sample)) * 4 < _count_past_ascii(text):
        return None  # lone accents among ASCII letters: not Cyrillic, Arabic or Chinese
    ranking = _ranking(sample)
    if not ranking or ranking[0][0] in _ALPHABETS:
        return None
    runner_up = ranking[1][1] if len(ranking) > 1 else -1.0
    return ranking[0][0] if ranking[0][1] - runner_up >= _CLEAR_LEAD else None


def likely_code_pages(sample: bytes) -> list[str]:
    """Suggestions for a user who has to choose."""
    latin = [page for page in _ALPHABETS if _fits_an_alphabet(sample, page)]
    ranked = [page for page, _ in _ranking(sample)]
    return list(dict.fromkeys([*latin, *ranked[:3], "cp1252", "mac_roman"]))


def _are_isolated(as_utf8: str) -> bool:
    """Whether the bytes that are not UTF-8 stand apart, as accents do, rather than in runs."""
    return as_utf8.count("\ufffd\ufffd") * 8 <= as_utf8.count("\ufffd")


def _is_western(text: str) -> bool:
    odd = sum(map(len, _NOT_WESTERN.findall(text)))
    return "\ufffd" not in text and odd * 10 <= _count_past_ascii(text)


def _fits_an_alphabet(sample: bytes, page: str) -> bool:
    """Whether the text reads as words of one language, with accents enough to show it."""
    text = sample.decode(page, "replace")
    accented = re.findall(r"[^\W\d\x00-\x7f]", text.lower())
    if len(set(accented)) < 4 or "\ufffd" in text:
        return False
    in_words = re.findall(r"(?<=[a-z])[^\W\d\x00-\x7f]|[^\W\d\x00-\x7f](?=[a-z])", text.lower())
    return len(in_words) * 2 > len(accented) and any(
        sum(letter in alphabet for letter in accented) >= 0.98 * len(accented)
        for alphabet in _ALPHABETS[page]
    )


def _ranking(sample: bytes) -> list[tuple[str, float]]:
    """Code pages by how much like a language the text reads in each, best first."""
    from charset_normalizer import from_bytes

    # Columns of ids and English labels would drown the words that tell code pages apart.
    words = b" ".join(word for word in re.split(rb'[\s,;"]+', sample)[:-1] if not word.isascii())
    matches = from_bytes(words or sample, cp_isolation=_CANDIDATES, preemptive_behaviour=False)
    scores = [(match.encoding, match.coherence - match.chaos) for match in matches]
    return sorted(scores, key=lambda score: -score[1])


def _count_past_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))
