"""Names each arc of a finished tree. In `heads`, words count from 1 and 0 is the root."""

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel
from syntagma.tasks.parsing.arc_eager.perceptron import (
    class_scores,
    compile_templates,
    feature_keys,
    update,
)

# The word, its head and grandparent, its neighbours, its first, second and last children, and the
# first child of its head.
_TEMPLATES = compile_templates(
    ["w", "h", "g", "before", "after", "c1", "c2", "last", "first"],
    ["side", "distance"],
    """
    side w.word+side w.tag+side w.suffix+w.tag+side h.word+side h.tag+side
    w.tag+h.tag+side w.word+h.tag+side w.tag+h.word+side w.word+h.word w.tag+h.tag+distance
    w.word+h.suffix+side w.tag+h.suffix+h.tag+side w.suffix+h.tag+side w.tag+h.tag+g.tag+side
    w.tag+before.tag+side w.tag+after.tag+side w.tag+before.word w.tag+after.word
    w.word+after.tag w.word+before.tag c1.word+side c1.word+w.tag+h.tag c1.tag+w.tag+h.tag+side
    c1.word+h.word c2.word+w.tag+side c1.tag+c2.tag+w.tag+h.tag last.word+w.tag last.tag+w.tag+side
    first.word+w.tag+side first.tag+w.tag+h.tag+side
    """,
)


@kernel
def label_arcs(
    weights: Floats, attributes: Ints, heads: Ints, classes: int, gold: Ints, step: int
) -> Ints:
    """The class of each arc between words. With `gold` classes, also learn from each mistake."""
    absent = len(heads)
    parents = np.full(absent + 1, absent)
    children = np.full((absent + 1, 3), absent)  # first, second, last
    for word in range(absent):
        if heads[word]:
            head = parents[word] = heads[word] - 1
            if children[head, 1] == absent:
                children[head, int(children[head, 0] != absent)] = word
            children[head, 2] = word

    labels = np.zeros(absent, np.int64)
    for word in range(absent):
        head = parents[word]
        if head == absent:
            continue
        around = (word, head, parents[head], word - 1 if word else absent, word + 1)
        below = (children[word, 0], children[word, 1], children[word, 2], children[head, 0])
        counts = np.array((int(head < word), min(max(head - word, -5), 5) + 5))
        places = weights.shape[1] - classes
        keys = feature_keys(attributes, np.array(around + below), counts, _TEMPLATES, places)
        labels[word] = class_scores(weights, keys, classes).argmax()
        if len(gold) and labels[word] != gold[word]:
            update(weights, keys, gold[word], 1.0, step)
            update(weights, keys, labels[word], -1.0, step)
    return labels
