"""Sense keys, which an import works out from the data files."""

import pytest

from syntagma.core.algorithm import ignore_progress
from syntagma.core.artifact import Artifact
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.taxonomy.wordnet import import_wordnet
from tests.archives import zipped
from tests.tasks.words.wordnet import ANIMALS, database_files

ADJECTIVES = (
    "00000001 00 a 01 hot(a) 1 001 & 00000002 a 0000 | of a high temperature\n"
    "00000002 00 s 02 Baking 0 baking_hot 2 001 & 00000001 a 0000 | as hot as an oven\n"
)


@pytest.fixture(scope="module")
def artifact(tmp_path_factory):
    path = tmp_path_factory.mktemp("keys") / "upload"
    path.write_bytes(zipped(database_files(ANIMALS) | {"dict/data.adj": ADJECTIVES}))
    return import_wordnet(path, ignore_progress).artifact


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("bank%1:03:01::", "bank.n.02"),
        ("hot%3:00:01::", "hot.a.01"),
        ("baking_hot%5:00:02:hot:01", "baking.a.01"),
    ],
)
def test_a_key_and_its_sense_lead_to_each_other(artifact, key, name):
    taxonomy = Taxonomy(artifact, {})
    assert taxonomy.keyed(key) == taxonomy.named(name) is not None
    assert taxonomy.key(key.partition("%")[0], taxonomy.named(name)) == key


def test_a_sense_may_be_named_by_any_of_its_lemmas_or_keys(artifact):
    taxonomy = Taxonomy(artifact, {})
    for name in ("baking_hot.a.01", "Baking hot.s.1", "baking%5:00:00:hot:01"):
        assert taxonomy.names[taxonomy.named(name)] == "baking.a.01"
    assert [taxonomy.named(name) for name in ("bank.n.03", "bank.n.00", "bank")] == [None] * 3


@pytest.mark.parametrize("key", ["bank%1:03:07::", "bank%9:03:01::", "bank", "%", ""])
def test_other_keys_are_unknown(artifact, key):
    assert Taxonomy(artifact, {}).keyed(key) is None


def test_a_taxonomy_stored_without_keys_gives_none(artifact):
    arrays = {name: own for name, own in artifact._arrays.items() if "key_endings" not in name}
    taxonomy = Taxonomy(Artifact({}, arrays), {})
    assert taxonomy.key("bank", taxonomy.named("bank.n.01")) is None
