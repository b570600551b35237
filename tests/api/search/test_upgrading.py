"""Collections from before version 2 of the terms keep their answers until they are reindexed."""

import shutil
from contextlib import closing
from pathlib import Path

import numpy as np
import Stemmer

from app.services.admin.backup import restore
from app.services.backend import Backend
from syntagma.numeric.fixed_point import quantize
from syntagma.tasks.search import folder
from syntagma.tasks.search.filters import Condition, Operator
from syntagma.tasks.search.folder import IndexFolder
from syntagma.tasks.search.ranking import Ranker
from syntagma.tasks.search.segment import Change
from syntagma.text.analyzer import analyzer_for
from tests.api.search.collection import Collection
from tests.support import ok, serve_in_thread, succeeded

RELEASE = Path(__file__).parents[2] / "releases" / "0.1.0"
LATE = [{"field": "at", "op": "gte", "value": "2024-05-02T03:00:00Z"}]


def test_a_released_collection_gains_the_new_terms_only_by_reindexing(new_installation, database):
    settings = new_installation(database)
    with closing(Backend.open(settings)) as backend:
        restore(backend, RELEASE / "backup.zip")
    with serve_in_thread(settings) as client:
        notes = Collection(client, "notes")
        notes.add({"4060": "RTX 4060", "4070": "RTX4070"}, at="2024-05-01T23:30:00-05:00")

        def answers():
            queries = (
                ("RTX 4070", {}),
                ("glwos", {}),
                ("glo", {"prefix": True}),
                ("rtx", {"filter": LATE}),
            )
            return [notes.ids(query, mode="keyword", **options) for query, options in queries]

        assert (notes.describe()["terms"], answers()) == (1, [["4060"], [], [], []])
        for mode in ("keyword", "semantic", "hybrid"):
            body = {"queries": ["lamp"], "mode": mode, "facets": ["n"], "passage": True}
            (result,) = ok(notes.post("search", offset=1, prefix=True, **body))["results"]
            assert result["hits"] == notes.hits("lamp", mode=mode, passage=True)[1:] != []
            assert result["facets"]["n"] == [{"value": 0, "count": 1}, {"value": 1, "count": 1}]
            assert "/reindex" in result["warnings"][0]

        meanings = notes.hits("dull", mode="semantic")
        succeeded(client, notes.post("reindex"))
        assert answers() == [["4070", "4060"], ["1"], ["1"], ["4060", "4070"]]
        assert (notes.describe()["terms"], notes.hits("dull", mode="semantic")) == (2, meanings)


def test_an_index_folder_of_the_release_is_read_as_it_is(tmp_path, monkeypatch):
    """Release 0.1.0 saved "red kite", "red barn" and "blue lake", each with its row as `n`."""
    monkeypatch.setattr(folder, "_FORMAT", folder._FORMAT.replace(Stemmer.version(), "3.1.0"))
    shutil.unpack_archive(Path(__file__).with_name("index-0.1.0.zip"), tmp_path / "index")
    index, analyzer = IndexFolder(tmp_path / "index").load(), analyzer_for("en")
    index = index.apply([Change(4, 4, "kites", {"n": 3}, quantize(np.ones((1, 4))))], analyzer)
    allowed = index.passing([Condition("n", Operator.NE, 1)])
    found = Ranker(index, allowed).keyword(analyzer.query("red kite"), 10)
    assert index.sequences(found.rows) == [1, 4]
