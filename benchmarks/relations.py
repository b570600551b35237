"""Relation extraction through HTTP: the default model, open triples, and users' own models."""

import random
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import httpx

from benchmarks import harness
from syntagma.formats.reader import read_corpus
from syntagma.tasks.relations.anaphors import is_pronoun
from syntagma.tasks.relations.evaluation import Claim, score_claims
from syntagma.tasks.relations.rows import RELATIONS
from tests.support import evaluate, train, upload

_TASK = "relation_extractor"
_SEEDS = 10  # for each type


def _upload(client: httpx.Client, kind: str, path: Path) -> str:
    dataset: str = upload(client, kind, path.read_bytes(), path.name)
    return dataset


def _percent(metrics: Mapping[str, Any], *names: str) -> list[str]:
    return [f"{100 * metrics[name]:.1f}" for name in names]


def _fact_scores(metrics: Mapping[str, Any]) -> list[str]:
    return _percent(metrics, "precision", "recall", "f1") + _percent(metrics["exact"], "f1")


def _claim(relation: Mapping[str, Any]) -> Claim:
    subject, object_ = ((relation[r]["start"], relation[r]["end"]) for r in ("subject", "object"))
    return Claim(relation["type"], subject, object_)


def _scores_of_replies(client: httpx.Client, path: Path, **options: Any) -> list[str]:
    rows = read_corpus(path, RELATIONS).rows
    replies = harness.call(client, "relations", [row.text for row in rows], **options)
    return _fact_scores(score_claims(rows, [map(_claim, r["relations"]) for r in replies]).metrics)


def _weak_models(client: httpx.Client, path: Path) -> dict[str, str]:
    """Each learns from the training texts without their spans, and from pairs of names."""
    texts = _upload(client, "text", path)
    named = {
        (fact["subject"]["text"], fact["object"]["text"], fact["type"])
        for row in harness.json_rows(path)
        for fact in row["facts"]
    }
    table = [
        {"subject": subject, "object": object_, "type": name}
        for subject, object_, name in sorted(named)
        if not is_pronoun(subject) and not is_pronoun(object_)
    ]
    seeds = [
        seed
        for name in sorted({row["type"] for row in table})
        for seed in random.Random(0).sample([row for row in table if row["type"] == name], _SEEDS)
    ]
    pairs = upload(client, "known_pairs", table)
    return {
        f"`distant_supervision`, from {len(table):,} pairs": train(
            client, "distant", _TASK, "distant_supervision", texts, pairs=pairs
        ),
        f"`bootstrapping`, from {_SEEDS} seeds a type": train(
            client, "seeded", _TASK, "bootstrapping", texts, seeds=seeds
        ),
    }


def knowledgenet(client: httpx.Client, data: Path) -> None:
    folder = data / "relations/knowledgenet"
    test = folder / "test.jsonl.gz"
    rows = [
        ["en-relations", "Resolved", *_scores_of_replies(client, test)],
        ["en-relations", "As written", *_scores_of_replies(client, test, resolve_pronouns=False)],
    ]
    rows += [
        [
            title,
            "As written",
            *_scores_of_replies(client, test, model=model, resolve_pronouns=False),
        ]
        for title, model in _weak_models(client, folder / "train.jsonl.gz").items()
    ]
    harness.record(
        "Relations: KnowledgeNet",
        "Replies of `/v1/relations` to the raw test sentences (fold 4), each scored only for the "
        "types that it was annotated for. A relation is right if its type is, and its subject and "
        "object each overlap those of a fact that no other relation has matched. The last column "
        "requires equal offsets. KnowledgeNet lists a fact again for each pronoun of the sentence. "
        "The default request resolves pronouns and gives each fact once, so it loses recall here; "
        "`resolve_pronouns: false` gives them as written. The last two models learn from the "
        "training sentences as plain text, and from pairs of names in their facts.",
        ["Model", "Pronouns", "Precision", "Recall", "F1", "F1, exact spans"],
        rows,
    )


def semeval(client: httpx.Client, data: Path) -> None:
    training, *held_out = (
        _upload(client, RELATIONS, data / f"relations/semeval2010/{split}.jsonl.gz")
        for split in ("train", "dev", "test")
    )
    model = train(client, "semeval", _TASK, "transformer", training)
    harness.record(
        "Relations: SemEval-2010",
        "The algorithm `transformer`, trained through the API with default parameters on 7,200 "
        "rows of task 8. Macro F1 is the official measure: the mean over nine types without Other, "
        "where the direction must be right.",
        ["Split", "Macro F1", "Accuracy"],
        [
            [split, *_percent(evaluate(client, model, dataset)["metrics"], "macro_f1", "accuracy")]
            for split, dataset in zip(("Dev", "Test"), held_out, strict=True)
        ],
    )


def open_triples(client: httpx.Client, data: Path) -> None:
    rows = []
    for title, name in (("GUM", "en_gum"), ("EWT", "en_ewt")):
        dataset = _upload(client, "treebank", data / "treebanks" / name / "test.conllu.gz")
        metrics = evaluate(client, "en-open-relations", dataset)["metrics"]
        rows.append([title, metrics["support"], *_percent(metrics, "precision", "recall")])
    harness.record(
        "Relations: open triples",
        "en-open-relations on the words of two test treebanks. A triple is right if the gold tree "
        "has its arguments as the subject and the object of its phrase, which says nothing of "
        "whether it is informative. Recall is the share of the pattern's right triples that pass "
        "the confidence threshold, and not of all that the text states.",
        ["Treebank", "Right triples", "Precision", "Recall"],
        rows,
    )


_PARTS: Sequence[Callable[[httpx.Client, Path], None]] = (knowledgenet, open_triples, semeval)


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--only", nargs="+", choices=[part.__name__ for part in _PARTS])
    arguments = parser.parse_args()
    with harness.server() as server:
        for part in _PARTS:
            if not arguments.only or part.__name__ in arguments.only:
                part(server.client, arguments.data)


if __name__ == "__main__":
    main()
