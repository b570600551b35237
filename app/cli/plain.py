"""Results as text for people and pipes. `--json` has every field."""

from collections.abc import Callable, Mapping
from typing import Any

from app.cli.output import scalars, shown

Result = Mapping[str, Any]


def plain_text(operation: str, result: Result) -> str:
    return _FORMATS.get(operation, _fields)(result)


def _fields(result: Result) -> str:
    return "\t".join(f"{name}={shown(value)}" for name, value in scalars(result))


def _listing(field: str, *columns: str) -> Callable[[Result], str]:
    return lambda result: "\t".join(
        " ".join(shown(item[column]) for column in columns) for item in result[field]
    )


def _sentences(token: Callable[[Result], str]) -> Callable[[Result], str]:
    return lambda result: "\n".join(
        " ".join(map(token, sentence["tokens"])) for sentence in result["sentences"]
    )


def _dependencies(result: Result) -> str:
    columns = ("id", "text", "lemma", "upos", "head", "deprel")
    return "\n".join(
        "".join("\t".join(str(token[name]) for name in columns) + "\n" for token in each["tokens"])
        for each in result["sentences"]
    )


def _labels(result: Result) -> str:
    labels = result.get("labels", [result.get("label")])
    return "\t".join(f"{label}\t{shown(result['scores'][label])}" for label in labels)


_FORMATS: dict[str, Callable[[Result], str]] = {
    "tokenize": _sentences(lambda token: token.get("stem", token["text"])),
    "tag": _sentences(lambda token: f"{token['text']}/{token['tag']}"),
    "parse": _dependencies,
    "parse/conllu": lambda result: result["conllu"].removesuffix("\n"),
    "parse/constituency": lambda result: "\n".join(
        parse["bracketed"] for each in result["sentences"] for parse in each["parses"]
    ),
    "sentiment": _labels,
    "classify": _labels,
    "embed": lambda result: " ".join(f"{value:.6f}" for value in result["vector"]),
    "similarity": lambda result: shown(result["score"]),
    "spell": lambda result: result["text"],
    "lm/generate": lambda result: result["text"],
    "lm/next": _listing("candidates", "token", "probability"),
    "entities": _listing("entities", "text", "label"),
    "words/neighbors": _listing("neighbors", "word", "score"),
    "words/analogy": _listing("candidates", "word", "score"),
    "words/senses": _listing("senses", "id", "definition"),
    "words/disambiguate": _listing("words", "text", "sense"),
}
