import random
import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import evaluate, ok, problem, results, train, upload
from tests.tasks.parsing.trees import is_projective, is_tree

AWKWARD_TEXTS = [
    "I can't swim. Don’t ask!Really.",
    "",
    "\n  Rain\tfell\r\non\u00a0the\u2028roof.\x0b\x0c\x1c\x85\r\n\r\nWe\u3000left.  ",
    "# text = _ | 1-2 \\ = cafe\u0301 \u212b 🍵 👩\u200d🔬 \u200b \ufeff \u0301 \x00 \x07",
    " ",
    "a" + "\u0301\u0323" * 40,
    "the goat can't eat a leaf and " * 40,
]

TREEBANK = """# text = Il parle du lac
1\tIl\til\tPRON\t_\t_\t2\tnsubj\t_\t_
2\tparle\tparler\tVERB\t_\tMood=Ind\t0\troot\t_\t_
3-4\tdu\t_\t_\t_\t_\t_\t_\t_\t_
3\tde\tde\tADP\t_\t_\t5\tcase\t_\t_
4\tle\tle\tDET\t_\t_\t5\tdet\t_\t_
5\tlac\tlac\tNOUN\t_\t_\t2\tobl:arg\t_\t_

"""


def tokens(client, text, **options):
    (result,) = results(client, "parse", texts=[text], **options)
    return [token for sentence in result["sentences"] for token in sentence["tokens"]]


def conllu(client, **body):
    response = client.post("/v1/parse/conllu", json=body)
    assert response.is_success, response.text
    return response


def random_texts(count):
    words = "the a goat goats ate eats saw that which old in of and , ? Oslo 12 not to be it"
    rng = random.Random(0)
    return [" ".join(rng.choices(words.split(), k=rng.randint(1, 30))) for _ in range(count)]


def test_a_plain_sentence(client):
    found = tokens(client, "My sister bought two books.")
    assert [(each["head"], each["deprel"]) for each in found] == [
        *((2, "nmod:poss"), (3, "nsubj"), (0, "root"), (5, "nummod"), (3, "obj"), (3, "punct"))
    ]
    assert found[4] == {
        **{"id": 5, "text": "books", "start": 21, "end": 26, "lemma": "book", "upos": "NOUN"},
        **{"xpos": "NNS", "feats": "Number=Plur", "head": 3, "deprel": "obj"},
    }


@pytest.mark.parametrize(
    ("text", "unit", "word", "span"),
    [
        ("Tea 🍵 helps", "codepoint", "helps", (6, 11)),
        ("Tea 🍵 helps", "utf16", "helps", (7, 12)),
        ("Tea 🍵 helps", "utf8", "helps", (9, 14)),
        ("\n  Rain fell.\r\n\r\nWe left.", "codepoint", "We", (17, 19)),
        ("I can't swim", "codepoint", "n't", (4, 7)),
    ],
)
def test_offsets(client, text, unit, word, span):
    found = {each["text"]: each for each in tokens(client, text, offset_unit=unit)}
    assert (found[word]["start"], found[word]["end"]) == span


def test_typographic_and_plain_spellings_get_one_analysis(client):
    def analysis(text):
        return [(t["lemma"], t["xpos"], t["head"], t["deprel"]) for t in tokens(client, text)]

    assert analysis("“I didn’t like the cafe\u0301.”") == analysis('"I didn\'t like the café."')


def test_given_words_and_lines_are_kept(client):
    given, empty = results(client, "parse", sentences=[["New York", "can't", ".", "Go"], []])
    (sentence,) = given["sentences"]
    assert [token["text"] for token in sentence["tokens"]] == ["New York", "can't", ".", "Go"]
    assert empty == {"sentences": [], "warnings": []}
    found = tokens(client, "It rains. We\nstay in", sentence_per_line=True)
    assert [token["id"] for token in found] == [1, 2, 3, 4, 1, 2]


def test_a_result_depends_on_neither_its_batch_nor_other_requests(client):
    texts = random_texts(60)
    with ThreadPoolExecutor(4) as pool:
        alone = list(pool.map(lambda text: results(client, "parse", texts=[text])[0], texts))
    assert results(client, "parse", texts=texts) == alone


@pytest.mark.parametrize(("decoder", "always"), [("chu_liu_edmonds", False), ("eisner", True)])
def test_only_eisner_is_always_projective(client, decoder, always):
    found = results(client, "parse", texts=random_texts(100), decoder=decoder, structure=True)
    sentences = [sentence for result in found for sentence in result["sentences"]]
    for sentence in sentences:
        heads = [token["head"] for token in sentence["tokens"]]
        assert is_tree(heads)
        assert [token["deprel"] == "root" for token in sentence["tokens"]] == [not h for h in heads]
        assert sentence["structure"]["projective"] == is_projective(heads)
    assert all(sentence["structure"]["projective"] for sentence in sentences) == always


def test_noun_phrases(client):
    text = "Café owners like the old bridge."
    (result,) = results(client, "parse", texts=[text], noun_phrases=True, offset_unit="utf8")
    assert result["sentences"][0]["noun_phrases"] == [
        {"text": "Café owners", "start": 0, "end": 12, "head": 2},
        {"text": "the old bridge", "start": 18, "end": 32, "head": 6},
    ]


def test_text_without_punctuation_is_split_with_a_warning(client):
    (result,) = results(client, "parse", texts=["the goat ate a leaf and " * 500])
    trees = [[token["head"] for token in sentence["tokens"]] for sentence in result["sentences"]]
    assert sum(map(len, trees)) == 3000
    assert all(map(is_tree, trees))
    assert "split" in result["warnings"][0]


@pytest.mark.parametrize("word", ["★" * 20_000, "7." * 20_000, "z" * 80_000], ids=["★", "7.", "z"])
def test_very_long_words_are_kept_whole(client, word):
    (result,) = results(client, "parse", sentences=[["See", word]])
    assert result["sentences"][0]["tokens"][1]["text"] == word


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "texts"),
        ({"sentences": [["a", " "]]}, "sentences"),
        ({"texts": ["a"], "decoder": "greedy"}, "decoder"),
    ],
)
def test_bad_requests(client, body, field):
    assert field in problem(client.post("/v1/parse/conllu", json=body), 422)["detail"]


def test_conllu_layout(client):
    response = conllu(client, texts=["", "I can't\nswim."])
    model = ok(client.post("/v1/parse", json={"texts": []}))["model"]
    assert response.headers["syntagma-model"] == model
    lines = [line.split("\t") for line in response.text.splitlines()]
    assert [line[0] for line in lines[:4]] == [
        *(f"# model = {model}", "# newdoc id = 2", "# sent_id = 2-1", "# text = I can't swim.")
    ]
    assert [(line[0], line[1], line[9]) for line in lines[4:-1]] == [
        *(("1", "I", "_"), ("2-3", "can't", "_"), ("2", "ca", "_"), ("3", "n't", "_")),
        *(("4", "swim", "SpaceAfter=No"), ("5", ".", "_")),
    ]
    assert conllu(client, texts=[" "]).text == ""


def test_conllu_passes_the_official_validator(client, tmp_path):
    pytest.importorskip("udtools")
    rng = random.Random(0)
    shuffled = ["".join(rng.choices("".join(AWKWARD_TEXTS[:4]), k=30)) for _ in range(100)]
    texts = AWKWARD_TEXTS + shuffled
    written = conllu(client, texts=texts, noun_phrases=True, structure=True).text
    given = conllu(client, sentences=[*[[]] * len(texts), [" New\tYork\n", "_", "#", "e\u0301"]])
    path = tmp_path / "parsed.conllu"
    path.write_bytes(written.encode() + given.content)
    command = [sys.executable, "-m", "udtools.cli", "--lang", "en", "--level", "2", path]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "PASSED" in verdict.stderr, verdict.stderr
    assert "# warning = A sentence was longer" in written
    assert f"# text = {unicodedata.normalize('NFC', AWKWARD_TEXTS[5])}\n" in written


def test_a_parser_trained_on_another_language(client):
    dataset = upload(client, "treebank", TREEBANK * 3, "french.conllu")
    model = train(client, "french-parser", "dependency_parser", "arc_eager", dataset)
    found = tokens(client, "Il parle du lac", model=model)
    spans = [(token["text"], token["start"], token["end"]) for token in found[2:4]]
    assert spans == [("de", 9, 11), ("le", 9, 11)]
    assert TREEBANK in conllu(client, texts=["Il parle du lac"], model=model).text
    assert evaluate(client, model, dataset)["metrics"]["las"] == 1
