"""The matches of a stored model's patterns, or of those that a request brings."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NotRequired, Self

import orjson
from pydantic import Field, model_validator

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, InputKind, Operation, Result
from syntagma.core.requests import Items
from syntagma.core.work import PIECE_SIZE, batched, count_words, gather
from syntagma.tasks.matching.cascade import Cascade
from syntagma.tasks.matching.definition import MatchRule, MatchTemplate
from syntagma.tasks.matching.matcher import SECONDS_A_WORD, Findings, Match, Matcher, Mention
from syntagma.tasks.matching.rules import MAX_TEMPLATES, Rules
from syntagma.tasks.matching.templates import fill
from syntagma.tasks.values.options import ReferenceOptions
from syntagma.text.offsets import Offsets, Span, SpanOptions, TextSpan
from syntagma.text.segmentation import Segmentation

_COMPILED_KEPT = 8
_SECONDS_A_RULE = 1e-5
_SECONDS_A_PHRASE = 1e-6


class MatchOptions(ReferenceOptions, SpanOptions):
    patterns: Items[MatchRule] | None = Field(
        None,
        min_length=1,
        description="Matched instead of the model's own, whose labels they may refer to.",
    )
    templates: Items[MatchTemplate] | None = Field(
        None, max_length=MAX_TEMPLATES, description="To fill from `patterns`."
    )

    @model_validator(mode="after")
    def _templates_have_patterns(self) -> Self:
        if self.templates and not self.patterns:
            raise ValueError("`templates` go with `patterns`. A stored model has its own")
        return self


class MatchedSpan(TextSpan):
    """If the patterns use values, and this is exactly one, it has `value` and perhaps `unit`."""

    value: NotRequired[str]
    unit: NotRequired[str]


class PatternMatch(MatchedSpan):
    """`groups` has each group's first span. `captures` has every span of those that can repeat."""

    label: str
    id: NotRequired[str]
    groups: dict[str, MatchedSpan]
    captures: NotRequired[dict[str, list[MatchedSpan]]]


class MatchRecord(Span):
    template: str
    fields: dict[str, MatchedSpan]


class MatchResult(Result):
    matches: list[PatternMatch]
    records: list[MatchRecord]


MatchCall = Call[Matcher, MatchOptions]


def _match(call: MatchCall, inputs: Sequence[str | list[str]]) -> list[MatchResult]:
    matcher, options = call.model, call.options
    if options.patterns:
        source = options.model_dump_json(include={"patterns"}, exclude_defaults=True)
        cascade = _compiled(source, tuple(matcher.rules.labels))
        cascade.rules.check_templates(options.templates or (), "templates")
        matcher = matcher.extended(cascade, options.templates or ())
    texts = matcher.segment(inputs)
    found = matcher.find(texts, options.reference, options.locale)
    return [
        _result(matcher, text, findings, Offsets(text.text, options.offset_unit))
        for text, findings in zip(texts, found, strict=True)
    ]


@lru_cache(_COMPILED_KEPT)
def _compiled(source: str, stored_labels: tuple[str, ...]) -> Cascade:
    """A caller usually sends the same patterns with every batch."""
    rules = list(map(MatchRule.model_validate, orjson.loads(source)["patterns"]))
    return Cascade(Rules(rules, "patterns", stored_labels))


def _result(
    matcher: Matcher, text: Segmentation, findings: Findings, offsets: Offsets
) -> MatchResult:
    wanted = {label for template in matcher.templates for label in template.labels}
    for_templates: list[Match] = []

    def listed() -> Iterator[PatternMatch]:
        for match in findings.matches:
            if match.label in wanted:
                for_templates.append(match)
            if match.label not in matcher.rules.hidden:
                yield _described(match, matcher.rules.groups[match.label], offsets)

    is_long = len(text.starts) > PIECE_SIZE
    described = gather(batched(listed(), PIECE_SIZE)) if is_long else list(listed())
    records: list[MatchRecord] = [
        {
            "template": template.name,
            "start": offsets.one(record.start),
            "end": offsets.one(record.end),
            "fields": {name: _span(own, offsets) for name, own in record.fields.items()},
        }
        for template in matcher.templates
        for record in fill(template, for_templates, text.text)
    ]
    return {"matches": described, "records": records, "warnings": findings.warnings}


def _described(match: Match, counts: Mapping[str, int], offsets: Offsets) -> PatternMatch:
    spans = {name: [_span(own, offsets) for own in each] for name, each in match.groups.items()}
    described: PatternMatch = {
        **_span(match.span, offsets),  # type: ignore[typeddict-item]
        "label": match.label,
        "groups": {name: each[0] for name, each in spans.items()},
    }
    if match.id is not None:
        described["id"] = match.id
    if repeating := {name: spans.get(name, []) for name, count in counts.items() if count > 1}:
        described["captures"] = repeating
    return described


def _span(mention: Mention, offsets: Offsets) -> MatchedSpan:
    span: MatchedSpan = {**offsets.span(mention.start, mention.end)}  # type: ignore[typeddict-item]
    if mention.value:
        span["value"] = mention.value.value
        if mention.value.unit:
            span["unit"] = mention.value.unit
    return span


def _cost(call: MatchCall, inputs: Sequence[Any]) -> float:
    """Inline patterns are compiled once, and need no model at the least."""
    if not call.options.patterns:
        return call.model.cost(inputs)
    rules = call.options.patterns if call.first == 0 else []
    phrases = sum(len(rule.words or ()) for rule in rules)
    compiling = _SECONDS_A_RULE * len(rules) + _SECONDS_A_PHRASE * phrases
    return compiling + SECONDS_A_WORD * count_words(inputs)


def _plain(result: Mapping[str, Any]) -> str:
    def fields(spans: Mapping[str, Any]) -> str:
        return "".join(f" {name}={span['text']!r}" for name, span in spans.items())

    matches = (f"{own['text']} {own['label']}{fields(own['groups'])}" for own in result["matches"])
    records = (f"{own['template']}:{fields(own['fields'])}" for own in result["records"])
    return "\t".join([*matches, *records])


MATCH = Operation(
    name="match",
    summary="Find your own patterns over words, tags, entities and arcs, and your own word lists.",
    tasks=(Task.MATCHER,),
    default_model="en-patterns",
    inputs=InputKind.TEXT_OR_WORDS,
    options=MatchOptions,
    result=MatchResult,
    example={
        "texts": ["Siemens bought Altair for $10 billion."],
        "patterns": [
            {
                "label": "deal",
                "pattern": "buyer:<ORG> [lemma=buy] target:<entity> for price:<money>",
            }
        ],
    },
    plain=_plain,
    run=_match,
    cost=_cost,
)

OPERATIONS = (MATCH,)
