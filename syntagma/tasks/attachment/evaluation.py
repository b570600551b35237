"""The share of prepositional phrases that are attached rightly."""

from collections import Counter
from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.evaluation import Evaluation, Evaluator, mistakes_in
from syntagma.tasks.attachment.cases import Attacher, read_cases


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
        mistakes=lambda: mistakes_in(
            (row, [str(case.site)], [decision.site])
            for row, (case, decision) in enumerate(zip(cases, decisions, strict=True))
        ),
    )


ATTACHMENT_EVALUATOR = Evaluator((DatasetKind.TEXT, DatasetKind.LABELLED), _evaluate)
