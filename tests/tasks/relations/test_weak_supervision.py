import pytest

from syntagma.core.known_pairs import KNOWN_PAIRS, KnownPair
from syntagma.formats.reader import read_corpus
from syntagma.tasks.relations.weak.bootstrapping import (
    BootstrappingParams,
    bootstrap,
    combined,
    pattern_score,
)
from tests.support import evaluate, finished, results, train, upload
from tests.tasks.relations.fixtures import HOMES, fact, home_texts, pair

TASK = "relation_extractor"


@pytest.fixture(scope="module")
def texts(client):
    return upload(client, "text", [{"text": text} for text in home_texts()])


def assert_knows_homes(client, model):
    text = "Emma Stone visited London. She settled in Rome."
    (result,) = results(client, "relations", model=model, texts=[text])
    found = [(r["type"], r["subject"]["text"], r["object"]["text"]) for r in result["relations"]]
    assert found == [("HOME", "Emma Stone", "Rome")]
    pairs = [
        pair(text, "Rome", "She"),
        pair(text, "Emma Stone", "London"),
        pair(text, "Emma", "Rome"),
    ]
    answers = results(client, "relations/classify", model=model, pairs=pairs)
    assert [answer["label"] for answer in answers] == ["HOME(e2,e1)", "Other", "Other"]
    rows = upload(
        client, "relations", [{"text": text, "facts": [fact(text, "HOME", "She", "Rome")]}]
    )
    assert evaluate(client, model, rows)["metrics"]["f1"] == 1


def test_the_published_formulas():
    assert pattern_score(6, 8) == 2.25
    assert combined([0.6, 0.5]) == pytest.approx(0.8)


def test_a_high_threshold_limits_drift():
    finds = {"good": set("abcd"), "vague": set("dwxyz123"), "wrong": set("wx")}

    def accepted(least):
        params = BootstrappingParams(seeds=[["a", "b"]], accept=least)
        return bootstrap(finds, set("ab"), params)[1]

    assert accepted(0.7) == set("abcd")
    assert accepted(0.1) > set("abcdwx")


def test_bootstrapping_reaches_a_wording_that_no_seed_has(client, texts):
    model = train(client, "seeded", TASK, "bootstrapping", texts, seeds=HOMES[:2], type="HOME")
    assert_knows_homes(client, model)


def test_distant_supervision_learns_from_a_csv(client, texts):
    table = "person,city\n" + "".join(f"{who},{where}\n" for who, where in HOMES)
    pairs = upload(client, KNOWN_PAIRS, table, "homes.csv")
    model = train(client, "distant", TASK, "distant_supervision", texts, pairs=pairs, type="HOME")
    assert_knows_homes(client, model)


def test_seeds_that_are_not_in_the_text_are_refused(client, texts):
    params = {"seeds": [["Nobody", "Nowhere"]]}
    body = {"task": TASK, "algorithm": "bootstrapping", "dataset": texts, "params": params}
    job = finished(client, client.post("/v1/models/unseeded/train", json=body))
    assert job["status"] == "failed"
    assert "no sentence" in str(job["error"])


@pytest.mark.parametrize(
    "content",
    [
        "Object;Relation;Subject\nOslo;HOME;Ada\n",
        "person,city,type\nAda,Oslo,HOME\n",
        '{"subject": "Ada", "object": "Oslo", "type": "HOME"}\n' * 2,
    ],
)
def test_a_table_of_known_pairs_is_read(tmp_path, content):
    (tmp_path / "table").write_text(content, encoding="utf-8")
    assert read_corpus(tmp_path / "table", KNOWN_PAIRS).rows[0] == KnownPair("Ada", "Oslo", "HOME")
