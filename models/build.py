"""Rebuild a bundled model: `python -m models.build en-parser --data FOLDER`."""

import argparse
import hashlib
import lzma
import runpy
import tempfile
import time
from pathlib import Path
from typing import Any

from models.pretrained import PRETRAINED, load_pretrained
from models.recipe import Recipe
from syntagma.bundled import (
    ARTIFACT_FILE,
    FROM_PACKAGE,
    MANIFEST_FILE,
    BundledModel,
    load_bundled,
    model_folder,
)
from syntagma.core.algorithm import ModelRef, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.language import PARAMETER
from syntagma.core.references import references


def build(
    name: str, data: Path, checkpoints: Path | None, pretrained: Path | None = None
) -> BundledModel:
    folder = model_folder(name)
    recipe: Recipe = runpy.run_path(str(folder / "recipe.py"))["recipe"](data)
    named = {role: other for role, (other, _) in references(recipe.params, ModelRef).items()}
    needs = {role: other for role, other in named.items() if other != PRETRAINED}
    dependencies = {role: load_bundled(other) for role, other in needs.items()}
    dependencies |= {role: load_pretrained(pretrained) for role in named.keys() - needs.keys()}
    if name in FROM_PACKAGE:
        trained = Trained(FROM_PACKAGE[name]())
    else:
        training = Training(
            recipe.train, recipe.dev, dependencies, recipe.datasets, _print_progress, checkpoints
        )
        trained = recipe.algorithm.train(training, recipe.params)
    for warning in trained.warnings:
        print(f"warning: {warning}")

    metrics = dict(trained.metrics)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "model.safetensors")
        trained.artifact.write(path)
        model = recipe.algorithm.load(Artifact.read(path), dependencies)
        if recipe.dev is not None:
            metrics["dev"] = recipe.algorithm.evaluator.run(model, recipe.dev).metrics
        content = path.read_bytes()
        if name not in FROM_PACKAGE:
            (folder / "partial.xz").write_bytes(lzma.compress(content))
            (folder / "partial.xz").replace(folder / ARTIFACT_FILE)

    corpora = {"dataset": recipe.train, "dev_dataset": recipe.dev, **recipe.datasets}
    language = "en" if name.startswith("en-") else None
    manifest = BundledModel(
        name=name,
        description=recipe.description,
        task=recipe.algorithm.task,
        algorithm=recipe.algorithm.name,
        params=recipe.params.model_dump(mode="json") | {PARAMETER: language},
        dependencies=needs,
        data_digests={role: _digest(rows) for role, rows in corpora.items() if rows is not None},
        metrics=metrics,
        license=recipe.license,
        artifact_digest=hashlib.sha256(content).hexdigest(),
        artifact_bytes=len(content),
    )
    (folder / MANIFEST_FILE).write_text(manifest.model_dump_json(indent=2) + "\n", encoding="utf-8")
    return manifest


def _digest(corpus: Corpus[Any]) -> str:
    digest = hashlib.sha256()
    for row in corpus.rows:
        digest.update(repr(row).encode())
    return digest.hexdigest()


def _print_progress(share: float, step: str) -> None:
    print(f"{time.strftime('%H:%M:%S')} {share:4.0%} {step}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="the model's folder under models/")
    parser.add_argument("--data", type=Path, required=True, help="the folder of public corpora")
    parser.add_argument("--checkpoints", type=Path, help="a folder to resume training from")
    parser.add_argument("--pretrained", type=Path, help=f"the folder of {PRETRAINED}")
    arguments = parser.parse_args()
    if arguments.checkpoints:
        arguments.checkpoints.mkdir(parents=True, exist_ok=True)
    manifest = build(arguments.name, arguments.data, arguments.checkpoints, arguments.pretrained)
    print(f"built {manifest.name}: {manifest.artifact_digest}")


if __name__ == "__main__":
    main()
