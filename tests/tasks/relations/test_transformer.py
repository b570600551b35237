import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.relations.extractor import Mention, nearby_pairs
from syntagma.tasks.relations.rows import RELATIONS, Directed, RelationRow
from syntagma.tasks.relations.transformer.algorithm import TRANSFORMER
from syntagma.tasks.relations.transformer.fact_examples import fact_examples, symmetric_types
from syntagma.tasks.relations.transformer.pair_scorer import PairScorer
from tests.neural.transformer.tiny import tiny_base, train_on_tiny
from tests.tasks.relations.fixtures import fact, fact_rows, pair_rows

torch = pytest.importorskip("torch")


@pytest.fixture(scope="module")
def tokenizer():
    return load_bundled("en-tokenizer")


def corpus(rows):
    return Corpus(RELATIONS, [RelationRow(**row) for row in rows])


def test_facts_are_learnt(tmp_path, tokenizer):
    rows = corpus(fact_rows())
    model, _ = train_on_tiny(TRANSFORMER, rows, tmp_path, needs={"tokenizer": tokenizer})
    assert TRANSFORMER.evaluator.run(model, rows).metrics["exact"]["f1"] == 1
    (text,) = model.segment(["Anna runs in Oslo."])
    assert model.choose(model.judge(text, Mention(3, 4), Mention(0, 1))) == ("RUNS_IN", False)


def test_pairs_are_learnt_whichever_span_is_given_first(tmp_path, tokenizer):
    rows = corpus(pair_rows())
    model, _ = train_on_tiny(TRANSFORMER, rows, tmp_path, needs={"tokenizer": tokenizer})
    assert TRANSFORMER.evaluator.run(model, rows).metrics["accuracy"] == 1
    (text,) = model.segment(["The cat sees the dog."])
    assert model.choose(model.judge(text, Mention(4, 5), Mention(1, 2))) == Directed("Sees", False)
    with pytest.raises(InvalidInputError, match="no `parser`"):
        list(model.extract(text, 0.5))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (fact_rows() + pair_rows(), "separate datasets"),
        ([{"text": "Anna runs.", "facts": []}], "no row has a relation"),
        (
            [
                {
                    "text": "Anna runs. Oslo is far.",
                    "facts": [fact("Anna runs. Oslo", "X", "Anna", "Oslo")],
                }
            ],
            "not in one sentence",
        ),
    ],
)
def test_rows_that_teach_nothing_are_refused(tmp_path, tokenizer, rows, cause):
    with pytest.raises(InvalidInputError, match=cause):
        train_on_tiny(TRANSFORMER, corpus(rows), tmp_path, needs={"tokenizer": tokenizer})


def test_a_type_learns_nothing_from_a_row_that_is_not_annotated_for_it(tokenizer):
    from syntagma.neural.transformer.network import Body
    from syntagma.tasks.relations.transformer.fact_objective import FactObjective

    rows = corpus([fact_rows()[0] | {"annotated_for": ["RUNS_IN"]}]).rows
    states = ["O", *(f"{prefix}-ENTITY" for prefix in "BIES")]
    examples, _ = fact_examples(rows, tokenizer)
    objective = FactObjective(Body(tiny_base(), 32, 2), examples, states, ["RUNS_IN", "SEES"], 0)
    objective.loss(np.array([0])).backward()
    judged, unjudged = objective.scorer.layers["output"].bias.grad
    assert judged != 0
    assert unjudged == 0


def test_a_type_is_symmetric_if_its_facts_are_listed_both_ways(tokenizer):
    text = "Anna and Boris."
    facts = [fact(text, name, "Anna", "Boris") for name in ("WED", "PAYS")]
    rows = corpus([{"text": text, "facts": [*facts, fact(text, "WED", "Boris", "Anna")]}]).rows
    assert symmetric_types(fact_examples(rows, tokenizer)[0]) == ["WED"]


def test_the_served_scorer_agrees_with_the_trained_one():
    from syntagma.tasks.relations.transformer.fact_objective import PairNetwork, Pairs

    torch.manual_seed(0)
    network = PairNetwork(16, 3).eval()
    for table in network.tables.values():
        torch.nn.init.normal_(table)
    states, lengths = 3 * torch.randn(2, 30, 16), (30, 9)
    spans = [np.array([[0, 2], [5, 6], [20, 24]]), np.array([[1, 2], [7, 9]])]
    sentences = [Pairs(own, np.array(nearby_pairs(len(own), 2))) for own in spans]
    expected = network(states, torch.arange(30) < torch.tensor(lengths)[:, None], sentences)
    scorer = PairScorer(Artifact({}, network.export()), 16, 3)
    found = [scorer.logits(states[n, : lengths[n]].numpy(), *sentences[n]) for n in (0, 1)]
    assert np.concatenate(found) == pytest.approx(expected.detach().numpy(), abs=0.03)
