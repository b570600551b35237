"""Slow, obvious facts about trees, and a treebank of three sentences."""

from itertools import product

from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence, Word


def ancestors(heads, word):
    """A word and those above it; the root, 0, is among them unless they form a cycle."""
    chain = [word]
    while word and heads[word - 1] not in chain:
        word = heads[word - 1]
        chain.append(word)
    return chain


def is_tree(heads):
    words = range(1, len(heads) + 1)
    return list(heads).count(0) == 1 and all(0 in ancestors(heads, word) for word in words)


def all_trees(size):
    return [list(heads) for heads in product(range(size + 1), repeat=size) if is_tree(heads)]


def is_projective(heads):
    arcs = [sorted(arc) for arc in enumerate(heads, 1)]
    return not any(a < c < b < d for a, b in arcs for c, d in arcs)


def sentence(annotated):
    """Read words written as form/lemma/UPOS/head/relation."""
    fields = [word.split("/") for word in annotated.split()]
    words = tuple(
        Word(form, lemma, upos, head=int(head), deprel=relation)
        for form, lemma, upos, head, relation in fields
    )
    return TreebankSentence(" ".join(word.form for word in words), words)


TINY = Corpus(
    DatasetKind.TREEBANK,
    [
        sentence("Goats/goat/NOUN/2/nsubj eat/eat/VERB/0/root leaves/leaf/NOUN/2/obj"),
        sentence("My/my/PRON/2/nmod:poss kites/kite/NOUN/3/nsubj rose/rise/VERB/0/root"),
        sentence("Shut/shut/VERB/0/root the/the/DET/3/det doors/door/NOUN/1/obj !/!/PUNCT/1/punct"),
    ],
)
