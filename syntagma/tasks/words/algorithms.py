"""This package's rows of the catalog."""

from collections.abc import Callable, Iterator

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Params, Task
from syntagma.core.corpus import ANY_TEXT
from syntagma.tasks.words.evaluation import WORD_PAIR_EVALUATOR, WORD_VECTOR_EVALUATOR
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.taxonomy.wordnet import import_wordnet
from syntagma.tasks.words.thesaurus.model import Thesaurus
from syntagma.tasks.words.thesaurus.training import (
    DependencyThesaurusParams,
    WindowThesaurusParams,
    train_dependency_thesaurus,
    train_window_thesaurus,
)
from syntagma.tasks.words.vectors import files
from syntagma.tasks.words.vectors.model import WordVectors
from syntagma.tasks.words.vectors.ppmi_svd import PpmiSvdParams, train_ppmi_svd
from syntagma.tasks.words.vectors.skip_gram import SkipGramParams, train_skip_gram
from syntagma.text.plain_models import reading_plainly

_VECTOR_FORMATS: dict[str, Callable[[WordVectors], Iterator[bytes]]] = {
    "word2vec": files.write_word2vec,
    "word2vec_binary": files.write_word2vec_binary,
    "glove": files.write_glove,
}

PPMI_SVD = reading_plainly(
    Algorithm(
        task=Task.WORD_VECTORS,
        name="ppmi_svd",
        summary="A truncated SVD of positive PMI. Quick, and the better choice for a small corpus.",
        params=PpmiSvdParams,
        train=train_ppmi_svd,
        trains_on=ANY_TEXT,
        load=WordVectors.load,
        evaluator=WORD_VECTOR_EVALUATOR,
        exporters=_VECTOR_FORMATS,
    )
)

SKIP_GRAM = reading_plainly(
    Algorithm(
        task=Task.WORD_VECTORS,
        name="skip_gram",
        summary="Skip-gram with negative sampling, as in word2vec.",
        params=SkipGramParams,
        train=train_skip_gram,
        trains_on=ANY_TEXT,
        load=WordVectors.load,
        evaluator=WORD_VECTOR_EVALUATOR,
        exporters=_VECTOR_FORMATS,
    )
)

IMPORTED_VECTORS = Algorithm(
    task=Task.WORD_VECTORS,
    name="imported",
    summary="Vectors from a word2vec text, word2vec binary or GloVe file.",
    params=Params,
    load=WordVectors.load,
    evaluator=WORD_VECTOR_EVALUATOR,
    importers=dict.fromkeys(_VECTOR_FORMATS, files.import_vectors),
    exporters=_VECTOR_FORMATS,
)

WINDOW_THESAURUS = reading_plainly(
    Algorithm(
        task=Task.THESAURUS,
        name="window",
        summary="Words are alike if the same words occur near them.",
        params=WindowThesaurusParams,
        train=train_window_thesaurus,
        trains_on=ANY_TEXT,
        load=Thesaurus,
        evaluator=WORD_PAIR_EVALUATOR,
    )
)

DEPENDENCY_THESAURUS = reading_plainly(
    Algorithm(
        task=Task.THESAURUS,
        name="dependency",
        summary="Lemmas are alike if they have the same grammatical relations to the same lemmas.",
        params=DependencyThesaurusParams,
        train=train_dependency_thesaurus,
        trains_on=ANY_TEXT,
        load=Thesaurus,
        evaluator=WORD_PAIR_EVALUATOR,
    )
)

WORDNET = reading_plainly(
    Algorithm(
        task=Task.TAXONOMY,
        name="wordnet",
        summary="Senses and their relations, from an archive of a WordNet database folder.",
        params=Params,
        load=Taxonomy,
        evaluator=WORD_PAIR_EVALUATOR,
        importers={"wordnet": import_wordnet},
    )
)

ALGORITHMS: tuple[AnyAlgorithm, ...] = (
    PPMI_SVD,
    SKIP_GRAM,
    IMPORTED_VECTORS,
    WINDOW_THESAURUS,
    DEPENDENCY_THESAURUS,
    WORDNET,
)
