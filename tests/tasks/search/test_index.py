import random as randomness

import numpy as np
import pytest

from app.services.search.filtering import Filtered
from syntagma.numeric.fixed_point import quantize
from syntagma.tasks.search import index as index_module
from syntagma.tasks.search import ranking
from syntagma.tasks.search.duplicates import duplicate_groups
from syntagma.tasks.search.folder import IndexFolder
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.ranking import Query, Ranker, fuse
from syntagma.tasks.search.segment import Change
from syntagma.text.analyzer import analyzer_for
from tests.tasks.search import twin

ANALYZER = analyzer_for("none")


def index_of(vectors, texts=None, batch=10**6):
    """`vectors` has the passages of each document. Row r gets sequence r + 1."""
    changes = [
        Change(row + 1, row + 1, texts[row] if texts else "", {}, quantize(np.atleast_2d(own)))
        for row, own in enumerate(vectors)
    ]
    index = Index()
    for start in range(0, len(changes), batch):
        index = index.apply(changes[start : start + batch], ANALYZER)
    return index


def hits(index, found):
    return list(zip(index.sequences(found.rows), found.scores.tolist(), strict=True))


@pytest.mark.parametrize("segment_bytes", [300, 2**20])
def test_random_changes_agree_with_brute_force(segment_bytes, monkeypatch, tmp_path):
    monkeypatch.setattr(index_module, "_MAX_SEGMENT_BYTES", segment_bytes)
    random, numbers = randomness.Random(segment_bytes), np.random.default_rng(0)
    index, sequence, origins, state = Index(), 0, {}, {}
    for step in range(150):
        changes = []
        for name in random.sample(range(60), random.choice([1, 1, 3, 20])):
            sequence += 1
            text = twin.random_text(random) if random.random() < 0.7 else None
            vectors = quantize(numbers.standard_normal((random.randint(1, 3), 8)))
            origin, metadata = origins.setdefault(name, sequence), twin.random_metadata(random)
            state[name] = Change(sequence, origin, text, metadata, vectors)
            changes.append(state[name])
        index = index.apply(changes, ANALYZER)
        if step % 25 == 0:
            IndexFolder(tmp_path).save(index)
            index = IndexFolder(tmp_path).load()

        live = {own.sequence: own for own in state.values() if own.text is not None}
        given, k = twin.random_filter(random), random.choice([1, 5, 100])
        passing = {name for name, own in live.items() if twin.passes(own.metadata, given)}
        allowed = index.passing(Filtered(filter=given).conditions())
        assert set(index.sequences(np.flatnonzero(allowed))) == passing
        assert len(index.live) <= 2 * len(live)

        ranker, text = Ranker(index, allowed), twin.random_text(random)
        scores = twin.bm25({name: own.text for name, own in live.items()}, text)
        expected = {name: score for name, score in scores.items() if name in passing}
        twin.assert_best(hits(index, ranker.keyword(ANALYZER.query(text), k)), expected, k)
        query = quantize(numbers.standard_normal(8))
        cosines = {name: max(live[name].vectors @ (query / 32767**2)) for name in passing}
        twin.assert_best(hits(index, ranker.semantic(query, k)), cosines, k)


def test_one_change_leaves_large_segments_and_the_old_index_alone():
    before = index_of(np.ones((500, 4)))
    after = before.apply([Change(501, 7, "new", {}, quantize(np.ones((1, 4))))], ANALYZER)
    assert after.parts[0].segment is before.parts[0].segment
    assert (after.documents, after.live[6], before.live[6]) == (500, False, True)


def test_segments_stay_few():
    assert len(index_of(np.ones((300, 4)), batch=1).parts) <= 9


def test_equal_scores_keep_the_order_of_writing():
    index = index_of(np.ones((300, 4)), ["kite"] * 300, batch=70)
    query = Query(ANALYZER.query("kite"), quantize(np.ones(4)))
    for mode in ranking.Mode:
        assert Ranker(index, index.live).rank(query, mode, 5).rows.tolist() == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(("dimensions", "shared"), [(20, 0), (256, 0), (256, 3), (1100, 0)])
def test_approximate_search_finds_the_nearest_under_any_filter(dimensions, shared, monkeypatch):
    monkeypatch.setattr(ranking, "EXACT_UP_TO", 0)
    random = np.random.default_rng(0)
    topics = random.standard_normal((16, dimensions)) / 4
    vectors = random.standard_normal((4020, 16)) @ topics + shared
    vectors += random.standard_normal(vectors.shape) / 2
    index = index_of([vectors[:3], *vectors[3:4000]], batch=1500)
    for share in (1, 0.5, 0.001):
        allowed = random.random(index.documents) < share
        approximate, exact = Ranker(index, allowed), Ranker(index, allowed, exact=True)
        assert not approximate.exact
        found = wanted = 0
        for query in quantize(vectors[4000:]):
            rows, truth = approximate.semantic(query, 10).rows, exact.semantic(query, 10).rows
            assert len(rows) == len(truth)
            found, wanted = found + len(np.intersect1d(rows, truth)), wanted + len(truth)
        assert found >= 0.97 * wanted


def test_fusion_ignores_scale_and_lets_a_clear_lead_beat_a_slight_one():
    keyword, semantic = np.array([4.0, 0.0]), np.array([0.30, 0.31])
    fused = fuse(keyword, semantic)
    assert fused[0] > fused[1] > 0
    np.testing.assert_allclose(fuse(keyword * 100, semantic), fused)
    assert fuse(np.zeros(2), np.zeros(2)).tolist() == [0, 0]


@pytest.mark.parametrize("exact", [True, False])
def test_planted_duplicates_are_grouped(exact):
    random = np.random.default_rng(0)
    vectors = random.standard_normal((2000, 64))
    vectors[1000:1100] = vectors[:100] + 0.2 * random.standard_normal((100, 64))
    vectors[1500:1600] = vectors[1999]
    vectors[1700:1703] = 0
    index = index_of(vectors, batch=700)
    groups = [rows.tolist() for rows in duplicate_groups(index, index.live, 0.95, exact=exact)]
    assert groups == [[*range(1500, 1600), 1999], *([row, row + 1000] for row in range(100))]


def _flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[-1] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize("kind", ["segment", "manifest"])
@pytest.mark.parametrize(
    "damage", [_flip_a_bit, lambda p: p.write_bytes(b""), lambda p: p.unlink()]
)
def test_a_damaged_index_is_not_trusted(kind, damage, tmp_path):
    IndexFolder(tmp_path).save(index_of(np.eye(600)))
    assert IndexFolder(tmp_path).load().documents == 600
    damage(*tmp_path.glob(f"*.{kind}"))
    assert IndexFolder(tmp_path).load() is None
