"""en-tokenizer: the `ud` tokenizer on two English treebanks, with edited prose beside them."""

from pathlib import Path

from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tokenization.trainable_tokenizer import UD_TOKENIZER, UdParams


def recipe(data: Path) -> Recipe:
    def treebank(name: str, split: str) -> Corpus[TreebankSentence]:
        return read_corpus(data / "treebanks" / name / f"{split}.conllu.gz", DatasetKind.TREEBANK)

    sentences = [*treebank("en_ewt", "train").rows, *treebank("en_gum", "train").rows]
    return Recipe(
        description="English words and sentences, as Universal Dependencies splits them.",
        license="CC BY-SA 4.0; its prose source states no terms",
        algorithm=UD_TOKENIZER,
        params=UdParams(language="en", prose="oanc", epochs=20),
        train=Corpus(DatasetKind.TREEBANK, sentences),
        dev=treebank("en_ewt", "dev"),
        datasets={"prose": read_corpus(data / "text/oanc/train.txt.gz", DatasetKind.TEXT)},
    )
