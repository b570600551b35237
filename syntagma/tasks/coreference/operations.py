"""Which mentions in a text refer to the same thing."""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.work import checked
from syntagma.tasks.coreference.resolver import Mention, Resolver
from syntagma.tasks.coreference.rewriting import representative, resolved_text
from syntagma.text.offsets import Offsets, SpanOptions, TextSpan
from syntagma.text.segmentation import Segmentation


class CoreferenceOptions(SpanOptions):
    resolve: bool = Field(
        False, description="Also give the text with its third-person pronouns replaced by names."
    )


class CoreferenceCluster(TypedDict):
    """`representative` is the first of the mentions that is a name, or else a description."""

    mentions: list[TextSpan]
    representative: TextSpan


class CoreferenceResult(Result):
    """Clusters and their mentions are in the order of the text. Each has two mentions or more."""

    clusters: list[CoreferenceCluster]
    resolved: NotRequired[str]


def _find_clusters(
    call: Call[Resolver, CoreferenceOptions], texts: Sequence[str]
) -> list[CoreferenceResult]:
    return [_result(call.model, own, call.options) for own in checked(call.model.segment(texts))]


def _result(model: Resolver, text: Segmentation, options: CoreferenceOptions) -> CoreferenceResult:
    clusters = model.resolve(text.sentence_words())
    offsets, words = Offsets(text.text, options.offset_unit), text.words()

    def span(mention: Mention) -> TextSpan:
        return offsets.span(text.starts[mention.start], text.ends[mention.end - 1])

    result: CoreferenceResult = {
        "clusters": [
            {"mentions": list(map(span, own)), "representative": span(representative(own, words))}
            for own in clusters
        ],
        "warnings": list(text.warnings),
    }
    if options.resolve:
        result["resolved"] = resolved_text(text, clusters)
    return result


def _plain(result: Mapping[str, Any]) -> str:
    if "resolved" in result:
        return str(result["resolved"])
    return "\t".join(
        " = ".join(" ".join(mention["text"].split()) for mention in cluster["mentions"])
        for cluster in result["clusters"]
    )


COREFERENCE = Operation(
    name="coreference",
    summary="Group the names, descriptions and pronouns that refer to the same thing.",
    tasks=(Task.COREFERENCE,),
    default_model="en-coreference",
    options=CoreferenceOptions,
    result=CoreferenceResult,
    example={"texts": ["Maria Lopez ordered a lamp, but she says that it never arrived."]},
    plain=_plain,
    run=_find_clusters,
)

OPERATIONS = (COREFERENCE,)
