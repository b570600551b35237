"""The accuracy of the bundled parsers from raw text, through HTTP, scored by udeval."""

import gzip
import io
from pathlib import Path

import httpx
from udtools import udeval

from benchmarks import harness, irregular_verbs
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tokenization.treebank_text import paragraphs

COLUMNS = ("Words", "Sentences", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS")
MODELS = ("en-parser", "en-parser-accurate")


def treebank_path(data: Path, name: str, split: str) -> Path:
    return data / "treebanks" / name / f"{split}.conllu.gz"


def raw_paragraphs(path: Path) -> list[str]:
    rows = read_corpus(path, DatasetKind.TREEBANK).rows
    return [" ".join(row.text for row in paragraph) for paragraph in paragraphs(rows)]


def raw_text_scores(client: httpx.Client, path: Path, **options: str) -> list[str]:
    texts, written = raw_paragraphs(path), ""
    for first in range(0, len(texts), 1000):
        body = {"texts": texts[first : first + 1000], **options}
        written += client.post("/v1/parse/conllu", json=body).raise_for_status().text
    with gzip.open(path, "rt", encoding="utf-8") as file:
        gold = udeval.load_conllu(file, str(path), {})
    scores = udeval.evaluate(gold, udeval.load_conllu(io.StringIO(written), "reply", {}))
    return [f"{100 * scores[column].f1:.2f}" for column in COLUMNS]


def lemma_accuracy(client: httpx.Client, model: str, cases: list[irregular_verbs.Case]) -> str:
    results = harness.call(client, "parse", [case.text for case in cases], model=model)
    right = sum(
        any(
            token["text"] == case.form and token["lemma"] in case.lemmas
            for sentence in result["sentences"]
            for token in sentence["tokens"]
        )
        for case, result in zip(cases, results, strict=True)
    )
    return f"{100 * right / len(cases):.1f}"


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    runs = [
        ("en-parser", "EWT", "chu_liu_edmonds"),
        ("en-parser", "EWT", "eisner"),
        ("en-parser", "GUM", "chu_liu_edmonds"),
        ("en-parser-accurate", "EWT", "chu_liu_edmonds"),
        ("en-parser-accurate", "GUM", "chu_liu_edmonds"),
    ]
    rows = []
    with harness.server(request_max_seconds=3600) as server:
        for model, title, decoder in runs:
            path = treebank_path(data, f"en_{title.lower()}", "test")
            scores = raw_text_scores(server.client, path, model=model, decoder=decoder)
            rows.append([model, title, decoder, *scores])
        verb_rows = [
            [
                *(title, len({case.form for case in cases}), len(cases)),
                *(lemma_accuracy(server.client, model, cases) for model in MODELS),
            ]
            for title, cases in irregular_verbs.cases(data).items()
        ]
    harness.record(
        "Parsing: accuracy",
        "The raw paragraphs of each test set, through `/v1/parse/conllu`. "
        "F1 by `udeval`. GUM is its ten genres without a non-commercial clause.",
        ["Model", "Test set", "Decoder", *COLUMNS],
        rows,
    )
    harness.record(
        "Parsing: lemmas of irregular verbs",
        "The percentage of right lemmas through `/v1/parse`, for past forms and participles that "
        "do not end in -ed, and that no split of EWT or GUM has. "
        "The first two rows put each form in three fixed sentences, "
        "whether or not they make sense. Their lists are UniMorph's, from Wiktionary. The first "
        "keeps the forms that lemminflect's copy of the SPECIALIST lexicon also has, and the "
        "second adds archaic, dialect and coined ones. Neither source went into en-lexicon, but "
        "all dictionaries list much the same verbs, and en-lexicon's rules and a few of its added "
        "words were chosen with these lists in view, in other sentences. The third row has the "
        "real sentences in which SemCor marks those forms as verbs. Its lemmas are WordNet's, so "
        "it tests only the choice in context.",
        ["List", "Forms", "Sentences", *MODELS],
        verb_rows,
    )


if __name__ == "__main__":
    main()
