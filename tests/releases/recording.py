"""Recorded answers: how they are read, asked for again and compared."""

import hashlib
import json
import lzma
import os
import platform
from collections import Counter
from importlib.metadata import version

from numpy._core._multiarray_umath import __cpu_features__

from tests.support import assert_holds

# The share of decisions that must be as recorded, however sensitive a model is to rounding.
MIN_AGREEMENT = 0.9


def read_recording(path):
    return json.loads(lzma.decompress(path.read_bytes()))


def ask(client, operation, body):
    response = client.post(f"/v1/{operation}", json=body)
    assert response.is_success, (operation, body.get("model"), response.text)
    if "json" in response.headers["content-type"]:
        return response.json()
    return response.text


def arithmetic():
    """A digest of what decides how numbers are rounded: the processor and the numeric libraries."""
    features = sorted(name for name, present in __cpu_features__.items() if present)
    libraries = [version(name) for name in ("numba", "numpy", "onnxruntime", "scipy")]
    kernels = [os.environ.get(name, "") for name in ("NUMBA_CPU_NAME", "OPENBLAS_CORETYPE")]
    parts = [platform.system(), platform.machine(), *features, *libraries, *kernels]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]


def assert_answers_as_recorded(client, recording, name):
    """Everything must match, except what rounding decides if the arithmetic is not the same."""
    subject = recording["subjects"][name]
    assert subject["answers"]
    found = [ask(client, operation, body) for operation, body, _ in subject["answers"]]
    expected = [answer for *_, answer in subject["answers"]]
    if recording["arithmetic"] == arithmetic():
        assert_holds(found, expected, name)
    elif subject["sensitive_to_rounding"]:
        assert_mostly_holds(found, expected)
    else:
        assert_holds(_evidence_untied(found), _evidence_untied(expected), name)


def _evidence_untied(value, key=None):
    """Rounding orders evidence of equal weight, so its spans are taken in the text's order."""
    if key == "evidence" and value:
        spans = sorted(value, key=lambda span: (span["start"], span["end"]))
        return {"strengths": [abs(span["weight"]) for span in value], "spans": spans}
    if isinstance(value, dict):
        return {name: _evidence_untied(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_evidence_untied(item) for item in value]
    return value


def assert_mostly_holds(found, expected):
    """The words are the same, and so is nearly all that is said about them."""
    assert list(_words(found)) == list(_words(expected))
    before, now = Counter(_decisions(expected)), Counter(_decisions(found))
    agreement = (before & now).total() / before.total()
    assert agreement >= MIN_AGREEMENT, (agreement, list(before - now)[:20])


def _words(value, key=None):
    if isinstance(value, list):
        for item in value:
            yield from _words(item, key)
    elif isinstance(value, dict):
        if key in ("words", "tokens", "children") and "text" in value and "children" not in value:
            yield value["text"], value.get("start"), value.get("end")
        for name in ("results", "sentences", "words", "tokens", "parses", "tree", "children"):
            yield from _words(value.get(name), name)


def _decisions(value, place=()):
    """Each label, head and the like, with the span that it is about. Scores are left out."""
    if isinstance(value, dict):
        span = (value["start"], value["end"]) if "start" in value else ()
        for key, item in value.items():
            if key not in ("text", "start", "end", "bracketed"):
                in_tree = key == "children"  # A node is known by its span, at whatever depth.
                yield from _decisions(item, place if in_tree else (*place, *span, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            has_span = isinstance(item, dict) and "start" in item
            yield from _decisions(item, place if has_span else (*place, index))
    elif isinstance(value, str) and "\t" in value:
        for number, line in enumerate(value.splitlines()):
            yield from ((*place, number, *cell) for cell in enumerate(line.split("\t")))
    elif not isinstance(value, float):
        yield (*place, value)
