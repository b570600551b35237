"""CoNLL-U, IOB columns, bracketed trees and fastText lines."""

import pytest

from syntagma.core.corpus import LabelledText, MultiwordToken, TaggedSentence, Tree, Word
from syntagma.formats.annotations.brackets import MAX_TREE_DEPTH

CONLLU = """\
# newdoc id = one
# text = Don't go.
1-2 Don't _ _ _ _ _ _ _ _
1 Do do AUX VB Mood=Imp 3 aux _ _
2 n't not PART RB _ 3 advmod _ _
3 go go VERB VB _ 0 root _ SpaceAfter=No
3.1 went go VERB VB _ _ _ 3:conj _
4 . . PUNCT . _ 3 punct _ _

1 # # SYM NN _ 0 root _ SpaceAfter=No
2 1 1 NUM CD _ 1 nummod _ _
"""
TABBED = "\n".join(x if x[:1] == "#" else x.replace(" ", "\t") for x in CONLLU.split("\n"))


def with_heads(*heads):
    return "".join(f"{n}\tw\tw\tX\tX\t_\t{head}\tdep\t_\t_\n" for n, head in enumerate(heads, 1))


@pytest.mark.parametrize("content", [TABBED, CONLLU, TABBED.replace("\n", " \r\n")])
def test_a_treebank(read, content):
    first, second = read(content, "treebank").rows
    assert (first.text, first.starts_document, first.starts_paragraph) == ("Don't go.", True, True)
    assert first.words[0] == Word("Do", "do", "AUX", "VB", "Mood=Imp", 3, "aux")
    assert [word.head for word in first.words] == [3, 3, 0, 3]
    assert first.multiword_tokens == (MultiwordToken(1, 2, "Don't"),)
    assert (second.text, second.starts_paragraph) == ("#1", False)


def test_a_treebank_as_other_kinds(read, refusal):
    assert read(TABBED, "tagged").rows[1] == TaggedSentence(("#", "1"), ("SYM", "NUM"))
    assert read(TABBED, "tagged", tag_column="xpos").rows[1].tags == ("NN", "CD")
    assert read(TABBED, "text").rows == ["Don't go.", "#1"]
    assert "Set `kind` to text or treebank or tagged" in refusal(TABBED, "labelled")


def test_a_text_that_is_not_the_words_gives_way_to_them(read):
    dataset = read(TABBED.replace("= Don't go.", "= Stay."), "treebank")
    assert dataset.rows[0].text == "Don't go."
    assert "`# text`" in dataset.warnings[0]


def test_heads_may_all_be_absent(read):
    assert read(with_heads("_", "_"), "treebank").rows[0].words[0].head is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_heads(0, 3), "line 2: the head is 3"),
        (with_heads(0, "_"), "line 2: the head is _"),
        (with_heads(0, -1), "line 2: the head '-1'"),
        (with_heads(0, 3, 2), "line 2: the heads form a cycle"),
        (with_heads(1), "line 1: the heads form a cycle"),
        (with_heads(0, 1, 0), "line 3: the sentence has a second root"),
        (with_heads(0) * 2, "line 2: the word's ID is '1'"),
        (with_heads(0) + "2\tw\tw\n", "line 2: CoNLL-U has 10 columns"),
        (with_heads(0) + "2-3" + "\t_" * 9, "line 2: the sentence ends before"),
    ],
)
def test_treebank_faults(refusal, content, message):
    assert message in refusal(content, "treebank")


@pytest.mark.parametrize(
    "content",
    [
        "# O\nRome B-LOC\n\n#win O\n",
        "\n# a comment\n#\tO\nRome\tB-LOC\t\n\t\n\n#win\tO",
        "-DOCSTART- -X- -X- O\n\n# SYM B-NP O\nRome NNP I-NP B-LOC\n\n#win NN B-NP O\n",
        "# text = # Rome\n1\t#\tO\t-\t-\n2\tRome\tB-LOC\t-\tx\n\n1\t#win\tO\t-\t-\n",
        "O #\nB-LOC Rome\n\nO #win\n",
        "Token\tTag\n#\tO\nRome\tB-LOC\n\n#win\tO\n",
        "Sentence #,Word,POS,Tag\nS1,#,SYM,O\n\n,Rome,NNP,B-LOC\nS2,#win,NN,O\n",
    ],
)
def test_iob_columns(read, content):
    assert read(content, "tagged").rows == [
        TaggedSentence(("#", "Rome"), ("O", "B-LOC")),
        TaggedSentence(("#win",), ("O",)),
    ]


def test_unclear_tag_columns_need_a_choice(read, refusal):
    content = "ran run VBD\nfar far RB\n"
    assert "`tag_column`" in refusal(content, "tagged")
    assert read(content, "tagged", tag_column="3").rows[0].tags == ("VBD", "RB")


@pytest.mark.parametrize("line", ["fell", "New York B-LOC", "\tO"])
def test_a_ragged_iob_line_is_refused(refusal, line):
    assert "line 3: " in refusal(f"In O\nRome B-LOC\n{line}\nit O\n", "tagged")


@pytest.mark.parametrize(
    "content",
    [
        "(ROOT (S (N it) (V ran)))\n(ROOT (N -LRB-))\n",
        "# a comment\n( (S\n   (N it)\n\n   (V ran) ))\n((N -LRB-))",
        "(ROOT(S(N it)(V ran)))(ROOT(N -LRB-))",
    ],
)
def test_trees(read, content):
    assert read(content, "trees").rows == [
        Tree("ROOT", (Tree("S", (Tree("N", ("it",)), Tree("V", ("ran",)))),)),
        Tree("ROOT", (Tree("N", ("-LRB-",)),)),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("(S (N a))\n(S (N b)\n(S (N c))", "line 2: the tree that starts here is never closed"),
        ("(ROOT (N a)\n(ROOT (N b)))", "line 1: the tree that starts here is never closed"),
        ("(S (N a)))", "line 1: a ')' closes no bracket"),
        ("(S (N a))\nhello", "line 2: 'hello' stands outside"),
        ("(S (N a)\n (V))", "line 2: the bracket '(V)' holds no word"),
        ("(X " * 100_000, f"more than {MAX_TREE_DEPTH} brackets deep"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_tree_faults(refusal, content, message):
    assert message in refusal(content, "trees")


def test_fasttext(read, refusal):
    content = "__label__a __label__b one, two\n\nthree __label__a\n__label__b\tfour\n"
    assert read(content, name="a.csv").rows == [
        LabelledText("one, two", ("a", "b")),
        LabelledText("three", ("a",)),
        LabelledText("four", ("b",)),
    ]
    assert "line 5: the label is missing" in refusal(content + "five\n")
