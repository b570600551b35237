"""Freezes what this release stores: `python -m tests.releases.freeze`. Run once for each release.

The bundled models are deleted first, which keeps the fixture small.
"""

import json
import shutil
import tempfile
from contextlib import closing
from pathlib import Path

from app import __version__
from app.services.backend import Backend
from app.services.backup import back_up
from app.settings import Settings
from tests.releases.freeze_models import freeze_bundled_models, freeze_small_models
from tests.releases.freeze_surface import freeze_surface
from tests.samples import reviews
from tests.support import import_model, ok, serve_in_thread, succeeded, train, upload

RELEASES = Path(__file__).parent

TEXT = "".join(f"{row['text']} .\n" for row in reviews())
TREES = "(S (NP (DT the) (NN lamp)) (VP (VBZ is) (JJ dull)))\n" * 2
TREEBANK = 3 * (
    "# text = the lamp glows\n"
    "1\tthe\tthe\tDET\tDT\t_\t2\tdet\t_\t_\n"
    "2\tlamp\tlamp\tNOUN\tNN\t_\t3\tnsubj\t_\t_\n"
    "3\tglows\tglow\tVERB\tVBZ\t_\t0\troot\t_\t_\n\n"
)
SPLIT = {"tokenizer": "ud"}
TINY = {"encoder": None, "layers": 1, "hidden_size": 8, "epochs": 20}

# Each model is named after its algorithm: task, algorithm, dataset kind, parameters, operation.
MODELS = [
    ("tokenizer", "ud", "treebank", {}, "tokenize"),
    ("tokenizer", "bpe", "text", {"splitter": "ud"}, "tokenize"),
    ("classifier", "naive_bayes", "labelled", {}, "classify"),
    ("classifier", "logistic_regression", "labelled", {"encoder": None}, "classify"),
    ("lm", "kneser_ney", "text", {**SPLIT, "order": 3}, "lm/score"),
    ("encoder", "lsa", "text", {"dimensions": 4}, "embed"),
    ("tagger", "hmm", "treebank", SPLIT, "tag"),
    ("tagger", "crf", "treebank", SPLIT, "tag"),
    ("dependency_parser", "arc_eager", "treebank", SPLIT, "parse"),
    ("dependency_parser", "biaffine", "treebank", {**SPLIT, **TINY}, "parse"),
    ("constituency_parser", "pcfg", "trees", SPLIT, "parse/constituency"),
]


def fill(client):
    """Store one of everything. Returns the requests whose answers must never change."""
    while models := ok(client.get("/v1/models"))["items"]:
        for model in models:
            client.delete(f"/v1/models/{model['name']}")  # refused until its dependants are gone
    contents = {"text": TEXT, "labelled": reviews(), "treebank": TREEBANK, "trees": TREES}
    datasets = {kind: upload(client, kind, content) for kind, content in contents.items()}
    texts = ["the lamp is dull", "the lamp glows"]
    requests = [("GET", f"/v1/datasets/{dataset}", None) for dataset in datasets.values()]
    for task, algorithm, kind, params, operation in MODELS:
        train(client, algorithm, task, algorithm, datasets[kind], **params)
        requests.append(("POST", f"/v1/{operation}", {"model": algorithm, "texts": texts}))
        requests.append(("GET", f"/v1/models/{algorithm}", None))
    succeeded(client, import_model(client, "earley", "S -> S S | 'a'", "grammar"))
    ok(client.put("/v1/models/naive_bayes/aliases/live", json={"version": 1}))

    ok(client.put("/v1/collections/notes", json={"model": "lsa"}))
    documents = [{"id": str(n), "text": text, "metadata": {"n": n}} for n, text in enumerate(texts)]
    ok(client.post("/v1/collections/notes/documents", json={"documents": documents}))
    body = {"dataset": datasets["text"], "labels": ["good", "bad"]}
    project = f"/v1/labelling/projects/{ok(client.post('/v1/labelling/projects', json=body))['id']}"
    ok(client.post(f"{project}/labels", json={"documents": [{"id": 0, "label": "good"}]}))
    body = {"operation": "classify", "model": "naive_bayes", "dataset": datasets["trees"]}
    return [
        *requests,
        ("POST", "/v1/parse/constituency", {"model": "earley", "texts": ["a a a"]}),
        ("GET", "/v1/models/naive_bayes/aliases/live/history", None),
        ("POST", "/v1/collections/notes/search", {"queries": ["dull"], "mode": "semantic"}),
        ("GET", "/v1/collections/notes/documents", None),
        ("GET", f"{project}/labels", None),
        ("GET", succeeded(client, client.post("/v1/bulk", json=body))["output"], None),
        ("GET", "/v1/jobs", None),
    ]


def answer(client, method, url, body):
    response = client.request(method, url, json=body)
    assert response.is_success, response.text
    return [json.loads(line) for line in response.content.splitlines()]


def main():
    frozen = RELEASES / __version__
    frozen.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder), log_level="warning")
        with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
            answers = [[*request, answer(client, *request)] for request in fill(client)]
            ok(client.post("/v1/artifacts/collect"))
            export = client.get("/v1/models/kneser_ney/versions/1/export")
            back_up(backend, frozen / "backup.zip")
        shutil.make_archive(frozen / "data", "zip", folder)
    (frozen / "kneser_ney.zip").write_bytes(export.content)
    (frozen / "answers.jsonl").write_text("".join(json.dumps(each) + "\n" for each in answers))
    freeze_small_models(frozen)
    freeze_bundled_models(frozen)
    freeze_surface(frozen)


if __name__ == "__main__":
    main()
