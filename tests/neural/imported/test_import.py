import numpy as np
import pytest
import safetensors.numpy
from onnx import TensorProto, helper, numpy_helper

from syntagma.core.algorithm import ignore_progress
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.classify.algorithms import ONNX_CLASSIFIER
from syntagma.tasks.similarity.algorithms import ONNX_ENCODER
from tests.archives import tarred, zipped
from tests.neural.imported import minilm
from tests.neural.imported.exports import (
    EMBEDDINGS,
    classifier_files,
    encoder_files,
    lookup_graph,
    modules,
    summing_graph,
    tokenizer_json,
)
from tests.pretrained import DOWNLOAD, minilm_folder

TOKENS = EMBEDDINGS[[2, 4, 6, 3]]  # [CLS] good film [SEP]


@pytest.fixture
def imported(tmp_path):
    def import_files(files, algorithm=ONNX_ENCODER):
        (tmp_path / "upload").write_bytes(files if isinstance(files, bytes) else zipped(files))
        trained = algorithm.importers["onnx"](tmp_path / "upload", ignore_progress)
        return algorithm.load(trained.artifact, {}), trained

    return import_files


def unit(vector):
    return pytest.approx(vector / np.linalg.norm(vector), abs=1e-6)


@pytest.mark.parametrize(
    ("pooling", "expected"),
    [
        ({"pooling_mode_mean_tokens": True}, TOKENS.mean(axis=0)),
        ({"pooling_mode_cls_token": True}, TOKENS[0]),
        ({"pooling_mode_max_tokens": True}, TOKENS.max(axis=0)),
        ({"pooling_mode_lasttoken": True}, TOKENS[-1]),
        ({"pooling_mode_weightedmean_tokens": True}, [1, 2, 3, 4] @ TOKENS),
        ({"pooling_mode": "cls"}, TOKENS[0]),
        (
            {"pooling_mode_mean_sqrt_len_tokens": True, "pooling_mode_cls_token": True},
            np.concatenate([TOKENS[0], TOKENS.sum(axis=0) / 2]),
        ),
    ],
)
def test_pooling(imported, pooling, expected):
    model, trained = imported({**encoder_files(), "1_Pooling/config.json": pooling})
    assert model.encode(["Good film"])[0] == unit(expected)
    assert trained.warnings == ()


def test_a_bare_export_in_a_folder_is_averaged_and_says_so(imported):
    files = {"m/tokenizer.json": tokenizer_json().encode("utf-16")}
    model, trained = imported(tarred({**files, "m/x.onnx": lookup_graph().SerializeToString()}))
    assert model.encode(["good film"])[0] == unit(TOKENS.mean(axis=0))
    assert "no maximum length" in trained.warnings[0]
    assert "averaged" in trained.warnings[1]


def test_a_graph_that_pools_for_itself_is_followed(imported):
    files = encoder_files(summing_graph(EMBEDDINGS, "sentence_embedding"))
    model, _ = imported({**files, "1_Pooling/config.json": {"pooling_mode_cls_token": True}})
    assert model.encode(["good film"])[0] == unit(TOKENS.sum(axis=0))


def test_dense_layers_and_the_default_prompt_are_applied(imported):
    weight, bias = EMBEDDINGS[:3], np.ones(3, np.float32)
    layer = safetensors.numpy.save({"linear.weight": weight, "linear.bias": bias})
    settings = {
        "modules.json": modules("Dense"),
        "2_Dense/config.json": {"activation_function": "torch.nn.modules.activation.Tanh"},
        "2_Dense/model.safetensors": layer,
        "config_sentence_transformers.json": {
            "prompts": {"q": "good "},
            "default_prompt_name": "q",
        },
    }
    model, _ = imported({**encoder_files(), **settings})
    assert model.encode(["film"])[0] == unit(np.tanh(weight @ TOKENS.mean(axis=0) + bias))


def test_texts_are_cut_at_the_maximum_length_and_no_sooner(imported):
    model, _ = imported(encoder_files())
    fits = "the good bad film the good"
    texts = [fits, f"{fits} bad", fits + " bad" * 200_000, fits.replace(" ", " " * 9000), " "]
    vectors = model.encode(texts)

    assert model.truncates(texts) == [False, True, True, False, False]
    assert (vectors[:4] == vectors[0]).all()
    assert not vectors[4].any()
    assert (model.encode(texts[:1])[0] == vectors[0]).all()


def test_special_tokens_in_a_text_are_text(imported):
    model, _ = imported(encoder_files())
    assert model.network.read("[SEP]").ids == [2, 1, 1, 1, 3]


def test_positions_bound_the_length(imported):
    config = {"model_type": "roberta", "max_position_embeddings": 7}
    assert imported({**encoder_files(), "config.json": config})[1].metrics["max_tokens"] == 5


def test_a_classifier_has_its_labels_warnings_and_evidence(imported):
    model, _ = imported(classifier_files(), ONNX_CLASSIFIER)
    predictions = model.predict(["good good bad", "", "the " * 6 + "bad"])

    assert model.labels == ("blame", "praise")
    assert predictions.scores[:, 1] == pytest.approx([1 / (1 + np.exp(-1)), 0.5, 0.5])
    assert [len(own) for own in predictions.warnings] == [0, 0, 1]
    evidence = model.explain(" The good, bad film" + " the good" * 999, "praise")
    assert [(own.start, own.end, own.weight) for own in evidence] == [(5, 9, 1), (11, 14, -1)]
    assert model.explain("", "praise") == []


def test_a_multi_label_classifier_scores_each_label_alone(imported):
    model, _ = imported(
        classifier_files(problem_type="multi_label_classification"), ONNX_CLASSIFIER
    )
    assert model.scores(["good bad"])[0] == pytest.approx([1 / (1 + np.exp(-1))] * 2)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"tokenizer.json": None}, "no tokenizer.json"),
        ({"tokenizer.json": "{}"}, "tokenizer.json is damaged"),
        ({"onnx/model.onnx": None}, "no model.onnx"),
        ({"onnx/model.onnx": "version https://git-lfs"}, "not an ONNX graph"),
        ({"onnx/model.onnx": b""}, "does not load"),
        ({"onnx/model.onnx": None, "a.onnx": b"", "b.onnx": b""}, "Keep one"),
        ({"config.json": "{"}, "config.json"),
        ({"sentence_bert_config.json": {"max_seq_length": 2}}, "no room"),
        ({"1_Pooling/config.json": {"pooling_mode": "median"}}, "pooling_mode"),
        ({"modules.json": modules("LSTM")}, "LSTM"),
        (encoder_files(lookup_graph(EMBEDDINGS[:5])), "tokenizer"),
        (encoder_files(lookup_graph(EMBEDDINGS * np.nan)), "NaN"),
        (encoder_files(lookup_graph(inputs=["input_ids", "pixel_values"])), "pixel_values"),
        (encoder_files(summing_graph(EMBEDDINGS, "logits")), "task=classifier"),
    ],
)
def test_a_faulty_export_names_its_fault(imported, change, named):
    files = {name: own for name, own in (encoder_files() | change).items() if own is not None}
    with pytest.raises(InvalidInputError, match=named):
        imported(files)


@pytest.mark.parametrize(
    "config",
    [{"id2label": names} for names in (dict(enumerate("abc")), {1: "a", 2: "b"}, {0: "a", 1: ""})],
)
def test_labels_must_fit_the_graph(imported, config):
    with pytest.raises(InvalidInputError, match="id2label"):
        imported(classifier_files(**config), ONNX_CLASSIFIER)


def hide(node, place):
    """A sound graph with this node somewhere in it."""
    model = lookup_graph()
    inner = helper.make_graph([node], "inner", [], [])
    if place == "graph":
        model.graph.node.append(node)
    elif place == "subgraph":
        model.graph.node.append(helper.make_node("If", ["x"], ["y"], then_branch=inner))
    elif place == "function":
        model.functions.append(helper.make_function("local", "F", [], ["z"], [node], []))
    else:
        default = helper.make_attribute("bodies", [inner])
        model.functions.append(helper.make_function("local", "F", [], [], [], [], [], [default]))
    return model


def load(model):
    """As an archive of ours is loaded, with no importer before it."""
    files = {"graph": model.SerializeToString(), "tokenizer": tokenizer_json().encode()}
    arrays = {name: np.frombuffer(content, np.uint8) for name, content in files.items()}
    return ONNX_ENCODER.load(Artifact({"max_tokens": 8, "pooling": ["mean"]}, arrays), {})


PLACES = ["graph", "subgraph", "function", "function default"]


@pytest.mark.parametrize("place", [*PLACES, "initializer", "sparse initializer"])
def test_the_loader_refuses_external_data(place, tmp_path):
    (tmp_path / "weights").write_bytes(bytes(4))
    tensor = TensorProto(name="w", dims=[1], data_type=1, data_location=TensorProto.EXTERNAL)
    tensor.external_data.add(key="location", value=str(tmp_path / "weights"))
    model = lookup_graph()
    if place == "initializer":
        model.graph.initializer.append(tensor)
    elif place == "sparse initializer":
        indexes = numpy_helper.from_array(np.array([0]))
        model.graph.sparse_initializer.append(helper.make_sparse_tensor(tensor, indexes, [2]))
    else:
        model = hide(helper.make_node("Constant", [], ["z"], value=tensor), place)
    with pytest.raises(InvalidArtifactError) as refusal:
        load(model)
    assert refusal.value.code == "external_data"


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(("domain", "name"), [("org.example", "Relu"), ("", "MemcpyToHost")])
def test_the_loader_refuses_custom_operators(place, domain, name):
    with pytest.raises(InvalidArtifactError) as refusal:
        load(hide(helper.make_node(name, ["table"], ["z"], domain=domain), place))
    assert refusal.value.code == "custom_operator"


def test_a_function_is_allowed_unless_it_shadows_a_kernel_of_the_runtime():
    def calling(domain):
        model = hide(helper.make_node("Gelu", ["table"], ["z"], domain=domain), "graph")
        body = [helper.make_node("Relu", ["x"], ["y"])]
        function = helper.make_function(domain, "Gelu", ["x"], ["y"], body, model.opset_import)
        model.functions.append(function)
        model.opset_import.append(helper.make_opsetid(domain, 1))
        return model

    assert load(calling("local")).dimensions == 4
    with pytest.raises(InvalidArtifactError, match="not standard"):
        load(calling("com.microsoft"))


@pytest.mark.skipif(not minilm_folder(), reason=DOWNLOAD)
def test_minilm_gives_its_published_similarities(imported):
    """The three sentences and their scores are those of sentence-transformers' quick start."""
    model, trained = imported(minilm.minilm_export())
    texts = ["The weather is lovely today.", "It's so sunny outside!", "He drove to the stadium."]
    vectors = model.encode(texts)

    assert trained.metrics == {"dimensions": 384, "max_tokens": 256, "pooling": ["mean"]}
    assert (vectors @ vectors.T)[np.triu_indices(3, 1)] == pytest.approx(
        [0.6660, 0.1046, 0.1411], abs=1e-4
    )
    assert model.truncates(["word " * 254, "word " * 255]) == [False, True]
