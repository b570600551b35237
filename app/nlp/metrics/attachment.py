"""The share of prepositional phrases that are attached rightly."""

from collections import Counter
from typing import Any

import numpy as np

from app.nlp.attachment.cases import Attacher, read_cases
from app.nlp.corpus import Corpus, DatasetKind
from app.nlp.metrics.evaluation import Evaluation, Evaluator


def _evaluate(attacher: Attacher, corpus: Corpus[Any]) -> Evaluation:
    cases = read_cases(corpus.rows)
    decisions = [attacher.decide(case.phrase) for case in cases]
    right = np.array([d.site is case.site for d, case in zip(decisions, cases, strict=True)])
    return Evaluation(
        metrics={
            "accuracy": float(right.mean()),
            "correct": int(right.sum()),
            "decided_by": dict(Counter(decision.basis for decision in decisions)),
        },
        primary="accuracy",
        items=len(cases),
        rescore=lambda weights: float(np.average(right, weights=weights)),
    )


ATTACHMENT_EVALUATOR = Evaluator((DatasetKind.TEXT, DatasetKind.LABELLED), _evaluate)
