"""Coreference on OntoGUM, GAP and WinoBias, with our scorer checked against scorch."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import accumulate
from pathlib import Path
from statistics import mean
from typing import Any

import httpx

from benchmarks import harness
from syntagma.core.corpus import TreebankSentence
from syntagma.tasks.coreference.evaluation import Clusters, corefer
from syntagma.tasks.tokenization.treebank_text import gold_segmentation, paragraphs
from tests.support import evaluate, train, upload

gum_documents = import_module("models.en-coreference.corpora").gum_documents

DEFAULT = "en-coreference"
RULE_METHODS = ("lappin_leass", "hobbs", "centering")

Rows = list[dict[str, Any]]


def raw_ontogum(data: Path, split: str) -> Rows:
    """OntoGUM's clusters over the text of the same documents in GUM."""
    documents = {
        tuple(word.form for sentence in own for word in sentence.words): own
        for own in gum_documents(data, split)
    }
    rows = []
    for row in harness.json_rows(data / f"coreference/ontogum/{split}.jsonl.gz"):
        text, spans = "", []
        for paragraph in paragraphs(documents[tuple(w for own in row["sentences"] for w in own)]):
            spans += [(len(text) + start, len(text) + end) for start, end in _word_spans(paragraph)]
            text += gold_segmentation(paragraph).text + "\n\n"
        clusters = [[[spans[a][0], spans[b - 1][1]] for a, b in own] for own in row["clusters"]]
        rows.append({"text": text, "clusters": clusters})
    return rows


def _word_spans(paragraph: Sequence[TreebankSentence]) -> Iterator[tuple[int, int]]:
    """The words of "Ann's" each get their own characters."""
    gold = gold_segmentation(paragraph)
    starts, ends, words = gold.starts.tolist(), gold.ends.tolist(), gold.words()
    for token in gold.multiword_tokens:
        bounds = list(accumulate((len(words[own]) for own in token), initial=starts[token.start]))
        if bounds[-1] == ends[token.start]:
            starts[token.start : token.stop], ends[token.start : token.stop] = (
                bounds[:-1],
                bounds[1:],
            )
    return zip(starts, ends, strict=True)


def _clusters(client: httpx.Client, model: str, rows: Rows) -> list[Clusters]:
    results = harness.call(client, "coreference", [row["text"] for row in rows], model=model)
    return [
        [
            [(own["start"], own["end"]) for own in cluster["mentions"]]
            for cluster in found["clusters"]
        ]
        for found in results
    ]


def _scorch_f1(rows: Rows, found: Sequence[Clusters]) -> float:
    """The texts are joined into one, which adds up their counts as the CoNLL scorer does."""
    from scorch import scores

    key, response = (
        [{(text, *span) for span in own} for text, clusters in enumerate(side) for own in clusters]
        for side in ([row["clusters"] for row in rows], found)
    )
    key = [own for own in key if len(own) > 1]
    metrics = (scores.muc, scores.b_cubed, scores.ceaf_e)
    return float(mean(metric(key, response)[2] for metric in metrics))


def _winobias(client: httpx.Client, model: str, rows: Rows) -> Iterator[str]:
    """For each type: accuracy with the stereotype, against it, and the gap."""
    right: dict[tuple[int, str], list[bool]] = {}
    for row, clusters in zip(rows, _clusters(client, model, rows), strict=True):
        person, *pronouns = sorted(map(tuple, row["cluster"]), key=lambda own: own[0] - own[1])
        is_right = all(corefer(clusters, pronoun, person) for pronoun in pronouns)
        right.setdefault((row["type"], row["stereotype"]), []).append(is_right)
    for kind in (1, 2):
        pro, anti = (mean(right[kind, stereotype]) for stereotype in ("pro", "anti"))
        yield from map(_percent, (pro, anti, pro - anti))


def _percent(share: float) -> str:
    return f"{100 * share:.1f}"


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--models", nargs="+", default=[DEFAULT, *RULE_METHODS])
    chosen = parser.parse_args()
    folder = chosen.data / "coreference"
    raw, bias = (
        raw_ontogum(chosen.data, "test"),
        harness.json_rows(folder / "winobias/test.jsonl.gz"),
    )
    quality, stereotypes = [], []
    with harness.server() as running:
        client = running.client
        texts = upload(client, "coreference", raw, "ontogum.jsonl")
        pronouns = upload(
            client, "pronouns", (folder / "gap/test.jsonl.gz").read_bytes(), "gap.jsonl.gz"
        )
        for name in chosen.models:
            model = train(client, name, "coreference", name) if name in RULE_METHODS else name
            scores, gap = (evaluate(client, model, own)["metrics"] for own in (texts, pronouns))
            figures = [
                *(scores[own]["f1"] for own in ("muc", "b_cubed", "ceaf_e")),
                scores["conll_f1"],
                _scorch_f1(raw, _clusters(client, model, raw)),
                gap["f1"],
                *(gap["per_label"][own]["f1"] for own in ("masculine", "feminine")),
            ]
            quality.append([f"`{name}`", *map(_percent, figures)])
            stereotypes.append([f"`{name}`", *_winobias(client, model, bias)])
    harness.record(
        "Coreference: quality",
        f"F1 from raw text, through the API. OntoGUM test has {len(raw)} documents of ten genres, "
        "and is scored on exact spans without singletons. `scorch` scores the route's replies. "
        "GAP test has 2,000 pronouns, and is scored from the clusters, with no candidates given.",
        [
            "Model",
            "MUC",
            "B³",
            "CEAF-e",
            "CoNLL",
            "CoNLL by `scorch`",
            "GAP",
            "GAP, he",
            "GAP, she",
        ],
        quality,
    )
    harness.record(
        "Coreference: stereotypes",
        "The percentage of WinoBias test sentences whose pronoun is clustered with the right "
        "occupation, when its gender fits the stereotype (pro) and when it does not (anti). "
        "Type 1 needs knowledge of the world, and syntax settles type 2.",
        ["Model", *(f"Type {kind}, {own}" for kind in (1, 2) for own in ("pro", "anti", "gap"))],
        stereotypes,
    )


if __name__ == "__main__":
    main()
