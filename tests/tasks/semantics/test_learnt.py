from itertools import product

import numpy as np
import pytest

from syntagma.core.corpus import Corpus, DatasetKind, Document
from syntagma.tasks.semantics.learnt.algorithm import _table
from syntagma.tasks.semantics.learnt.anchors import Anchors, Names
from syntagma.tasks.semantics.learnt.pieces import NAME, Hole, cut, join
from syntagma.tasks.semantics.learnt.scoring import Factors, Inventory, StoredPiece
from syntagma.tasks.semantics.learnt.search import search
from syntagma.tasks.semantics.logic.terms import Constant
from syntagma.tasks.semantics.logic.writing import write_formula
from syntagma.tasks.semantics.parser import meanings_of_formula
from tests.tasks.semantics.models import SHOP, model_of, value

shop = model_of(SHOP)


@pytest.mark.parametrize(
    "text",
    [
        "price(Kettle)",
        "price(argmin(product, price))",
        "product(x) & maker(x,Acme) & price(x) < 30",
        r"count(\x.product(x) & -maker(x,Acme))",
        r"\m.exists x.(maker(x,m) & in_stock(x) & argmax(product, \y.price(y), x))",
        r"argmax(\m.exists x.maker(x,m), \m.count(\x.maker(x,m) & in_stock(x)))",
        "all x.(maker(x,Acme) -> in_stock(x) | price(x) > price(Kettle))",
        "product(x) & product(y) & price(x) > price(y)",
        "YNQ(maker(Kettle,Volt) & in_stock(Kettle))",
        r"\x.exists y.(product(x) & maker(x,y) & y != Acme)",
        "Kettle",
    ],
)
def test_a_formula_keeps_its_value_when_cut_and_joined(text):
    (formula,) = meanings_of_formula(text).formulas
    cuts = list(cut(formula, {"Kettle", "Acme", 30}))
    joined = join([(Constant(c.value) if c.piece == NAME else c.piece, len(c.holes)) for c in cuts])
    assert value(shop, write_formula(joined), formulas=True) == value(shop, text, formulas=True)


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_beam_finds_the_best_of_all_derivations(seed):
    inventory = Inventory(
        [
            StoredPiece(formula="plus($1,$2)", holes=[Hole.ARGUMENT] * 2, fills=[Hole.FORMULA]),
            StoredPiece(formula="Volt", holes=[], fills=[Hole.ARGUMENT]),
            StoredPiece(formula="Acme", holes=[], fills=[Hole.ARGUMENT]),
        ]
    )
    anchors = Anchors(("one", "more", "word"), Names(shop.knowledge))
    rng = np.random.default_rng(seed)
    scores = Factors(*(rng.normal(size=shape) for shape in [(4, 3), (4, 3), (3, 3), (3, 10)]))
    scores.slot_piece[~inventory.fits] = -np.inf

    totals = []
    for pieces, places in product(product([0], [1, 2], [1, 2]), product(range(4), repeat=3)):
        words = [place for place in places if place]
        if len(set(words)) == len(words):
            steps = enumerate(zip(pieces, places, [0, places[0], places[0]], strict=True))
            totals.append(
                sum(
                    scores.piece_anchor[place, piece]
                    + scores.slot_anchor[place, slot]
                    + scores.slot_piece[slot, piece]
                    + scores.slot_distance[slot, place - parent + 4 if place else 9]
                    for slot, (piece, place, parent) in steps
                )
            )
    found = search(inventory, scores, anchors, 1000).finished
    assert [each.score for each in found] == pytest.approx(sorted(totals, reverse=True))


def test_a_column_called_name_survives_beside_the_text_column():
    documents = Corpus(DatasetKind.DOCUMENTS, [Document("1", "K-20", {"name": "Kettle"})])
    model = model_of(tables={"product": _table(documents).model_dump()})
    assert value(model, "product(x) & name(x,Kettle)") == ["K-20"]
