"""What an upgrade does with the bundled models."""

from contextlib import closing

import pytest

from app.services.admin.startup import start_backend
from app.services.data.garbage import collect_garbage
from app.services.registry.aliases import set_alias
from app.services.registry.bundled import register_bundled_models
from app.services.registry.models import delete_model, get_model
from app.storage.artifacts import file_digest
from syntagma.bundled import ARTIFACT_FILE, bundled_models, load_bundled, model_folder
from syntagma.core.errors import ConflictError, NotFoundError, SyntagmaError
from tests.damage import DAMAGES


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


def test_the_default_matcher_outlives_the_parser_and_the_tagger_that_it_uses(backend):
    for name in ("en-parser", "en-entities"):
        delete_model(backend, name)
    collect_garbage(backend)
    matcher = backend.models.get("en-patterns")
    [findings] = matcher.find(matcher.segment(["Kites rose."]))
    assert "verb_group" in {match.label for match in findings.matches}


def test_an_accurate_model_outlives_the_default_that_it_uses(backend):
    delete_model(backend, "en-sentiment")
    collect_garbage(backend)
    register_bundled_models(backend)

    texts = ["The soup was superb.", "It broke."]
    scores = backend.models.get("en-sentiment-accurate").scores(texts)
    assert scores.tolist() == load_bundled("en-sentiment-accurate").scores(texts).tolist()
    with pytest.raises(ConflictError, match="en-sentiment-accurate@1"):
        delete_model(backend, "en-sentiment-accurate.companion")


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_artifact_is_restored_at_start(new_installation, damage):
    settings = new_installation()
    start_backend(settings).close()
    path = settings.data_dir / "artifacts" / bundled_models()["en-tokenizer"].artifact_digest
    damage(path)

    start_backend(settings).close()
    assert file_digest(path) == path.name


def test_a_transformer_is_unpacked_on_first_use_even_by_a_release_that_lacks_it(
    new_installation, monkeypatch
):
    model = bundled_models()["en-encoder-accurate"]
    settings = new_installation()
    path = settings.data_dir / "artifacts" / model.artifact_digest
    path.unlink()
    with closing(start_backend(settings)) as backend:
        assert not path.exists()
        assert collect_garbage(backend).files == 0

        monkeypatch.setattr("app.services.support.damage.bundled_models", dict)
        assert backend.models.get(model.name).encode(["a kite"]).any()
        assert (file_digest(path), path.stat().st_size) == (path.name, model.artifact_bytes)
        assert not list(path.parent.glob("packed/*"))


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_packed_file_is_restored_from_the_package(new_installation, damage):
    digest = bundled_models()["en-encoder-accurate"].artifact_digest
    settings = new_installation()
    (settings.data_dir / "artifacts" / digest).unlink()
    with closing(start_backend(settings)) as backend:
        damage(settings.data_dir / "artifacts" / "packed" / digest)
        assert file_digest(backend.artifacts.path(digest)) == digest


def test_a_packed_file_that_was_never_used_is_collected(new_installation):
    digest = bundled_models()["en-entities-accurate"].artifact_digest
    settings = new_installation()
    (settings.data_dir / "artifacts" / digest).unlink()
    with closing(start_backend(settings)) as backend:
        assert backend.artifacts.has(digest)
        delete_model(backend, "en-entities-accurate")
        collect_garbage(backend)
        assert not backend.artifacts.has(digest)


def test_a_damaged_package_is_named(tmp_path, monkeypatch):
    model = bundled_models()["en-tokenizer"]
    packed = (model_folder(model.name) / ARTIFACT_FILE).read_bytes()
    (tmp_path / ARTIFACT_FILE).write_bytes(packed[:1000])
    monkeypatch.setattr("syntagma.bundled.model_folder", lambda name: tmp_path)
    with pytest.raises(SyntagmaError, match=r"en-tokenizer.*Install Syntagma again"):
        model.unpack(tmp_path / "model")


def test_bundled_models_keep_to_their_size():
    files = [model_folder(name) / ARTIFACT_FILE for name in bundled_models()]
    sizes = [file.stat().st_size for file in files if file.exists()]
    assert max(sizes) <= 25e6
    assert sum(sizes) <= 96e6


def test_declaring_a_language_makes_a_new_version_of_the_same_artifact(backend):
    models = bundled_models()
    models["en-lm"].params["expected_language"] = "ga"
    register_bundled_models(backend, models)

    old, new = get_model(backend, "en-lm").versions
    assert old.artifact_digest == new.artifact_digest
    assert (old.params["expected_language"], new.params["expected_language"]) == ("en", "ga")
