"""The greetings, thanks and sign-offs around an English message, which carry no opinion.

A clause is courtesy if it has a set phrase, and otherwise only filler words and a name. So thanks
that say what was good ("thanks for the quick fix") or bad ("thanks for nothing") are kept.
"""

import re
from collections.abc import Sequence
from itertools import islice, takewhile

_GREETINGS = "hi|hiya|hello|hey|good morning|good afternoon|good evening"
_SET_PHRASES = f"""{_GREETINGS}|howdy|greetings|dear|morning|good day|how are you|happy holidays
happy new year|happy monday|happy tuesday|happy wednesday|happy thursday|happy friday
thanks|thank you|thank u|thankyou|thx|thanx|tia|cheers|appreciate your|appreciate any|appreciated
regards|kind regards|kindest regards|warm regards|warmest regards|best regards|best wishes
warm wishes|all the best|sincerely|faithfully|yours truly|take care|enjoy your|enjoy the rest
sorry to bother|sorry to trouble|sorry for bothering|apologies for bothering|forward to hearing
forward to your|finds you well|hope all is well|you are well|you're well|you are all well
you're all well|you are doing well|you're doing well|you are keeping well|you're keeping well"""
_WISHING = "have|wishing you|hope you had|hope you're having|hope you are having"
_PLEASANT = "good|great|nice|lovely|wonderful|pleasant|fantastic"
_FILLER_WORDS = """a advance advice afternoon again all am and answer any assistance attention back
be big colleagues consideration cooperation customer day e-mail email evening ever everybody
everyone folks for friends from getting greatly guys help holiday holidays hope i i'd i'm in info
information into is it kind kindly listening look looking lot madam many mate matter me message
million miss mr mrs ms dr much night of on one or patience reading really reply replying response
rest service sir sirs so soon support taking team that the there this time to today trust
understanding update us very we week weekend will with would you your yours"""

_PHRASES = [
    *re.split("[|\n]", _SET_PHRASES),
    *(f"{wish} a {how}" for wish in _WISHING.split("|") for how in _PLEASANT.split("|")),
]
_FILLERS = frozenset(_FILLER_WORDS.split())
_PHRASE = re.compile(rf"\b(?:{'|'.join(sorted(_PHRASES, key=len, reverse=True))})\b", re.I)
_WORD = re.compile(r"[^\s./]+")
_STOPS = "\n.,!?;:)–—🙏😊🙂👋"
_MARKS = f"{_STOPS} \t\r-"
_CLAUSE = re.compile(rf"\s*+((?:\b(?:Mrs?|Ms|Dr)\.|(?! - )[^{_STOPS}]){{1,100}}+)([{_MARKS}]*+)")
_RUN_ON_GREETING = re.compile(
    rf"(?:{_GREETINGS}) (?=(?:i|we|my|our|the|can|could|is|how|what|please)\b)", re.I
)
_RUN_ON_THANKS = re.compile(
    r"(?<!\bno)(?<!\bof)(?<!\ba)(?<!\bsay) (?=(?:thanks|thank you|thx)\b)", re.I
)
_NAME = r"(?:[^\W\d_a-z][^\W\d]*+[.'-]? ?){1,4}+"
_DETAIL = r"(?<=\n)(?!(?:.*? [a-z]){3})[^\n!?]{1,60}+"  # a title or a number, and not a sentence
_SIGNATURE = re.compile(rf"{_NAME}\s*+(?:{_DETAIL}\s*+){{0,4}}")
_SALUTATION = re.compile(rf"(?:{_GREETINGS}|dear|greetings|morning)\b", re.I)

# Most texts start and end with none of these, and need no closer look.
_FIRST_WORDS = frozenset(phrase.split()[0] for phrase in _PHRASES)
_OPENING = re.compile(rf"\s*+(?:i hope|hope|many|{'|'.join(sorted(_FIRST_WORDS))})\b", re.I)
_LAST_WORDS = frozenset(phrase.split()[-1] for phrase in _PHRASES) - _FILLERS
_WORDS = _FILLERS | {word for phrase in _PHRASES for word in phrase.split()}
_BEFORE_A_NAME = frozenset(["thanks", "cheers", *(f"{word}," for word in _WORDS)])
_CUE = re.compile("|".join(["best,", *_PHRASES]))
_MOST_CLAUSES = 8
_MOST_NAMES = 2
_REACH = 300  # characters from the end, within which a closing starts


def message_span(text: str) -> tuple[int, int]:
    """Where the message starts and ends. It is empty if the text is courtesy alone."""
    end = len(text)
    if _may_close(text[-_REACH:].rstrip(_MARKS)):
        end = _closing_start(text, max(0, end - _REACH))
    return min(_opening_end(text), end) if _OPENING.match(text) else 0, end


def message_of(text: str) -> str:
    start, end = message_span(text)
    return text[start:end]


def _opening_end(text: str) -> int:
    end = 0
    for _ in range(_MOST_CLAUSES):
        clause = _CLAUSE.match(text, end)
        if not (clause and _is_courtesy(clause)):
            break
        end = clause.end()
    run_on = _RUN_ON_GREETING.match(text, end)
    return run_on.end() if run_on else end


def _may_close(tail: str) -> bool:
    if "\n" not in tail:
        third, second, last = f"  {tail[-40:].lower()}".rsplit(" ", 3)[-3:]
        is_signed = second in _BEFORE_A_NAME or third in _BEFORE_A_NAME
        if not (is_signed or last in _LAST_WORDS or (last in _FILLERS and second in _WORDS)):
            return False
    return _CUE.search(tail.lower()) is not None


def _closing_start(text: str, earliest: int) -> int:
    clauses = _unsigned(list(_CLAUSE.finditer(text, earliest)))
    closing = list(takewhile(_is_courtesy, islice(reversed(clauses), _MOST_CLAUSES)))
    if closing:
        return closing[-1].start()
    if clauses and (thanks := _RUN_ON_THANKS.search(text, clauses[-1].start())):
        rest = _CLAUSE.match(text, thanks.end())
        if rest and _is_courtesy(rest):
            return thanks.end()
    return len(text)


def _unsigned(clauses: Sequence[re.Match[str]]) -> Sequence[re.Match[str]]:
    """Without a signature, which is a name and a few short lines after a sign-off."""
    for count in range(len(clauses) - 1, 0, -1):
        sign_off = clauses[count - 1]
        if (
            ("," in sign_off[2] or "\n" in sign_off[2])
            and _SIGNATURE.fullmatch(sign_off.string, sign_off.end())
            and _is_courtesy(sign_off)
            and not _SALUTATION.match(sign_off[1])
        ):
            return clauses[:count]
    return clauses


def _is_courtesy(clause: re.Match[str]) -> bool:
    words = clause[1].replace("’", "'").strip()
    if words == "Best":
        return bool(clause[2][:1] == "," and _SIGNATURE.fullmatch(clause.string, clause.end()))
    first = words.partition(" ")[0].lower()
    if first not in _FIRST_WORDS and first not in _FILLERS:
        return False
    rest, phrases = _PHRASE.subn("", words)
    names = [word for word in _WORD.findall(rest) if word.lower() not in _FILLERS]
    return phrases > 0 and len(names) <= _MOST_NAMES and all(map(str.istitle, names))
