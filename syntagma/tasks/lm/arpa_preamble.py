"""What may stand before an ARPA file's header: another format's mark, or our own remark."""

import re

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.preprocessing import Preprocessing, Splitting

_CONVERT = "`compile-lm --text=yes MODEL model.arpa`"
_OTHER_FORMATS = {
    rb"iARPA(?!\S)": "in IRSTLM's intermediate format, iARPA, whose numbers are not yet the "
    f"model's probabilities. Convert it with {_CONVERT}",
    rb"blmtI?\s": f"an IRSTLM binary model. Convert it with {_CONVERT}",
    # compile-lm keeps a quantised model quantised, even as text.
    rb"qARPA(?!\S)|QblmtI?\s": "a quantised IRSTLM model (qARPA or Qblmt), which holds codes "
    f"instead of probabilities. Run {_CONVERT} on the model that quantize-lm was given",
    rb"(?i:lminterpolation|lmmacro|lmclass)\s": "an IRSTLM configuration that names other "
    f"models. Convert each with {_CONVERT}",
    rb"mmap lm ": "a KenLM binary model. Import the ARPA file that build_binary was given",
    rb"SRILM_BINARY_NGRAM": "an SRILM binary model. Convert it with "
    "`ngram -order N -lm MODEL -write-lm model.arpa`",
}
_REMARK = re.compile(
    rb"#\s*syntagma:\s+splitting=(whitespace|unicode|plain|characters)\s+lowercase=(true|false)"
)


def refuse_other_formats(start: bytes) -> None:
    for mark, advice in _OTHER_FORMATS.items():
        if re.match(mark, start.lstrip()):
            raise InvalidInputError(f"The file is {advice}.", code="invalid_arpa")


def write_remark(preprocessing: Preprocessing) -> bytes:
    """How the model reads text, which ARPA has no field for. Other tools skip a # line."""
    splitting, lowercase = preprocessing.splitting, preprocessing.lowercase
    if splitting is Splitting.TOKENIZER:
        is_plain = preprocessing.tokenizer is not None and preprocessing.tokenizer.reads_plainly
        splitting = Splitting.PLAIN if is_plain else Splitting.UNICODE
    elif splitting in (Splitting.WHITESPACE, Splitting.BLANKS):
        if not lowercase:
            return b""
        splitting = Splitting.WHITESPACE
    return f"# syntagma: splitting={splitting} lowercase={str(lowercase).lower()}\n".encode()


def read_remark(line: bytes) -> Preprocessing | None:
    remark = _REMARK.fullmatch(line.strip())
    return Preprocessing(Splitting(remark[1].decode()), remark[2] == b"true") if remark else None
