"""Version 2 of the terms, beside slow and obvious twins."""

import random as randomness
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from rapidfuzz.distance import OSA

from syntagma.numeric.fixed_point import quantize
from syntagma.tasks.search import finding, ranking
from syntagma.tasks.search import index as index_module
from syntagma.tasks.search.clauses import Clause, Lookup
from syntagma.tasks.search.finding import Finder
from syntagma.tasks.search.folder import IndexFolder
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.keywords import Scheme
from syntagma.tasks.search.matching import Leniency, lift, match, plan
from syntagma.tasks.search.ranking import Mode
from syntagma.tasks.search.results import KeywordResults
from syntagma.tasks.search.segment import Change
from tests.tasks.search import twin

PLAIN = Scheme("none")
VECTOR = quantize(np.ones((1, 4)))


def index_of(texts, scheme=PLAIN, vectors=None, batch=40):
    changes = [
        Change(row + 1, row + 1, text, {}, VECTOR if vectors is None else vectors[row, None])
        for row, text in enumerate(texts)
    ]
    index = Index()
    for start in range(0, len(changes), batch):
        index = index.apply(changes[start : start + batch], scheme)
    return index


@pytest.mark.parametrize("segment_bytes", [2000, 2**20])
def test_random_changes_agree_with_brute_force_and_a_fresh_index(
    segment_bytes, monkeypatch, tmp_path
):
    monkeypatch.setattr(index_module, "_MAX_SEGMENT_BYTES", segment_bytes)
    random, scheme = randomness.Random(segment_bytes), Scheme("none", {"b": 0.5, "a": 3})
    index, sequence, origins, state = Index(), 0, {}, {}
    for step in range(60):
        names = random.sample(range(60), random.choice([1, 1, 3, 20]))
        for name in names:
            sequence += 1
            text = twin.random_text(random) if random.random() < 0.7 else None
            metadata = {field: twin.random_text(random) for field in "abc" if random.random() < 0.5}
            state[name] = Change(
                sequence, origins.setdefault(name, sequence), text, metadata, VECTOR
            )
        index = index.apply([state[name] for name in names], scheme)
        if step % 20 == 0:
            IndexFolder(tmp_path).save(index)
            index = IndexFolder(tmp_path).load()

        live = {own.sequence: own for own in state.values() if own.text is not None}
        texts = {n: [own.text, *(own.metadata.get(f, "") for f in "ab")] for n, own in live.items()}
        query, k = twin.random_text(random), random.choice([1, 5, 100])
        best = KeywordResults(match(index, scheme, query, Leniency()).scores, index.live).best(k)
        hits = [*zip(index.sequences(best.rows), best.scores.tolist(), strict=True)]
        twin.assert_best(hits, twin.bm25f(texts, query, (1, 3, 0.5)), k)

        fresh = Index().apply([live[own] for own in sorted(live)], scheme)
        scores = [
            match(own, scheme, "vilin red ga", Leniency(prefix=True)).scores[own.live].tolist()
            for own in (index, fresh)
        ]
        assert scores[0] == scores[1]


def test_the_table_holds_each_pair_and_code_and_no_other(monkeypatch):
    monkeypatch.setattr(index_module, "_MAX_SEGMENT_BYTES", 5000)
    random, parts = randomness.Random(0), ["a", "b", "ab", "1", "12", "345", "longerword"]
    texts = [
        "".join(random.choice(parts) + random.choice([" ", " ", "/", ". "]) for _ in range(11))
        for _ in range(120)
    ]
    held = []
    for text in texts:
        phrases = [re.findall(r"\w+", phrase) for phrase in text.split(".")]
        runs = [own[i:j] for own in phrases for j in range(len(own) + 1) for i in range(j)]
        codes = {
            "".join(run)
            for run in runs
            if 1 < len(run) <= 8
            and (not re.search(r"\d \d", " ".join(run)) or sum(map(str.isdigit, "".join(run))) > 3)
        }
        held.append(
            {f"p{run[0]} {run[1]}" for run in runs if len(run) == 2}
            | {f"c{c}" for c in codes if len(c) <= 24 and re.search(r"\d{5}|\d\D|\D\d", c)}
        )
    probes = sorted({"c112", "c11a", "cab", "pa zebra"}.union(*held))
    found = Lookup(index_of(texts), [Clause((probe.encode(),)) for probe in probes]).documents()
    assert found == [sum(probe in own for own in held) for probe in probes]


def test_a_word_or_a_code_counts_the_same_whichever_comes_first():
    """With the word first, the code is left out wherever it would add nothing."""
    random, scheme = randomness.Random(0), Scheme("none", {"a": 2})

    def text():
        return ", ".join(random.choices(["ab 12", "a b12", "ab", "z", "z"], k=random.randint(0, 2)))

    probes = (b"sab\0", b"cab12")
    for _ in range(200):
        changes = [Change(n, n, text(), {"a": random.choice([text(), ""])}, VECTOR) for n in (1, 2)]
        index = Index().apply(changes, scheme)
        one, other = (Lookup(index, [Clause(own)]) for own in (probes, probes[::-1]))
        assert one.documents() == other.documents()
        assert one.scores(scheme.weights).tolist() == other.scores(scheme.weights).tolist()


@pytest.mark.parametrize("letters", ["abcde", "aбвгдz"])
def test_near_spellings_are_those_within_the_distance(letters):
    random = randomness.Random(0)
    words = ["".join(random.choices(letters, k=random.randint(1, 7))) for _ in range(1500)]
    (part,) = index_of([" ".join(words[100:])]).parts
    for typed in words[:100]:
        distances = {word: OSA.distance(typed, word) for word in words[100:]}
        for slips in (1, 2):
            expected = {word: distance for word, distance in distances.items() if distance <= slips}
            assert part.keywords.spellings.near(typed, slips) == expected


def test_the_best_keyword_hits_are_those_of_a_sort():
    random = np.random.default_rng(0)
    for size in (0, 1, 127, 129, 5000):
        scores = (random.integers(0, 60, size) * random.integers(0, 2, size)).astype(np.float32)
        allowed = random.random(size) < 0.7
        expected = [
            row for row in np.argsort(-scores, kind="stable") if scores[row] and allowed[row]
        ]
        results = KeywordResults(scores, allowed)
        assert results.total(None) == len(expected)
        for count in (1, 7, 40, 6000):
            assert results.best(count).rows.tolist() == expected[:count]


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_grades_are_lifted_as_one_group_after_another(kind):
    random = np.random.default_rng(0)
    for graded in [*range(13)] * 20:
        scores = (random.integers(-3, 9, 12) / 3).astype(kind)
        places, grades = random.permutation(12)[:graded], random.choice([0, 1, 255], graded)
        expected, below = scores.copy(), float(np.delete(scores, places).max(initial=-np.inf))
        for grade in sorted(set(grades)):
            group = places[grades == grade]
            if (gap := below - expected[group].min()) >= 0:
                expected[group] += gap + 0.05 * max(abs(below), 1)
            below = float(expected[group].max())
        lift(scores, places, grades.astype(np.uint16))
        assert scores.tolist() == expected.tolist()


def test_plans_may_be_scored_later_and_by_other_threads():
    random = randomness.Random(0)
    indexes = [index_of([twin.random_text(random) for _ in range(size)]) for size in (30, 400)]
    asked = [(own, PLAIN, twin.random_text(random), Leniency()) for own in indexes * 50]
    with ThreadPoolExecutor(4) as pool:
        plans = [plan(*own) for own in asked]
        scores = [*pool.map(lambda own: own.matches().scores.tolist(), plans)]
    assert scores == [match(*own).scores.tolist() for own in asked]


@pytest.mark.parametrize("mode", [Mode.HYBRID, Mode.SEMANTIC])
def test_approximate_hits_keep_their_order_however_many_are_asked_for(mode, monkeypatch):
    monkeypatch.setattr(ranking, "EXACT_UP_TO", 0)
    monkeypatch.setattr(finding, "ESTIMATED_HITS", 120)
    random, numbers = randomness.Random(0), np.random.default_rng(0)
    *vectors, query = quantize(numbers.standard_normal((1501, 32)))
    index = index_of([twin.random_text(random) for _ in vectors], PLAIN, np.array(vectors), 750)
    allowed, matches = numbers.random(1500) < 0.8, match(index, PLAIN, "red kite", Leniency())
    results = Finder(index, allowed).find(matches, query, mode)
    whole = results.best(1500)
    assert sorted(whole.rows) == np.flatnonzero(allowed).tolist()
    for count in (1, 10, 119, 121, 700):
        assert results.best(count).rows.tolist() == whole.rows[:count].tolist()
        least = float(whole.scores[count])
        assert whole.scores[: results.total(least)].min() == least
    exact = Finder(index, allowed, exact=True).find(matches, query, mode)
    assert len(np.intersect1d(exact.best(20).rows, whole.rows[:20])) >= 19


def test_odd_text_is_found_by_itself():
    random, scheme = randomness.Random(0), Scheme("en")
    bits = [*"aAIé1٣½²ǅß+#.,-'&$% \n東😀\u0301\u00ad\u0640\u200d™ｶﾞ", "IT ", "the ", "C#", "2.10"]
    texts = ["".join(random.choices(bits, k=random.randint(0, 9))) for _ in range(600)]
    index = index_of(texts, scheme, batch=600)
    for row, text in enumerate(texts):
        matches = match(index, scheme, text, Leniency(prefix=row % 2 == 0))
        assert (matches.scores[row] > 0) == bool(matches.clauses), text
