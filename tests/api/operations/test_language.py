import pytest

import syntagma
from syntagma.catalog import OPERATIONS
from tests.support import (
    evaluate,
    finished,
    import_model,
    problem,
    results,
    succeeded,
    train,
    upload,
)

SPANISH = "El hotel estaba sucio y el personal fue muy grosero."
ENGLISH = "The hotel was dirty and the staff were rude."
TEXTS = {
    "es": SPANISH,
    "fr": "Je n'ai toujours pas reçu ma commande.",
    "de": "Mein Drucker funktioniert seit gestern nicht mehr.",
    "pt": "Ainda não recebi o meu reembolso.",
    "nl": "Ik wil mijn abonnement graag opzeggen.",
    "it": "Il pacco è arrivato rotto.",
    "pl": "Nie mogę się zalogować na swoje konto.",
    "tr": "Siparişim hâlâ elime ulaşmadı.",
    "sw": "Habari za asubuhi, nataka kununua chakula kwa watoto wangu.",
    "ru": "Заказ пришёл с опозданием на неделю.",
    "uk": "Замовлення надійшло із запізненням.",
    "ar": "لم يصل طلبي حتى الآن",
    "hi": "मेरा सामान अभी तक नहीं आया है",
    "th": "ฉันยังไม่ได้รับสินค้าที่สั่งเลย",
    "zh": "我的订单还没有到，请帮我查一下。",
    "ja": "注文した商品がまだ届いていません。",
    "ko": "주문한 상품이 아직 도착하지 않았어요.",
}


def language_warnings(result):
    return [warning for warning in result["warnings"] if "seems to be in" in warning]


def test_each_text_gets_its_language(client):
    texts = TEXTS | {"en": ENGLISH}
    found = results(client, "language", texts=list(texts.values()))
    assert [result["language"] for result in found] == list(texts)
    assert all(0.5 < result["score"] <= 1 for result in found)


def test_a_text_without_words_has_no_language(client):
    found = results(client, "language", texts=["", " ", "12:30 +++", "🙂🙂", "https://example.org"])
    assert found == [{"language": None, "score": 0, "warnings": []}] * 5


def test_a_word_of_many_languages_gets_a_low_score(client):
    shared, own = results(client, "language", texts=["radio", "Entschuldigung"])
    assert shared["score"] < 0.7 < own["score"]


def test_the_warning_names_each_language(client):
    found = results(client, "sentiment", texts=list(TEXTS.values()))
    for code, result in zip(TEXTS, found, strict=True):
        assert f"({code})" in language_warnings(result)[0]


@pytest.mark.parametrize(
    "name",
    [
        name
        for name, operation in OPERATIONS.items()
        if operation.takes_texts and (operation.default_model or "").startswith("en-")
        # The first replies with text, and the others take single words.
        if name != "parse/conllu" and not name.startswith("words/")
    ],
)
def test_every_text_operation_warns_of_another_language(client, name):
    required = {key: own for key, own in OPERATIONS[name].example.items() if key == "query"}
    english, spanish = results(client, name, texts=[ENGLISH, SPANISH], **required)
    assert language_warnings(english) == []
    (warning,) = language_warnings(spanish)
    assert "Spanish" in warning
    assert OPERATIONS[name].default_model in warning


def test_words_pairs_analyses_and_the_library_warn_too(client):
    assert language_warnings(results(client, "entities", sentences=[SPANISH.split()])[0])
    pairs = [
        {"a": ENGLISH, "b": ENGLISH},
        {"a": ENGLISH, "b": SPANISH},
        {"a": SPANISH, "b": SPANISH},
    ]
    found = results(client, "similarity", pairs=pairs)
    assert [len(language_warnings(result)) for result in found] == [0, 1, 1]

    steps = {"sentiment": {}, "spell": {}, "language": {}}
    (analysis,) = results(client, "analyze", texts=[SPANISH], operations=steps)
    assert analysis["language"]["language"] == "es"
    assert analysis["sentiment"]["warnings"] == syntagma.sentiment([SPANISH])[0]["warnings"] != []
    assert len(language_warnings(analysis["spell"])) == 1
    assert len(language_warnings(analysis)) == 2


def test_a_warning_stays_with_its_text_in_a_request_of_many_pieces(client):
    texts = [ENGLISH * 60] * 100
    texts[77] = SPANISH
    found = results(client, "embed", texts=texts)
    assert [index for index, result in enumerate(found) if result["warnings"]] == [77]


def test_a_model_of_ones_own_warns_only_if_it_declares_a_language(client, tmp_path):
    dataset = upload(client, "text", SPANISH)
    silent = train(client, "undeclared", "lm", "kneser_ney", dataset)
    declared = train(client, "declared", "lm", "kneser_ney", dataset, expected_language="es")

    def warned(model):
        found = results(client, "lm/score", model=model, texts=[SPANISH, ENGLISH])
        return [bool(language_warnings(result)) for result in found]

    assert (warned(silent), warned(declared)) == ([False, False], [False, True])

    arpa = client.get("/v1/models/declared/versions/1/export", params={"format": "arpa"}).content
    imported = import_model(client, "declared-arpa", arpa, "arpa", expected_language="es")
    assert warned(succeeded(client, imported)["model"]) == [False, True]

    archive = tmp_path / "model.zip"
    archive.write_bytes(client.get("/v1/models/declared-arpa/versions/1/export").content)
    (result,) = syntagma.lm_score([ENGLISH], model=syntagma.load(archive))
    assert "declared-arpa is a model of Spanish" in language_warnings(result)[0]


def test_a_language_must_be_a_code(client):
    params = {"expected_language": "French"}
    body = {"task": "lm", "algorithm": "kneser_ney", "dataset": upload(client, "text", "a")}
    refusal = problem(client.post("/v1/models/x/train", json=body | {"params": params}), 422)
    assert "expected_language" in refusal["detail"]
    assert (
        "expected_language"
        in problem(import_model(client, "x", b"", "arpa", **params), 422)["detail"]
    )


def test_users_train_and_evaluate_their_own_identifier(client):
    def labelled(**texts):
        return upload(client, "labelled", [{"text": x, "label": code} for code, x in texts.items()])

    dataset = labelled(mi="kei te pai ahau, kei te haere koe ki te whare", en=ENGLISH)
    model = train(client, "two-languages", "language_identifier", "word_bayes", dataset)
    assert (
        results(client, "language", model=model, texts=["haere mai ki te kai"])[0]["language"]
        == "mi"
    )
    report = evaluate(client, model, labelled(mi="ki te whare", en="the staff", de="der Stab"))
    assert report["metrics"]["accuracy"] == pytest.approx(2 / 3)

    body = {"task": "language_identifier", "algorithm": "word_bayes"}
    body["dataset"] = labelled(Maori="kia ora", en="hello")
    job = finished(client, client.post("/v1/models/two-languages/train", json=body))
    assert "ISO 639-1" in job["error"]["detail"]
