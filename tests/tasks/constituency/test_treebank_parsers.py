"""The span chart, the treebank grammar, and bracket scores."""

from collections import Counter
from itertools import combinations, pairwise
from math import exp, log10

import numpy as np
import pytest

from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, DatasetKind, Tree
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.constituency.evaluation import bracket_counts
from syntagma.tasks.constituency.grammar.words import GrammarWords
from syntagma.tasks.constituency.pcfg.algorithm import PCFG, PcfgParams
from syntagma.tasks.constituency.pcfg.estimation import expected_counts
from syntagma.tasks.constituency.pcfg.tables import Tables
from syntagma.tasks.constituency.spans.chart import best_bracketings, fill_chart, span_marginals
from syntagma.tasks.constituency.trees import Constituent, bracketed, read_tree, to_steps
from tests.tasks.constituency.enumeration import all_trees

SPACES = {"tokenizer": GrammarWords(())}
BARE = {"ancestors": 0, "siblings": None, "tag_parents": False, "smoothing": 0}


def node(label, *children):
    return Tree(label, children)


CATS, FISH, PAWS = (node("NP", node("N", word)) for word in ("cats", "fish", "paws"))
WITH_PAWS = node("PP", node("P", "with"), PAWS)
EAT = node("V", "eat")
TREES = [
    node("S", CATS, node("VP", EAT, FISH, WITH_PAWS)),
    node("S", CATS, node("VP", EAT, node("NP", FISH, WITH_PAWS))),
    node("S", FISH, node("VP", node("VP", node("V", "fish")), WITH_PAWS)),
    node("S", node("VP", EAT, CATS)),
]


def trained(trees=TREES, datasets=(), **params):
    training = Training(Corpus(DatasetKind.TREES, trees), None, SPACES, dict(datasets))
    return PCFG.train(training, PcfgParams(**params))


def rules_of(tree):
    yield tree.label, tuple(getattr(child, "label", child) for child in tree.children)
    for child in tree.children:
        if isinstance(child, Tree):
            yield from rules_of(child)


@pytest.mark.parametrize("words", [1, 2, 4])
def test_the_span_chart_agrees_with_enumeration(words):
    scores = np.random.default_rng(words).normal(size=(words, words)).astype(np.float32)
    spans = [range(a, b) for a, b in combinations(range(words + 1), 2) if b - a < words]
    weights = {
        frozenset(chosen): exp(sum(float(scores[span[0], span[-1]]) for span in chosen))
        for size in range(len(spans) + 1)
        for chosen in combinations(spans, size)
        if not any(a.start < b.start < a.stop < b.stop for a in chosen for b in chosen)
    }
    total = sum(weights.values())

    found = [(exp(log), frozenset(phrases[1:])) for log, phrases in best_bracketings(scores)]
    assert {tree: p * total for p, tree in found} == pytest.approx(weights)
    assert all(first[0] >= second[0] for first, second in pairwise(found))
    marginals = span_marginals(scores, fill_chart(scores, False))
    for span in spans:
        due = sum(weight for tree, weight in weights.items() if span in tree) / total
        assert marginals[span[0], span[-1]] == pytest.approx(due)


@pytest.mark.parametrize("sentence", ["cats eat fish with paws with cats", "fish fish", "fish"])
def test_the_treebank_grammar_agrees_with_enumeration(sentence):
    counts = Counter(rule for tree in TREES for rule in rules_of(tree))
    totals = Counter(parent for parent, _ in counts.elements())
    totals.update({"N": 3, "P": 1, "V": 2})  # what the rarest words lend to unknown ones
    rules = [(parent, body, count / totals[parent]) for (parent, body), count in counts.items()]
    words = sentence.split()
    expected = sorted(all_trees(rules, "S", words), reverse=True)

    (parses,) = PCFG.load(trained(**BARE, word_classes=False).artifact, SPACES).parse_words(
        [words], 50
    )
    found = {bracketed(tree.steps, words): 10**tree.log10_prob for tree in parses.trees}
    assert found == pytest.approx({tree: p for p, tree in expected})
    assert list(found.values()) == pytest.approx([p for p, _ in expected])
    assert parses.log10_prob == pytest.approx(log10(sum(found.values())))


def test_annotation_leaves_no_trace_in_the_output():
    parser = PCFG.load(trained(ancestors=2).artifact, SPACES)
    (parses,) = parser.parse_words([["cats", "eat", "otters"]], 1)
    assert bracketed(parses.trees[0].steps, ["cats", "eat", "otters"]) == (
        "(S (NP (N cats)) (VP (V eat) (NP (N otters))))"
    )


def test_unary_cycles_sum_as_a_series():
    trees = [node("S", node("S", node("W", "a"))), node("S", node("W", "a"))]
    (parses,) = PCFG.load(trained(trees, **BARE).artifact, SPACES).parse_words([["a"]], 3)
    shares = [10 ** (tree.log10_prob - parses.log10_prob) for tree in parses.trees]
    assert shares == pytest.approx([2 / 3, 2 / 9, 2 / 27])


def test_a_sentence_without_a_parse_stands_flat():
    (parses,) = PCFG.load(trained(**BARE).artifact, SPACES).parse_words([["with", "with"]], 1)
    assert bracketed(parses.trees[0].steps, ["with", "with"]) == "(X (P with) (P with))"
    assert parses.warnings


def test_re_estimation_counts_each_word_once_and_never_lowers_the_likelihood():
    texts = ["cats eat fish with paws", "fish eat cats with paws with paws", "eat fish"]
    counts, _ = expected_counts(Tables(trained().artifact), map(str.split, texts))
    assert (counts["lexical"].sum(), counts["binary"].sum()) == pytest.approx((14, 14 - 3))

    text = {"unlabelled": Corpus(DatasetKind.TEXT, texts)}
    likelihoods = trained(datasets=text, iterations=6, treebank_weight=0).metrics[
        "log10_likelihoods"
    ]
    assert likelihoods == sorted(likelihoods)
    assert likelihoods[-1] > likelihoods[0] + 1


@pytest.mark.parametrize("name", ["binary", "unary", "lexical"])
def test_rules_that_point_outside_the_grammar_are_refused(name):
    artifact = trained().artifact
    with pytest.raises(InvalidArtifactError):
        Tables(Artifact(artifact._config, {**artifact._arrays, name: artifact._arrays[name] + 999}))


def test_a_treebank_tree_is_read_plain_and_written_back():
    empty = node("NP-SBJ-1", node("-NONE-", "*"))
    tree = node(
        "S", empty, node("VP-2", "go", node("-LRB-", "-LRB-"), node("NP=3", node("N", "a\\")))
    )
    words, tags, constituents = read_tree(tree)
    assert words == ["go", "(", "a\\"]
    assert (
        bracketed(to_steps(tags, constituents), words) == "(S (VP go (-LRB- -LRB-) (NP (N a\\ ))))"
    )


def test_bracket_scores_of_manning_and_schuetze():
    def brackets(text):
        return [Constituent(x, int(a), int(b)) for x, a, b in map(str.split, text.split(","))]

    gold = brackets("S 0 11,NP 0 2,VP 2 9,VP 3 9,NP 4 6,PP 6 9,NP 7 9,NP 9 10")
    predicted = brackets("S 0 11,NP 0 2,VP 2 10,VP 3 10,NP 4 6,PP 6 10,NP 7 10")
    assert bracket_counts(gold, predicted, ["X"] * 11) == (3, 7, 8)

    gold, predicted = brackets("ROOT 0 3,NP-SBJ 0 2,PRT 2 3"), brackets("NP 0 1,NP 0 1,ADVP 1 3")
    assert bracket_counts(gold, predicted, ["NN", ",", "RP"]) == (2, 3, 2)
