"""What an upgrade does with the bundled models."""

import pytest

from app.errors import NotFoundError, SyntagmaError
from app.nlp.bundled import ARTIFACT_FILE, bundled_models, model_folder
from app.services.registry.aliases import set_alias
from app.services.registry.bundled import register_bundled_models
from app.services.registry.models import delete_model, get_model


def next_release():
    models = bundled_models()
    models["en-tokenizer"].artifact_digest = "newer"
    return models


def test_an_upgrade_adds_versions_and_moves_untouched_defaults(backend):
    register_bundled_models(backend)
    assert get_model(backend, "en-tokenizer").latest_version == 1

    register_bundled_models(backend, next_release())
    assert get_model(backend, "en-tokenizer").aliases == {"default": 2}
    old, new = get_model(backend, "en-lm").versions
    assert old.dependencies["tokenizer"] == "en-tokenizer@1"
    assert new.dependencies["tokenizer"] == new.params["tokenizer"] == "en-tokenizer@2"


def test_an_upgrade_never_moves_an_alias_that_a_user_set(backend):
    set_alias(backend, "en-tokenizer", "default", 1)
    register_bundled_models(backend, next_release())

    model = get_model(backend, "en-tokenizer")
    assert (model.latest_version, model.aliases) == (2, {"default": 1})


def test_a_deleted_bundled_model_stays_deleted(backend):
    delete_model(backend, "en-parser")
    register_bundled_models(backend)
    with pytest.raises(NotFoundError):
        get_model(backend, "en-parser")


def test_a_damaged_artifact_is_refused_and_a_lost_one_restored(backend):
    digest = get_model(backend, "en-tokenizer").versions[0].artifact_digest
    path = backend.artifacts.path(digest)
    path.unlink()
    path.write_bytes(b"damaged")
    with pytest.raises(SyntagmaError, match="damaged"):
        backend.models.get("en-tokenizer")

    path.unlink()
    register_bundled_models(backend)
    assert backend.models.get("en-tokenizer").segment(["It works."])[0].words()[0] == "It"


def test_bundled_models_keep_to_their_size():
    files = [model_folder(name) / ARTIFACT_FILE for name in bundled_models()]
    sizes = [file.stat().st_size for file in files if file.exists()]
    assert max(sizes) <= 25e6
    assert sum(sizes) <= 80e6
