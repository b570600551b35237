"""Precision and recall of a matcher's labels, against spans that are marked in tagged sentences."""

from dataclasses import replace

from syntagma.core.corpus import Corpus, DatasetKind, TaggedSentence
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, describe_words
from syntagma.numeric.scores.findings import score_findings
from syntagma.tasks.matching.matcher import Matcher
from syntagma.tasks.tagging.spans import LabelledSpan, is_span_tag, read_spans


def marked_spans(row: TaggedSentence) -> list[LabelledSpan]:
    if stray := [tag for tag in row.tags if not is_span_tag(tag)]:
        raise InvalidInputError(
            f"dataset: the tag {stray[0]!r} marks no span. Use tags such as B-DRUG, I-DRUG and O."
        )
    return read_spans(row.tags)


def _evaluate(matcher: Matcher, corpus: Corpus[TaggedSentence]) -> Evaluation:
    gold = list(map(marked_spans, corpus.rows))
    labels = {span.label for spans in gold for span in spans}
    texts = matcher.segment([list(row.words) for row in corpus.rows])
    found = [
        [
            LabelledSpan(
                int(text.starts.searchsorted(match.span.start)),
                int(text.starts.searchsorted(match.span.end)),
                match.label,
            )
            for match in findings.matches
            if match.label in labels
        ]
        for text, findings in zip(texts, matcher.find(texts), strict=True)
    ]
    listed = matcher.rules.labels.keys() - matcher.rules.hidden
    doubts = {
        "No pattern has these labels of the data": labels - matcher.rules.labels.keys(),
        "The data never marks these labels, so they are not scored": listed - labels,
    }
    scores = score_findings(
        gold,
        found,
        lambda span: span.label,
        lambda row, span: describe_words(corpus.rows[row].words, *span),
    )
    warnings = (f"{doubt}: {', '.join(sorted(own)[:10])}." for doubt, own in doubts.items() if own)
    return replace(scores, warnings=tuple(warnings))


MATCH_EVALUATOR = Evaluator((DatasetKind.TAGGED,), _evaluate)
