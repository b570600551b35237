"""Which folders are cross-encoders, and how an imported one reads long texts."""

import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.huggingface.folder import detect_task
from tests.archives import zipped
from tests.tasks.huggingface.checkpoints import classifier_checkpoint, import_files


@pytest.mark.parametrize(
    ("labels", "settings", "task"),
    [
        (["LABEL_0"], {"sbert_ce_default_activation_function": "Identity"}, "reranker"),
        (["LABEL_0"], {"sentence_transformers": {"version": "5.0.0"}}, "reranker"),
        (["LABEL_0"], {"_name_or_path": "acme/Shop-Reranker"}, "reranker"),
        (["toxic"], {}, "classifier"),
        (["yes", "no", "maybe"], {"_name_or_path": "cross-encoder/nli"}, "classifier"),
    ],
)
def test_the_folder_decides_the_task(labels, settings, task, tmp_path):
    (tmp_path / "upload").write_bytes(zipped(classifier_checkpoint(labels, **settings)))
    assert detect_task(tmp_path / "upload") == task


def test_the_wrong_task_is_pointed_out(tmp_path):
    _, trained = import_files(classifier_checkpoint(["LABEL_0"]), tmp_path, "classifier")
    assert "task=reranker" in trained.warnings[0]
    with pytest.raises(InvalidInputError, match=r"3 outputs.*task=classifier"):
        import_files(classifier_checkpoint(), tmp_path, "reranker")


def test_a_long_text_scores_as_its_best_window(tmp_path):
    reranker, _ = import_files(classifier_checkpoint(["LABEL_0"]), tmp_path, "reranker")
    text = "the food was good " * 20 + "slow bad service " * 30
    windows = reranker.window_logits("food", text)
    assert len(set(windows)) > 2
    assert reranker.logits("food", [text]).tolist() == [max(windows)]
    assert not reranker.truncates("food " * 16)
    assert reranker.truncates("food " * 17)
