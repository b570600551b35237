import math
import random

import pytest

from syntagma.core.algorithm import ignore_progress
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.words.model import Criteria, Measure, NoAnswerError, PartOfSpeech
from syntagma.tasks.words.taxonomy.lesk import Lesk
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.taxonomy.wordnet import import_wordnet
from tests.archives import tarred, zipped
from tests.tasks.words.wordnet import ANIMALS, database_files, wordnet_3_files

PATH = Criteria(Measure.PATH)


@pytest.fixture
def imported(tmp_path):
    def import_files(files):
        (tmp_path / "upload").write_bytes(zipped(files))
        return Taxonomy(import_wordnet(tmp_path / "upload", ignore_progress).artifact, {})

    return import_files


def chains(*lines):
    """Each word is a child of the next."""
    parents = {}
    for words in map(str.split, lines):
        parents |= {child: words[n + 1 : n + 2] for n, child in enumerate(words[:-1])}
        parents.setdefault(words[-1], [])
    return parents


def test_textbook_path_similarity(imported):
    """Jurafsky and Martin, Speech and Language Processing."""
    parents = chains(
        "nickel coin coinage currency medium standard",
        "dime coin",
        "money medium",
        "richter scale standard",
    )
    taxonomy = imported(database_files(parents))
    others = ["coin", "dime", "money", "richter"]
    found = [taxonomy.compare("nickel", other, PATH) for other in others]
    assert [own["score"] for own in found] == [1 / 2, 1 / 3, 1 / 6, 1 / 8]
    assert [own["hypernym"] for own in found] == ["coin", None, None, None]


@pytest.mark.parametrize(
    ("measure", "expected"),
    [(Measure.RESNIK, 9.1502), (Measure.LIN, 0.5867), (Measure.JIANG_CONRATH, 12.8894)],
)
def test_information_content_as_in_lin_1998(imported, measure, expected):
    parents = chains("hill elevation formation entity", "coast shore formation")
    shares = {"hill": 189, "elevation": 1130, "formation": 17600, "coast": 216, "shore": 836}
    counts = [f"{n}n {shares.get(name, 10**7)}\n" for n, name in enumerate(parents, 1)]
    taxonomy = imported({**database_files(parents), "dict/ic-lin.dat": "".join(counts)})
    found = taxonomy.compare("hill", "coast", Criteria(measure))
    assert found["score"] == pytest.approx(expected, abs=1e-4)
    assert found["subsumer"] == "formation.n.01"


def test_information_content_comes_from_sense_counts_plus_one(imported):
    taxonomy = imported(database_files(ANIMALS))
    content = dict(zip(taxonomy.names, taxonomy.information, strict=True))
    assert content["entity.n.01"] == 0
    assert content["animal.n.01"] == pytest.approx(-math.log2(7 / 16))
    assert content["bank.n.02"] == pytest.approx(-math.log2(2 / 16))


def test_senses_and_relations(imported):
    taxonomy = imported(database_files(ANIMALS))
    (goose,), (animal,) = taxonomy.senses("Geese"), taxonomy.senses("animals", PartOfSpeech.NOUN)
    river_bank, money_bank = taxonomy.senses("bank")

    assert taxonomy.parents(goose) == [animal]
    assert taxonomy.children(animal) == [*taxonomy.senses("dog"), goose]
    assert taxonomy.senses("bank.n.02") == [money_bank]
    assert taxonomy.lemmatize("Hot dogs", PartOfSpeech.NOUN) == ["hot_dog"]
    assert taxonomy.definition(river_bank) == "raised ground beside a river"
    assert taxonomy.examples(river_bank) == ["they fished from the bank"]
    with pytest.raises(NoAnswerError, match="no verb senses"):
        taxonomy.known("dog", PartOfSpeech.VERB)


@pytest.mark.parametrize("seed", range(5))
def test_neighbours_agree_with_comparing_every_pair(imported, seed):
    """With several parents, several roots and cycles."""
    chance, words = random.Random(seed), [f"w{n}" for n in range(25)]
    parents = {word: chance.sample(words, chance.choice([0, 1, 1, 2])) for word in words}
    taxonomy = imported(database_files(parents))
    for word in words[:5]:
        scores = {other: taxonomy.compare(word, other, PATH)["score"] for other in words}
        found = taxonomy.neighbors(word, 99, PATH)
        expected = {other: score for other, score in scores.items() if 0 < score < 1}
        assert {own["word"]: own["score"] for own in found} == expected
        assert [own["score"] for own in found] == sorted(expected.values(), reverse=True)


@pytest.mark.parametrize(
    ("context", "name", "overlap"),
    [
        (["lending", "Money", "today"], "bank.n.02", ["lending", "Money"]),
        (["shareholder"], "bank.n.02", ["shareholder"]),  # from its hypernym's gloss
        (["rivers"], "bank.n.01", ["rivers"]),
        (["today"], "bank.n.01", []),
    ],
)
def test_lesk(imported, context, name, overlap):
    taxonomy = imported(database_files(ANIMALS))
    sense, support = Lesk(taxonomy).choose(taxonomy.sense_counts("bank"), context)
    assert (taxonomy.names[sense], support) == (name, overlap)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_database_saved_on_windows_reads_the_same(imported, encoding):
    files = database_files(ANIMALS)
    saved = {name: text.replace("\n", "\r\n").encode(encoding) for name, text in files.items()}
    first, second = imported(files), imported(saved)
    assert (first.glosses, first.counts.tolist()) == (second.glosses, second.counts.tolist())


@pytest.mark.parametrize(
    ("files", "named"),
    [
        ({"notes.txt": ""}, "no data.noun"),
        ({"data.noun": ""}, "no senses"),
        ({"data.noun": "\n00000001 03 n 02 dog 0 000 | x"}, "line 2 of data.noun"),
        ({"data.noun": "00000001 03 n 01 dog 0 001 @ 00000009 v 0000 | x"}, "not in data.verb"),
        (database_files(ANIMALS) | {"dict/index.noun": "a n 1 0 1 0 77"}, "line 1 of index.noun"),
        (database_files(ANIMALS) | {"dict/ic-x.dat": "1n nan"}, "line 1 of ic-x.dat"),
        (database_files(chains(" ".join(f"w{n}" for n in range(600)))), "ancestors"),
    ],
)
def test_a_faulty_database_names_its_fault(imported, files, named):
    with pytest.raises(InvalidInputError, match=named):
        imported(files)


def test_what_other_packages_add_to_the_folder_is_ignored(imported, tmp_path):
    """Debian's wordnet-sense-index adds files, and the browser that comes with it adds folders."""
    files = database_files(ANIMALS)
    added = {
        "dict/index.sense": "dog%1:03:00:: 00000003 1 99\n",
        "dict/cntlist": "99 dog%1:03:00:: 1\n",
        "dict/bin/wnb": b"\xff\x00",
        "dict/wnres/data.noun": "not a database",
    }
    links = {"dict/pixmaps/wn.xbm": "../wnres/wn.xbm"}
    (tmp_path / "whole").write_bytes(tarred(files | added, links))
    whole = Taxonomy(import_wordnet(tmp_path / "whole", ignore_progress).artifact, {})
    plain = imported(files)
    assert (whole.glosses, whole.counts.tolist()) == (plain.glosses, plain.counts.tolist())


def test_wordnet_3(imported):
    taxonomy = imported(wordnet_3_files())
    (good,) = taxonomy.senses("good.a.01")

    assert len(set(taxonomy.names)) == 117_659
    assert taxonomy.compare("dog", "cat", PATH) == {
        "score": 0.2,
        "senses": ["dog.n.01", "cat.n.01"],
        "subsumer": "carnivore.n.01",
        "hypernym": None,
    }
    assert taxonomy.compare("Paris", "city", PATH)["hypernym"] == "city"
    assert taxonomy.lemmatize("ran", PartOfSpeech.VERB) == ["run"]
    assert [taxonomy.names[own] for own in taxonomy.relations(good)["antonym"]] == ["bad.a.01"]
    assert [*taxonomy.sense_counts("good", PartOfSpeech.ADJECTIVE).values()][:2] == [190, 22]
    with pytest.raises(NoAnswerError, match="no part of speech"):
        taxonomy.compare("giraffe", "quickly", PATH)
