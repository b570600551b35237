"""What the parsers write can be uploaded as a dataset, whatever the text held."""

import random
import unicodedata

import pytest

from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.constituency.trees import read_tree
from tests.support import results, upload

PIECES = [
    *(chr(n) for n in range(0x3001) if unicodedata.category(chr(n)) in ("Zs", "Zl", "Zp", "Cc")),
    *"\ufeff\u200b\u00ad\u0301\ufffd\uffff#_|=\\()%;*🍵",
    *("-NONE-", "SpaceAfter=No", "# text =", "1-2", " can't ", " tea ", "e\u0301", ". "),
]


@pytest.fixture(params=["texts", "sentences"])
def inputs(request):
    chance = random.Random(0)
    texts = [*PIECES, *("".join(chance.choices(PIECES, k=6)) for _ in range(100))]
    if request.param == "texts":
        return {"texts": ["Tea\0 is hot.", *texts]}
    return {"sentences": [[text, "is", text] for text in texts if text.strip()]}


def test_conllu_reads_as_a_treebank(client, inputs, tmp_path):
    content = client.post("/v1/parse/conllu", json=inputs).content
    (tmp_path / "parsed").write_bytes(content)
    read = read_corpus(tmp_path / "parsed", DatasetKind.TREEBANK).rows
    parsed = [each for result in results(client, "parse", **inputs) for each in result["sentences"]]

    assert [[word.head for word in sentence.words] for sentence in read] == [
        [token["head"] for token in sentence["tokens"]] for sentence in parsed
    ]
    assert "␀" in {word.form for sentence in read[:2] for word in sentence.words}
    dataset = upload(client, "treebank", content)
    assert client.get(f"/v1/datasets/{dataset}").json()["warnings"] == []


def test_bracketed_trees_read_as_trees(client, inputs, tmp_path):
    found = results(client, "parse/constituency", **inputs)
    trees = [each["parses"][0]["bracketed"] for result in found for each in result["sentences"]]
    (tmp_path / "parsed").write_bytes("\n".join(trees).encode())
    read = read_corpus(tmp_path / "parsed", DatasetKind.TREES).rows

    assert len(read) == len(trees)
    assert "␀" in read_tree(read[0]).words
