import random

import orjson
import pytest

from syntagma.core.corpus import (
    DatasetKind,
    Document,
    LabelledText,
    MultiwordToken,
    Pair,
    TaggedSentence,
    Tree,
    TreebankSentence,
    Word,
    row_from_json,
    row_text,
    row_to_json,
)
from syntagma.core.errors import SyntagmaError
from syntagma.formats.annotations.brackets import MAX_TREE_DEPTH

# Stored datasets hold exactly these lines, so a change that fails here breaks them.
STORED = [
    ("text", "a", '{"text":"a"}'),
    ("labelled", LabelledText("a", ("x",)), '{"text":"a","label":"x"}'),
    ("labelled", LabelledText("a", ()), '{"text":"a","labels":[]}'),
    ("labelled", LabelledText("a", ("x", "y")), '{"text":"a","labels":["x","y"]}'),
    ("tagged", TaggedSentence(("a",), ("O",)), '{"words":["a"],"tags":["O"]}'),
    ("pairs", Pair("a", "b", 0.5), '{"a":"a","b":"b","score":0.5}'),
    ("documents", Document("1", "a", {"id": 2}), '{"id":"1","text":"a","metadata":{"id":2}}'),
    ("trees", Tree("S", (Tree("N", ("(",)), "a b")), '{"tree":["S",["N","("],"a b"]}'),
    (
        "treebank",
        TreebankSentence(
            "du", (Word("de", head=0), Word("le", upos="DET")), (MultiwordToken(1, 2, "du"),), True
        ),
        '{"text":"du","words":{"form":["de","le"],"lemma":["_","_"],"upos":["_","DET"],'
        '"xpos":["_","_"],"feats":["_","_"],"head":[0,null],"deprel":["_","_"],"misc":["_","_"]},'
        '"multiword_tokens":[{"first":1,"last":2,"form":"du","misc":"_"}],'
        '"starts_paragraph":true,"starts_document":false}',
    ),
]
SAMPLES = [
    'Title\n\nid,text,label,a,b,score\n1,"x,\ny",pos,p,q,1.5\n2,z,neg,r,s,2\n',
    'text\tlabel\n"x\tpos\ny\tneg\n',
    '[{"id": 1, "text": "x", "labels": ["a"]},\n{"id": 2, "text": "y", "labels": []}]',
    '{"text": "x", "label": 1, "a": "p", "b": "q"}\n{"words": ["y"], "tags": ["O"]}\n',
    '{"data": [["text", "label"], ["x", null]]}',
    '[["text", "label"], ["x", null], ["y", {"a": 1}]]',
    "1-2\tab" + "\t_" * 8 + "\n1\ta\ta\tX\tX\t_\t0\troot\t_\t_\n2\tb\tb\tX\tX\t_\t1\tdep\t_\t_\n",
    "Rome B-LOC\nfell O\n\n# O\n",
    "(S (N it)\n (V ran))\n",
    "__label__a x\n__label__b y\n",
]


@pytest.mark.parametrize(("kind", "row", "line"), STORED)
def test_the_stored_form(kind, row, line):
    assert orjson.dumps(row_to_json(row)).decode() == line
    assert row_from_json(DatasetKind(kind), orjson.loads(line)) == row


def test_the_deepest_tree_can_be_stored_and_walked(read):
    (tree,) = read("(X " * MAX_TREE_DEPTH + "a" + ")" * MAX_TREE_DEPTH, "trees").rows
    stored = orjson.dumps(row_to_json(tree))
    assert row_from_json(DatasetKind.TREES, orjson.loads(stored)) == tree
    assert row_text(tree) == "a"


@pytest.mark.parametrize("kind", DatasetKind)
def test_a_mangled_file_is_refused_or_gives_rows_that_can_be_stored(read, kind):
    chance = random.Random(kind)
    outcomes = set()
    for _ in range(250):
        content = list(chance.choice(SAMPLES))
        for _ in range(chance.randrange(4)):
            start = chance.randrange(len(content) + 1)
            noise = chance.choices('\n\t ,;"[]{}()#:_01é', k=chance.randrange(3))
            content[start : start + chance.choice([0, 1, 3, 20])] = noise
        try:
            rows = read("".join(content), kind, chance.choice(["a", "a.csv", "a.json"])).rows
        except SyntagmaError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            stored = orjson.loads(orjson.dumps([row_to_json(row) for row in rows]))
            assert [row_from_json(kind, data) for data in stored] == rows
    assert outcomes == {"refused", "read"}
