"""Runs our operations on one set of words, and writes their results as CoreNLP's sentences."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from app.api.protocols.corenlp.properties import Pipeline
from app.api.protocols.corenlp.splitting import split
from syntagma.core.operation import AnyOperation, Call, Operation, Result
from syntagma.core.work import gather
from syntagma.tasks.constituency.operations import PARSE_CONSTITUENCY
from syntagma.tasks.parsing.operations import PARSE
from syntagma.tasks.sentiment.operations import SENTIMENT
from syntagma.tasks.tagging.operations import ENTITIES
from syntagma.tasks.tokenization.operations import TOKENIZE
from syntagma.text.long_sentences import MAX_SENTENCE_WORDS
from syntagma.text.offsets import Offsets, OffsetUnit
from syntagma.text.segmentation import Segmentation, Tokenizer

Json = dict[str, Any]
PipelineCall = Call[Tokenizer, Pipeline]

# For each annotator that runs an operation: the one whose `.model` property chooses its model.
_STEPS: dict[str, tuple[AnyOperation, str]] = {
    "pos": (PARSE, "depparse"),
    "ner": (ENTITIES, "ner"),
    "parse": (PARSE_CONSTITUENCY, "parse"),
    "sentiment": (SENTIMENT, "sentiment"),
}
_ENTITY_LABELS = {"PER": "PERSON", "ORG": "ORGANIZATION", "LOC": "LOCATION"}
_SENTIMENTS = ("negative", "neutral", "positive")  # classes 1 to 3, of CoreNLP's 0 to 4
_PART_WORDS = 2000
_LONGEST_UNPARSED = 20_000  # words in a sentence, when no step needs it to be short
_SPACES = re.compile(r"\s+")


class Document(Result):
    sentences: list[Json]


def _annotate(call: PipelineCall, texts: Sequence[str]) -> list[Document]:
    (text,), steps = texts, dict(_steps(call))
    most_words = MAX_SENTENCE_WORDS if "pos" in steps else _LONGEST_UNPARSED
    if "parse" in steps:
        most_words = min(most_words, steps["parse"].model.max_words or most_words)
    found = split(call.model, text, call.options, most_words)
    writer = _Writer(found, call.options, steps)
    sentences = gather(map(writer.sentences, found.parts(_PART_WORDS)))
    return [{"sentences": sentences, "warnings": [*writer.warnings]}]


def _cost(call: PipelineCall, texts: Sequence[str]) -> float:
    steps = sum(_STEPS[name][0].cost(own, texts) for name, own in _steps(call))
    return call.model.cost(texts) + steps


def _steps(call: PipelineCall) -> Iterator[tuple[str, Call[Any, Any]]]:
    for name, (operation, chooser) in _STEPS.items():
        if name in call.options.annotators:
            reference = operation.model_reference(call.options.chosen_models.get(chooser))
            yield name, Call(call.load(reference, *operation.tasks), operation.options(), call.load)


class _Writer:
    """Describes a text's sentences in order, a few at a time."""

    def __init__(
        self, whole: Segmentation, pipeline: Pipeline, steps: dict[str, Call[Any, Any]]
    ) -> None:
        self.warnings = dict.fromkeys([*pipeline.warnings, *whole.warnings])
        self._whole, self._annotators, self._steps = whole, pipeline.annotators, steps
        self._offsets = Offsets(whole.text, OffsetUnit.UTF16)
        self._sentences_before = self._words_before = 0

    def sentences(self, part: Segmentation) -> list[Json]:
        # A space inside a word would end it for NLTK, so CoreNLP writes a no-break space.
        words = [[_SPACES.sub("\u00a0", word) for word in own] for own in part.sentence_words()]
        texts = [part.text[part.starts[own[0]] : part.ends[own[-1]]] for own in part.sentences()]
        results = {
            name: _STEPS[name][0].results(call, texts if name == "sentiment" else words)
            for name, call in self._steps.items()
        }
        return [
            self._sentence(own, {name: found[number] for name, found in results.items()})
            for number, own in enumerate(words)
        ]

    def _sentence(self, words: list[str], results: dict[str, Any]) -> Json:
        tokens = [self._token(number, word) for number, word in enumerate(words)]
        sentence: Json = {"index": self._sentences_before}
        if "parse" in results:
            sentence["parse"] = _tree(next(iter(results["parse"]["sentences"]))["parses"])
        if "pos" in results:
            parsed = next(iter(results["pos"]["sentences"]))["tokens"]
            self._add_tags(tokens, parsed)
            if "depparse" in self._annotators:
                sentence["basicDependencies"] = _dependencies(parsed, words)
        if "sentiment" in results:
            sentence |= _sentiment(results["sentiment"])
        if "ner" in results:
            sentence["entitymentions"] = self._add_entities(tokens, results["ner"]["entities"])
        for result in results.values():
            self.warnings |= dict.fromkeys(result["warnings"])
        self._sentences_before += 1
        self._words_before += len(words)
        return sentence | {"tokens": tokens}

    def _token(self, number: int, word: str) -> Json:
        whole, index = self._whole, self._words_before + number
        start, end = int(whole.starts[index]), int(whole.ends[index])
        previous_end = whole.ends[index - 1] if index else 0
        next_start = whole.starts[index + 1] if index + 1 < len(whole.starts) else None
        return {
            "index": number + 1,
            "word": word,
            "originalText": whole.text[start:end],
            "characterOffsetBegin": self._offsets.one(start),
            "characterOffsetEnd": self._offsets.one(end),
            "before": whole.text[previous_end:start],
            "after": whole.text[end:next_start],
        }

    def _add_tags(self, tokens: list[Json], parsed: list[Json]) -> None:
        for token, own in zip(tokens, parsed, strict=True):
            token["pos"] = own["upos"] if own["xpos"] == "_" else own["xpos"]
            if "lemma" in self._annotators:
                token["lemma"] = _SPACES.sub("\u00a0", own["lemma"])

    def _add_entities(self, tokens: list[Json], entities: list[Json]) -> list[Json]:
        """Label the tokens, and return the mentions. An entity's offsets count the joined words."""
        joined = Segmentation.of_sentence([token["word"] for token in tokens])
        for token in tokens:
            token["ner"] = "O"
        mentions = []
        for entity in entities:
            first, end = joined.starts.searchsorted([entity["start"], entity["end"]]).tolist()
            label = _ENTITY_LABELS.get(entity["label"], entity["label"])
            for token in tokens[first:end]:
                token["ner"] = label
            in_text = self._words_before + first, self._words_before + end
            start, stop = self._whole.starts[in_text[0]], self._whole.ends[in_text[1] - 1]
            mentions.append(
                {
                    "docTokenBegin": in_text[0],
                    "docTokenEnd": in_text[1],
                    "tokenBegin": first,
                    "tokenEnd": end,
                    "text": self._whole.text[start:stop],
                    "characterOffsetBegin": self._offsets.one(start),
                    "characterOffsetEnd": self._offsets.one(stop),
                    "ner": label,
                }
            )
        return mentions


def _tree(parses: list[Json]) -> str:
    return str(parses[0]["bracketed"]) if parses else "SENTENCE_SKIPPED_OR_UNPARSABLE"


def _dependencies(parsed: list[Json], words: list[str]) -> list[Json]:
    glosses = ["ROOT", *words]
    return [
        {
            "dep": token["deprel"] if token["head"] else "ROOT",
            "governor": token["head"],
            "governorGloss": glosses[token["head"]],
            "dependent": token["id"],
            "dependentGloss": glosses[token["id"]],
        }
        for token in sorted(parsed, key=lambda token: token["head"] != 0)
    ]


def _sentiment(result: Json) -> Json:
    return {
        "sentimentValue": str(1 + _SENTIMENTS.index(result["label"])),
        "sentiment": result["label"].title(),
        "sentimentDistribution": [0.0, *(result["scores"][name] for name in _SENTIMENTS), 0.0],
    }


ANNOTATE = Operation(
    name="corenlp",
    summary="Annotate one text as CoreNLP's server does.",
    tasks=TOKENIZE.tasks,
    default_model=TOKENIZE.default_model,
    options=Pipeline,
    result=Document,
    run=_annotate,
    cost=_cost,
)
