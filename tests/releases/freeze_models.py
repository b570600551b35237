"""Freezes a small model of every algorithm, and the answers of those and the bundled models."""

import json
import lzma
import subprocess
import tempfile
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path

from app.nlp.artifact import FORMAT_VERSION, Artifact
from app.nlp.bundled import ARTIFACT_FILE, bundled_models, model_folder
from app.services.backend import Backend
from app.services.registry.models import register
from app.settings import Settings
from app.storage.artifacts import Draft
from app.storage.versions import Origin, VersionContent
from tests.releases import samples
from tests.releases.questions import EDIT_DISTANCES, questions, search_questions
from tests.releases.recording import arithmetic, ask
from tests.support import import_model, ok, serve_in_thread, succeeded, train, upload

# Two int8 networks, and a classifier that keeps the best few of many tied expansions.
SENSITIVE_TO_ROUNDING = ("biaffine", "span", "sentiment_thesaurus")

SPLIT = {"tokenizer": "ud"}
NETWORK = {**SPLIT, "encoder": "static", "layers": 1, "hidden_size": 8, "batch_words": 40}
SEEDS = {"seeds": {"positive": ["lovely", "superb"], "negative": ["awful", "dull"]}}
WEIGHTS = {"lovely": 2, "dull": -1, "flimsy": -1, "awful": -1, "well-made": 1, "😍": 3, ":-)": 1}
TAUGHT = {"documents": {"positive": [0], "negative": [1]}, "features": {"negative": ["dull"]}}
SMOOTHINGS = [
    *("kneser_ney", "interpolated_kneser_ney", "absolute_discounting", "katz"),
    *("interpolation", "add_k", "mle", "stupid_backoff"),
]


def _trained(target, prose):
    """Task, name, dataset and parameters. A name is the algorithm's, then perhaps "-variant"."""
    counted = {"min_count": 1}
    return [
        ("tokenizer", "ud", "treebank", {"width": 8}),
        ("tokenizer", "bpe", "text", {"splitter": "ud", "merges": 80}),
        ("tokenizer", "max_match", "text", {"splitter": "ud"}),
        ("classifier", "naive_bayes", "labelled", {}),
        (
            "classifier",
            "naive_bayes-negation",
            "labelled",
            {"negation": True, "word_ngrams": 2, "variant": "binary"},
        ),
        ("classifier", "naive_bayes-bernoulli", "labelled", {"variant": "bernoulli"}),
        ("classifier", "logistic_regression", "labelled", {"char_ngrams": 4}),
        ("classifier", "logistic_regression-encoder", "labelled", {"encoder": "static"}),
        ("classifier", "lexicon", None, {"weights": WEIGHTS}),
        ("classifier", "semantic_axis", "text", {**SEEDS, "encoder": "static"}),
        ("classifier", "label_propagation", "text", {**SEEDS, "encoder": None, "neighbours": 4}),
        ("classifier", "log_odds", "labelled", {"word_ngrams": 2}),
        ("classifier", "cascade", None, {"first": "naive_bayes", "routes": {"neutral": "lexicon"}}),
        ("classifier", "dualist", "text", TAUGHT),
        ("classifier", "self_training", "polar", {"target": target}),
        ("classifier", "sentiment_thesaurus", "polar", {"target": target}),
        (
            "classifier",
            "distribution_prediction",
            "polar",
            {"target": target, "dimensions": 6, "components": 3},
        ),
        ("classifier", "sentiment", "labelled", {"encoder": "static"}),
        *[("lm", smoothing, "text", SPLIT) for smoothing in SMOOTHINGS],
        ("lm", "kneser_ney-characters", "text", {"unit": "character", "quantize_bits": 8, **SPLIT}),
        ("lm", "kneser_ney-lowercase", "text", {"lowercase": True, "min_word_count": 3, **SPLIT}),
        ("speller", "noisy_channel", "pairs", {"lm": "kneser_ney", "dictionary": prose}),
        ("encoder", "tfidf", "text", {"dimensions": 64}),
        ("encoder", "lsa", "text", {"dimensions": 6}),
        ("word_vectors", "ppmi_svd", "text", {**counted, "dimensions": 6}),
        ("word_vectors", "skip_gram", "text", {**counted, "dimensions": 8, "subsample": 0.1}),
        ("tagger", "hmm", "treebank", SPLIT),
        ("tagger", "crf", "treebank", SPLIT),
        ("tagger", "crf-entities", "tagged", {**SPLIT, "encoder": "static", "width": 8}),
        ("dependency_parser", "arc_eager", "treebank", SPLIT),
        ("dependency_parser", "biaffine", "treebank", NETWORK),
        ("thesaurus", "window", "text", counted),
        ("thesaurus", "dependency", "text", {**counted, "parser": "arc_eager"}),
        ("constituency_parser", "span", "trees", NETWORK),
        ("constituency_parser", "pcfg", "trees", SPLIT),
        ("attachment", "collins_brooks", "attachments", {}),
        ("attachment", "hindle_rooth", "attachments", {}),
        ("attachment", "clark_weir", "attachments", {"taxonomy": "wordnet"}),
    ]


def _store_small_models(client, settings):
    while models := ok(client.get("/v1/models"))["items"]:
        for model in models:
            client.delete(f"/v1/models/{model['name']}")  # refused until its dependants are gone
    _register_static_encoder(settings)
    imported = [
        ("lm", "arpa", "arpa", samples.ARPA),
        ("encoder", "onnx-encoder", "onnx", samples.onnx_export("encoder")),
        ("classifier", "onnx-classifier", "onnx", samples.onnx_export("classifier")),
        ("word_vectors", "imported", "glove", samples.VECTORS),
        ("taxonomy", "wordnet", "wordnet", samples.wordnet()),
        ("constituency_parser", "earley", "grammar", samples.GRAMMAR),
    ]
    for task, name, file_format, content in imported:
        succeeded(client, import_model(client, name, content, file_format, task=task))
    datasets = {
        "text": upload(client, "text", samples.prose(0), format="text"),
        "target": upload(client, "text", samples.prose(1), format="text"),
        "attachments": upload(client, "text", samples.ATTACHMENTS, format="text"),
        "labelled": upload(client, "labelled", samples.reviews(2)),
        "polar": upload(client, "labelled", samples.reviews(3, labels=("positive", "negative"))),
        "treebank": upload(client, "treebank", samples.treebank()),
        "trees": upload(client, "trees", samples.trees()),
        "tagged": upload(client, "tagged", samples.entities(), format="iob"),
        "pairs": upload(client, "pairs", samples.SLIPS),
        None: None,
    }
    trained = _trained(datasets["target"], datasets["text"])
    for task, name, dataset, params in trained:
        train(client, name, task, name.partition("-")[0], datasets[dataset], **params)
    return ["static", *(name for _, name, *_ in [*imported, *trained])]


def _register_static_encoder(settings):
    """No route trains one, so it is registered as the bundled encoder is."""
    with closing(Backend.open(settings)) as backend, backend.scratch.folder() as folder:
        Artifact({}, samples.static_encoder_arrays()).write(folder / "model")
        draft = Draft.of(folder / "model")
        content = VersionContent(
            task="encoder",
            algorithm="static",
            artifact_digest=draft.digest,
            artifact_bytes=draft.size,
            format_version=FORMAT_VERSION,
        )
        with backend.database.write_registry() as connection:
            backend.artifacts.put(draft)
            register(connection, "static", content, Origin.IMPORTED, None)


def _record(client, asked, **facts):
    answers = [[operation, body, ask(client, operation, body)] for operation, body in asked]
    return {"sensitive_to_rounding": False, **facts, "answers": answers}


def _record_models(client, names, **helpers):
    subjects = {}
    for name in names:
        stored = ok(client.get(f"/v1/models/{name}/versions/1"))
        task, algorithm = stored["task"], stored["algorithm"]
        subjects[name] = _record(
            client,
            questions(name, task, algorithm, **helpers),
            algorithm=f"{task}/{algorithm}",
            sensitive_to_rounding=algorithm in SENSITIVE_TO_ROUNDING,
        )
    return subjects


def _record_search(client, encoder):
    ok(client.put("/v1/collections/awkward", json={"model": encoder}))
    documents = [{"id": str(n), "text": t} for n, t in enumerate(samples.AWKWARD) if t.strip()]
    ok(client.post("/v1/collections/awkward/documents", json={"documents": documents}))
    return _record(client, search_questions("awkward"))


@contextmanager
def _installation(archive, leave_out=()):
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder), log_level="warning")
        with serve_in_thread(settings) as client:
            yield client, settings
            ok(client.post("/v1/artifacts/collect"))
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as zipped:
            for path in sorted(Path(folder).rglob("*")):
                if path.is_file() and path.name not in leave_out:
                    zipped.write(path, path.relative_to(folder))


def _write(path, **recording):
    text = json.dumps({"arithmetic": arithmetic(), **recording})
    rounded = json.loads(text, parse_float=lambda number: float(f"{float(number):.6g}"))
    path.write_bytes(lzma.compress(json.dumps(rounded).encode()))


def freeze_small_models(frozen):
    with _installation(frozen / "models.zip") as (client, settings):
        names = _store_small_models(client, settings)
        subjects = _record_models(client, names, tokenizer="ud@1", parser="arc_eager@1")
        subjects["search"] = _record_search(client, "static")
        subjects["edit-distance"] = _record(client, EDIT_DISTANCES)
    _write(frozen / "models.json.xz", subjects=subjects)


def freeze_bundled_models(frozen):
    """The artifacts are left out of the data folder, since Git has them already."""
    models = bundled_models()
    artifacts = {model.artifact_digest: _git_blob(name) for name, model in models.items()}
    with _installation(frozen / "bundled.zip", leave_out=artifacts) as (client, _):
        helpers = {"tokenizer": "en-tokenizer@1", "parser": "en-parser@1"}
        subjects = _record_models(client, models, **helpers)
        subjects["search"] = _record_search(client, "en-encoder")
    _write(frozen / "bundled.json.xz", artifacts=artifacts, subjects=subjects)


def _git_blob(name):
    if not (model_folder(name) / ARTIFACT_FILE).exists():
        return None
    command = ["git", "rev-parse", f"HEAD:./{ARTIFACT_FILE}"]
    return subprocess.check_output(command, cwd=model_folder(name), text=True).strip()
