"""Personalised PageRank over a taxonomy's relations and glosses (Agirre et al. 2014)."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, Trained, Training
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked
from syntagma.numeric.matrices import Matrix, cell_rows, count_cells, presence, with_values
from syntagma.tasks.senses.examples import Examples
from syntagma.tasks.senses.features import content_stem
from syntagma.tasks.senses.model import KnowledgeParams, SenseModel, choice_of
from syntagma.tasks.senses.targets import Context, Target
from syntagma.tasks.words.taxonomy.disambiguator import Choice
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.text.splitting import JOINED_WORDS

DAMPING = 0.85
STEPS = 20  # always as many, so that no result depends on its batch

_SECONDS_AN_EDGE = 1e-10  # for each word


class SensePageRankParams(KnowledgeParams):
    gloss_links: bool = Field(
        True, description="Also link each sense to the unambiguous words of its definition."
    )
    use_counts: bool = Field(
        True,
        description="A word passes more weight to its commoner senses, and not the same to all.",
    )


def train_pagerank(training: Training, params: SensePageRankParams) -> Trained:
    taxonomy: Taxonomy = training.dependencies["taxonomy"]
    training.progress(0, "linking senses")
    sources, targets = taxonomy.links()
    if params.gloss_links:
        links = np.array(list(_gloss_links(taxonomy)), np.int64).reshape(-1, 2)
        sources, targets = np.append(sources, links[:, 0]), np.append(targets, links[:, 1])
    ends = np.sort([sources, targets], axis=0)[:, sources != targets]
    edges = count_cells(ends[0], ends[1], (len(taxonomy), len(taxonomy)))
    arrays = {
        "edges": np.array([cell_rows(edges), edges.indices], np.int32),
        "use_counts": np.array([params.use_counts]),
    }
    return Examples.of([], taxonomy).trained(arrays, edges=edges.nnz)


def _gloss_links(taxonomy: Taxonomy) -> Iterator[tuple[int, int]]:
    senses_of = cache(lambda word: taxonomy.senses(word) if content_stem(word) else [])
    for sense in checked(range(len(taxonomy))):
        for word in JOINED_WORDS.findall(taxonomy.definition(sense)):
            if len(own := senses_of(word)) == 1:
                yield sense, own[0]


def random_walk(edges: Ints, size: int) -> Matrix:
    """[to, from]: the chance of each step along these undirected edges [2, edges]."""
    links = presence(count_cells(edges.ravel(), edges[::-1].ravel(), (size, size)))
    return with_values(links, 1 / np.diff(links.indptr)[links.indices])


def personalised_pagerank(walk: Matrix, restarts: Floats) -> Floats:
    """[senses, walks]: where walkers are found who keep returning to each column's senses."""
    ranks, returning = restarts, (1 - DAMPING) / DAMPING * restarts
    for _ in checked(range(STEPS)):
        ranks = walk @ ranks
        ranks += returning
        ranks *= DAMPING
    return ranks


class SensePageRank(SenseModel):
    """Nothing points to a word's node, so its share of the restart goes straight to its senses."""

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        if self.inventory.own.senses:
            raise InvalidArtifactError("The graph has no nodes for senses outside its taxonomy.")
        size = len(self.inventory)
        edges = artifact.array("edges", np.int32, (2, None), within=range(size))
        self._walk = random_walk(edges, size)
        self._use_counts = bool(artifact.array("use_counts", np.bool_, (1,))[0])
        self.seconds_per_word += _SECONDS_AN_EDGE * self._walk.nnz

    def choose(self, contexts: Sequence[Context]) -> Iterator[list[Choice]]:
        if not contexts:
            return
        restarts = np.zeros((len(self.inventory), len(contexts)), np.float32)
        for column, context in enumerate(contexts):
            nodes = self._word_nodes(context)
            for counts in nodes:
                weights = np.array([*counts.values()]) * self._use_counts + 1.0
                restarts[list(counts), column] += weights / weights.sum() / len(nodes)
        ranks = personalised_pagerank(self._walk, restarts)
        for column, context in enumerate(contexts):
            yield [_highest(target, ranks[:, column]) for target in context.targets]

    def _word_nodes(self, context: Context) -> list[dict[int, int]]:
        """The senses of each target, and of each other content word, with their counts."""
        words, targets = context
        nodes = [
            {own.sense: round(own.uses * own.weight) for own in target.candidates}
            for target in targets
        ]
        covered = {at for target in targets for at in range(target.first, target.last + 1)}
        others = (word for at, word in enumerate(words) if at not in covered and content_stem(word))
        return nodes + list(filter(None, map(self.inventory.listed.sense_counts, others)))


def _highest(target: Target, ranks: Floats) -> Choice:
    own = ranks[[candidate.sense for candidate in target.candidates]]
    return choice_of(target, int(own.argmax()), "graph", score=float(own.max() / own.sum()))
