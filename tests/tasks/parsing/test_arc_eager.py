from dataclasses import replace

import numpy as np
import pytest

from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, TreebankSentence, Word
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.parsing.arc_eager import transitions
from syntagma.tasks.parsing.arc_eager.algorithm import ARC_EAGER, ArcEagerParams
from syntagma.tasks.parsing.arc_eager.model import word_attributes
from syntagma.tasks.parsing.arc_eager.search import best_heads
from tests.tasks.parsing.trees import TINY, all_trees, is_projective, is_tree

UNANNOTATED = TreebankSentence("Hello", (Word("Hello"),))


def fewest_errors(state, gold):
    """Try every way on from a state, and check the oracle's costs along the way."""
    outcomes = {}
    for move in range(transitions.MOVES):
        if transitions.is_legal(state, move):
            following = state.copy()
            transitions.make_move(following, move)
            outcomes[move] = fewest_errors(following, gold)
    if not outcomes:
        return (state[transitions.HEAD, :-1] != gold).sum()
    best, costs = min(outcomes.values()), transitions.move_costs(state, gold)
    assert {move: costs[move] for move in outcomes} == {m: e - best for m, e in outcomes.items()}
    return best


def test_the_oracle_agrees_with_exhaustive_search():
    for heads in filter(is_projective, all_trees(4)):
        assert fewest_errors(transitions.initial_state(4), (np.array(heads) - 1) % 5) == 0


@pytest.mark.parametrize("beam", [1, 4])
def test_any_weights_give_a_projective_tree(beam):
    random = np.random.default_rng(0)
    for size in range(1, 30):
        weights = random.normal(size=(1, 500)).astype(np.float32)
        words = [str(number) for number in range(size)]
        heads = best_heads(weights, word_attributes(words, words), beam)
        assert is_tree(heads)
        assert is_projective(heads)


@pytest.mark.parametrize("beam", [1, 4])
def test_learns_three_sentences_and_says_what_it_left_out(beam):
    corpus = replace(TINY, rows=[*TINY.rows, UNANNOTATED])
    trained = ARC_EAGER.train(Training(corpus), ArcEagerParams(beam=beam))
    parser = ARC_EAGER.load(trained.artifact, {})
    metrics = ARC_EAGER.evaluator.run(parser, TINY).metrics
    assert metrics["las_with_subtypes"] == metrics["upos"] == metrics["lemma"] == 1
    assert "left out 1 of 4" in trained.warnings[0]
    assert [len(text.sentences) for text in parser.parse(["", "Goats rose"])] == [0, 1]
    assert parser.parse([" "])[0].sentences == []


def test_refuses_a_treebank_without_trees():
    with pytest.raises(InvalidInputError, match="HEAD"):
        ARC_EAGER.train(Training(Corpus(TINY.kind, [UNANNOTATED])), ArcEagerParams())


def test_refuses_a_table_that_is_too_short():
    artifact = ARC_EAGER.train(Training(TINY), ArcEagerParams(epochs=1)).artifact
    damaged = Artifact(artifact._config, {**artifact._arrays, "labels": np.zeros(2, np.float16)})
    with pytest.raises(InvalidArtifactError, match="too short"):
        ARC_EAGER.load(damaged, {})
