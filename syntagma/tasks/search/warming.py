"""Compiles the kernels of search, by indexing and searching a few documents."""

import numpy as np

from syntagma.numeric.fixed_point import quantize
from syntagma.tasks.search.facets import count_values
from syntagma.tasks.search.filters import Condition, Operator
from syntagma.tasks.search.finding import Finder
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.keywords import Scheme
from syntagma.tasks.search.matching import Leniency, match
from syntagma.tasks.search.ranking import Mode
from syntagma.tasks.search.segment import Change


def warm_up_search() -> None:
    scheme, vectors, index = Scheme("en"), quantize(np.ones((1, 4))), Index()
    for sequence in (1, 2):  # the second is merged with the first
        index = index.apply([Change(sequence, sequence, "keyboard K3", {"a": 1}, vectors)], scheme)
    allowed = index.passing([Condition("a", Operator.EQ, 1)])
    matches = match(index, scheme, "keybord K3", Leniency())
    Finder(index, allowed).find(matches, vectors[0], Mode.HYBRID).best(1)
    count_values(index, "a", allowed)
