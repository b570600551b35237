"""This package's rows of the catalog."""

from functools import partial

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Task
from syntagma.core.corpus import ANY_TEXT
from syntagma.tasks.senses.baselines import FirstSense, GlossOverlap, train_baseline
from syntagma.tasks.senses.evaluation import DISAMBIGUATOR_EVALUATOR
from syntagma.tasks.senses.induction import InducedSenses, SenseInductionParams, train_induction
from syntagma.tasks.senses.model import KnowledgeParams, SupervisedParams
from syntagma.tasks.senses.naive_bayes import SenseBayes, SenseBayesParams, train_sense_bayes
from syntagma.tasks.senses.nearest_sense import (
    NearestSense,
    NearestSenseParams,
    train_nearest_sense,
)
from syntagma.tasks.senses.pagerank import SensePageRank, SensePageRankParams, train_pagerank
from syntagma.tasks.senses.rows import SENSE_ROWS
from syntagma.tasks.senses.yarowsky import Yarowsky, YarowskyParams, train_yarowsky

_disambiguator = partial(Algorithm, task=Task.DISAMBIGUATOR, evaluator=DISAMBIGUATOR_EVALUATOR)

NEAREST_SENSE: AnyAlgorithm = _disambiguator(
    name="nearest_sense",
    summary="The sense whose examples, or else whose gloss, a transformer reads most alike.",
    params=NearestSenseParams,
    train=train_nearest_sense,
    trains_on=(SENSE_ROWS,),
    dataset_optional=True,
    load=NearestSense,
)

SENSE_BAYES: AnyAlgorithm = _disambiguator(
    name="sense_bayes",
    summary="Naive Bayes over a word's collocations and the words near it.",
    params=SenseBayesParams,
    train=train_sense_bayes,
    trains_on=(SENSE_ROWS,),
    load=SenseBayes,
)

PAGERANK: AnyAlgorithm = _disambiguator(
    name="pagerank",
    summary="Personalised PageRank over a taxonomy's relations and glosses. It needs no examples.",
    params=SensePageRankParams,
    train=train_pagerank,
    load=SensePageRank,
)

LESK: AnyAlgorithm = _disambiguator(
    name="lesk",
    summary="The sense whose extended gloss shares most with the sentence. It needs no examples.",
    params=KnowledgeParams,
    train=train_baseline,
    load=GlossOverlap,
)

FIRST_SENSE: AnyAlgorithm = _disambiguator(
    name="first_sense",
    summary="The baseline: a word's commonest sense in the dataset, or else the taxonomy's first.",
    params=SupervisedParams,
    train=train_baseline,
    trains_on=(SENSE_ROWS,),
    dataset_optional=True,
    load=FirstSense,
)

YAROWSKY: AnyAlgorithm = _disambiguator(
    name="yarowsky",
    summary="A decision list, grown on plain text from a few seed words for each sense.",
    params=YarowskyParams,
    train=train_yarowsky,
    trains_on=ANY_TEXT,
    load=Yarowsky,
)

SENSE_INDUCTION: AnyAlgorithm = _disambiguator(
    name="sense_induction",
    summary="Finds the senses of some words in plain text, by clustering their occurrences.",
    params=SenseInductionParams,
    train=train_induction,
    trains_on=ANY_TEXT,
    load=InducedSenses,
)

ALGORITHMS = (NEAREST_SENSE, SENSE_BAYES, PAGERANK, LESK, FIRST_SENSE, YAROWSKY, SENSE_INDUCTION)
