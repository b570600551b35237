"""An imported checkpoint gives the answers that transformers gives."""

import numpy as np
import pytest

from tests.archives import tarred, zipped
from tests.pretrained import CROSS_ENCODER, DOWNLOAD, minilm_folder
from tests.support import import_model, results, succeeded
from tests.tasks.huggingface.checkpoints import (
    FAMILIES,
    LABELS,
    TEXTS,
    checkpoint,
    import_files,
    read_folder,
    tokenizer_of,
    with_vocabulary_files,
    write_folder,
)

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")


def saved(folder, family, head, dtype="float32", shard="1GB", **changes):
    """A model and its tokenizer, as transformers itself writes them."""
    start = write_folder(checkpoint(family, **changes), folder / "start")
    config = transformers.AutoConfig.from_pretrained(start)
    model = getattr(transformers, FAMILIES[family] + head)(config)
    torch.manual_seed(0)
    for weight in model.parameters():  # its own biases of 0 and scales of 1 would hide a mix-up
        weight.data += 0.15 * torch.randn_like(weight)
    model.to(getattr(torch, dtype)).save_pretrained(folder / "saved", max_shard_size=shard)
    transformers.AutoTokenizer.from_pretrained(start).save_pretrained(folder / "saved")
    return folder / "saved"


def their_outputs(folder, kind, texts):
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    model = kind.from_pretrained(folder, dtype=torch.float32)
    with torch.no_grad():
        return [model(**tokenizer(text, return_tensors="pt"))[0][0] for text in texts]


def their_vectors(folder, texts, skipped=0):
    states = their_outputs(folder, transformers.AutoModel, texts)
    return torch.nn.functional.normalize(torch.stack([s[skipped:].mean(0) for s in states])).numpy()


def their_logits(folder):
    kind = transformers.AutoModelForSequenceClassification
    return torch.stack(their_outputs(folder, kind, TEXTS))


def our_vectors(client, model, texts):
    return np.array([own["vector"] for own in results(client, "embed", texts=texts, model=model)])


@pytest.mark.parametrize(
    ("family", "head", "options"),
    [
        ("bert", "Model", {}),
        ("bert", "ForPreTraining", {"dtype": "float16", "hidden_act": "gelu_new"}),
        ("roberta", "ForMaskedLM", {"shard": "40KB", "hidden_act": "relu"}),
        ("roberta", "Model", {"pad_token_id": 4}),
        ("xlm-roberta", "ForMaskedLM", {"dtype": "bfloat16"}),
    ],
)
def test_vectors(family, head, options, tmp_path):
    folder = saved(tmp_path, family, head, **options)
    files, expected = read_folder(folder), their_vectors(folder, TEXTS)
    assert ("model.safetensors.index.json" in files) == ("shard" in options)
    assert np.allclose(import_files(files, tmp_path)[0].encode(TEXTS), expected, atol=1e-5)
    rounded = import_files(files, tmp_path, file_format="huggingface_int8")[0].encode(TEXTS)
    assert (rounded * expected).sum(axis=1).min() > 0.999


@pytest.mark.parametrize(
    ("family", "multi_label"), [("bert", False), ("roberta", True), ("xlm-roberta", False)]
)
def test_scores_through_http(client, family, multi_label, tmp_path):
    folder = saved(
        tmp_path,
        family,
        "ForSequenceClassification",
        id2label=dict(enumerate(LABELS)),
        problem_type="multi_label_classification" if multi_label else None,
    )
    job = import_model(client, f"judge-{family}", tarred(read_folder(folder)), "huggingface")
    result = succeeded(client, job)
    assert (result["metrics"]["multi_label"], result["warnings"]) == (multi_label, [])
    found = results(client, "classify", texts=TEXTS, model=result["model"])
    logits = their_logits(folder)
    expected = logits.sigmoid() if multi_label else logits.softmax(1)
    scores = [[own["scores"][label] for label in LABELS] for own in found]
    assert np.allclose(scores, expected.numpy(), atol=1e-4)


@pytest.mark.parametrize(
    ("family", "settings"),
    [
        ("bert", {}),
        ("bert", {"do_lower_case": False, "tokenize_chinese_chars": False}),
        ("bert", {"strip_accents": False, "cls_token": "[MASK]"}),
        ("roberta", {}),
        ("roberta", {"add_prefix_space": True}),
    ],
)
def test_a_tokenizer_is_built_from_its_vocabulary_files(family, settings, tmp_path):
    files = with_vocabulary_files(checkpoint(family)) | {
        "tokenizer_config.json": settings,
        "added_tokens.json": {"covid": tokenizer_of(family).get_vocab_size()},
    }
    texts = [*TEXTS, "The covid food"]
    expected = their_vectors(write_folder(files, tmp_path / "model"), texts)
    assert np.allclose(import_files(files, tmp_path)[0].encode(texts), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("family", "prompt", "skipped"),
    [
        ("bert", "query: ", 3),
        ("bert", "query [SEP] a ", 0),
        ("roberta", "query</s>: ", 0),
        ("xlm-roberta", "query </s>", 0),
    ],
)
def test_prompts_and_lower_casing(family, prompt, skipped, tmp_path):
    files = checkpoint(family) | {
        "config_sentence_transformers.json": {"prompts": {"q": prompt}, "default_prompt_name": "q"},
        "sentence_bert_config.json": {"do_lower_case": True},
        "1_Pooling/config.json": {"pooling_mode": "mean", "include_prompt": not skipped},
    }
    texts = [prompt + text.lower() for text in TEXTS]
    expected = their_vectors(write_folder(files, tmp_path / "model"), texts, skipped)
    assert np.allclose(import_files(files, tmp_path)[0].encode(TEXTS), expected, atol=1e-5)


@pytest.mark.skipif(minilm_folder() is None, reason=DOWNLOAD)
def test_minilm_through_http(client):
    folder = minilm_folder()
    texts = [*TEXTS, "The parcel came two days late, and nobody answered the phone. " * 15]
    expected, upload = their_vectors(folder, texts), zipped(read_folder(folder))
    for file_format, least in (("huggingface", 0.99999), ("huggingface_int8", 0.97)):
        result = succeeded(client, import_model(client, "minilm-weights", upload, file_format))
        assert (result["metrics"]["window"], result["warnings"]) == (256, [])
        assert (our_vectors(client, result["model"], texts) * expected).sum(axis=1).min() > least


def their_pair_logits(folder, query, texts):
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    model = transformers.AutoModelForSequenceClassification.from_pretrained(folder)
    with torch.no_grad():
        pairs = (tokenizer(query, text, return_tensors="pt") for text in texts)
        return torch.cat([model(**pair).logits for pair in pairs])


@pytest.mark.parametrize(("family", "labels"), [("bert", 1), ("roberta", 2), ("xlm-roberta", 1)])
def test_a_cross_encoder_scores_pairs(family, labels, tmp_path):
    folder = saved(tmp_path, family, "ForSequenceClassification", num_labels=labels)
    logits = their_pair_logits(folder, "slow food", TEXTS)
    expected = logits.sigmoid()[:, 0] if labels == 1 else logits.softmax(1)[:, 1]
    reranker, _ = import_files(read_folder(folder), tmp_path, "reranker")
    assert np.allclose(reranker.scores("slow food", TEXTS), expected.numpy(), atol=1e-5)


@pytest.mark.skipif(minilm_folder(CROSS_ENCODER) is None, reason=DOWNLOAD)
def test_a_published_cross_encoder_through_http(client):
    folder, query = minilm_folder(CROSS_ENCODER), "How many people live in Berlin?"
    texts = ["Berlin has 3.7 million inhabitants.", "Berlin is known for its museums.", TEXTS[2]]
    upload = tarred(read_folder(folder))
    model = succeeded(client, import_model(client, "marco", upload, "huggingface"))["model"]
    scores = [
        own["score"] for own in results(client, "rerank", query=query, texts=texts, model=model)
    ]
    expected = their_pair_logits(folder, query, texts)[:, 0].numpy()
    assert np.allclose(torch.tensor(scores, dtype=torch.float64).logit(), expected, atol=1e-3)
