import copy
import json

import pytest

from app.main import app
from tests.contract.compatibility import COMMITTED, breaking_changes

CURRENT = json.loads(json.dumps(app.openapi()))


def test_the_api_keeps_to_its_committed_document():
    committed = json.loads(COMMITTED.read_bytes())
    assert list(breaking_changes(committed, CURRENT)) == []
    assert committed == CURRENT, "the API has grown: run `make openapi`"


def faults_after(change):
    changed = copy.deepcopy(CURRENT)
    change(changed["paths"], changed["components"]["schemas"])
    return " ".join(breaking_changes(CURRENT, changed))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda paths, models: paths.pop("/v1/embed"), "POST /v1/embed: gone"),
        (lambda paths, models: paths["/v1/embed"]["post"].update(operationId="x"), "renamed"),
        (lambda paths, models: paths["/v1/embed"]["post"].update(security=[]), "scope"),
        (lambda paths, models: models["EmbedResult"]["properties"].pop("vector"), "vector: gone"),
        (lambda paths, models: models["EmbedResult"]["required"].clear(), "no longer required"),
        (lambda paths, models: models["EmbedRequest"]["required"].append("model"), "now required"),
        (lambda paths, models: models["Job"]["properties"]["id"].update(type="integer"), "type"),
        (lambda paths, models: models["OffsetUnit"]["enum"].pop(), "accepts less"),
        (
            lambda p, models: models["EmbedRequest"]["properties"]["texts"].update(maxItems=9),
            "less",
        ),
    ],
)
def test_a_breaking_change_is_found(change, fault):
    assert fault in faults_after(change)


def test_additions_break_nothing():
    def grow(paths, models):
        paths["/v1/new"] = paths["/v1/embed"]
        models["OffsetUnit"]["enum"].append("grapheme")
        models["EmbedRequest"]["properties"]["extra"] = {"type": "string"}
        models["EmbedResult"]["required"].append("extra")

    assert faults_after(grow) == ""
