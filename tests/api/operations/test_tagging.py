import pytest

from tests.support import evaluate, ok, problem, results, succeeded, train, upload


def columns(*lines):
    return "".join("\n".join(line.split()).replace("/", "\t") + "\n\n" for line in lines)


POS = columns("the/DET fish/NOUN swim/VERB", "we/PRON fish/VERB", "we/PRON swim/VERB")
DISHES = columns(
    "order/O pea/I-DISH soup/I-DISH now/O", "we/O ate/O pie/I-DISH", "order/O rice/I-DISH now/O"
)


@pytest.fixture(scope="module")
def hmm_result(client):
    params = {"untagged": upload(client, "text", "We fish daily. The fish swim daily.\n")}
    body = {"task": "tagger", "algorithm": "hmm", "dataset": upload(client, "tagged", POS)}
    return succeeded(client, client.post("/v1/models/pos/train", json={**body, "params": params}))


def tags(sentence):
    return [token["tag"] for token in sentence["tokens"]]


def test_without_a_model_tags_are_parts_of_speech(client):
    reply = ok(client.post("/v1/tag", json={"texts": ["I can't swim. We left.", "", " \n"]}))
    assert reply["model"] == "en-parser@1"
    first, second = reply["results"][0]["sentences"]
    assert first["tokens"][1] == {"text": "ca", "start": 2, "end": 4, "tag": "AUX"}
    assert (second["start"], second["end"], tags(second)) == (14, 22, ["PRON", "VERB", "PUNCT"])
    assert reply["results"][1:] == [{"sentences": [], "warnings": []}] * 2


def test_an_hmm_gives_likelihoods(client, hmm_result):
    words = [["we", "fish"], [], ["fish", "we"]]
    likely, empty, unlikely = (
        result["sentences"] for result in results(client, "tag", model="pos", sentences=words)
    )
    assert (tags(likely[0]), empty) == (["PRON", "VERB"], [])
    assert unlikely[0]["log10_prob"] < likely[0]["log10_prob"] < 0
    assert results(client, "tag", model="pos", texts=["we fish"])[0]["sentences"] == likely


def test_baum_welch_reports_its_rising_likelihood(client, hmm_result):
    history = ok(client.get("/v1/models/pos/versions/1"))["metrics"]["untagged_log10_probs"]
    assert len(history) == 4
    assert history == sorted(set(history))


def test_entities_need_a_model_of_spans(client, hmm_result):
    refusal = problem(client.post("/v1/entities", json={"model": "pos", "texts": ["we"]}), 422)
    assert refusal["code"] == "no_span_tags"
    problem(client.post("/v1/entities", json={"model": "en-parser", "texts": ["we"]}), 422)


def test_users_train_their_own_labels(client):
    dataset = upload(client, "tagged", DISHES)
    model = train(client, "dishes", "tagger", "crf", dataset)
    (result,) = results(client, "entities", model=model, texts=["order pea  soup now"])
    assert result["entities"] == [{"text": "pea  soup", "start": 6, "end": 15, "label": "DISH"}]
    assert evaluate(client, model, dataset)["metrics"]["f1"] == 1


@pytest.mark.parametrize(("unit", "start"), [("codepoint", 9), ("utf16", 10), ("utf8", 12)])
def test_the_bundled_model_finds_names(client, unit, start):
    text = "Nice 🍵!\n\nMarie Curie left Warsaw to work for the Red Cross."
    found, blank = results(client, "entities", texts=[text, " "], offset_unit=unit)
    assert [(entity["text"], entity["label"]) for entity in found["entities"]] == [
        ("Marie Curie", "PER"),
        ("Warsaw", "LOC"),
        ("Red Cross", "ORG"),
    ]
    assert (found["entities"][0]["start"], found["entities"][0]["end"]) == (start, start + 11)
    assert blank == {"entities": [], "warnings": []}


@pytest.mark.parametrize(
    ("text", "names", "label"),
    [
        ("Boeing announced a new product on Monday.", ["Boeing"], "ORG"),
        ("She has worked at Vodafone since March.", ["Vodafone"], "ORG"),
        ("analysts at Goldman Sachs", ["Goldman Sachs"], "ORG"),
        ("Johnson &amp; Johnson", ["Johnson &amp; Johnson"], "ORG"),
        (
            "Attendees:\nAnna Berg\nCarlos Diaz\nMei Tanaka",
            ["Anna Berg", "Carlos Diaz", "Mei Tanaka"],
            "PER",
        ),
        ("The shell of the apple pie was next to the target.", [], None),
    ],
)
def test_the_bundled_model_reads_everyday_text(client, text, names, label):
    (result,) = results(client, "entities", texts=[text])
    assert [(own["text"], own["label"]) for own in result["entities"]] == [
        (x, label) for x in names
    ]
