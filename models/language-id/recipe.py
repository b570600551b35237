"""language-id: naive Bayes over published word frequencies, with no corpus of its own."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

from models.recipe import Recipe
from syntagma.core.algorithm import Trained, Training
from syntagma.tasks.language.naive_bayes import NAIVE_BAYES, NaiveBayesParams, fit

sources = import_module("models.language-id.sources")

# Where a few words fit several languages, the one that is more often written should win.
_PRIORS = {"en": 30, **dict.fromkeys(("de", "es", "fr", "it", "ja", "pt", "ru", "zh"), 4)}
_OTHER_PRIOR = 0.3


def _train(training: Training, params: NaiveBayesParams) -> Trained:
    frequent, others = sources.frequent_languages(), sources.other_languages()
    priors = dict.fromkeys(frequent, 1) | dict.fromkeys(others, _OTHER_PRIOR) | _PRIORS
    return fit(frequent | others, priors, params, training.progress)


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="The language of a text, from its words and their spelling.",
        license="CC BY-SA 4.0",
        algorithm=replace(NAIVE_BAYES, train=_train),
        params=NaiveBayesParams(),
    )
