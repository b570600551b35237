"""A disambiguator that reads no glosses serves the operation, as a taxonomy does through Lesk."""

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import ignore_progress
from syntagma.core.operation import Call
from syntagma.tasks.words.senses import DISAMBIGUATE, DisambiguateOptions
from syntagma.tasks.words.taxonomy.disambiguator import Choice, Disambiguator
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.taxonomy.wordnet import import_wordnet
from tests.tasks.words.wordnet import database


class MostFrequent(Disambiguator):
    def disambiguate(self, sentence):
        for first, last, counts in self.entries(sentence):
            yield Choice(first, last, max(counts, key=counts.get), [], "most_frequent")


def test_each_model_makes_its_own_choice_for_the_same_words(tmp_path):
    (tmp_path / "upload").write_bytes(database())
    taxonomy = Taxonomy(import_wordnet(tmp_path / "upload", ignore_progress).artifact, {})

    def choices(model):
        call = Call(model, DisambiguateOptions(), lambda name, task: load_bundled(name))
        (result,) = DISAMBIGUATE.answer(call, ["The bank lends money for a hot dog."])
        return [(word["text"], word["sense"], word["method"]) for word in result["words"]]

    compound = ("hot dog", "hot_dog.n.01", "most_frequent")
    assert choices(MostFrequent(taxonomy)) == [("bank", "bank.n.01", "most_frequent"), compound]
    assert choices(taxonomy) == [("bank", "bank.n.02", "lesk"), compound]
