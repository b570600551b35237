"""Two biaffine parsers that choose one tree together. Unlike networks make different mistakes."""

from collections.abc import Sequence

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import batched
from syntagma.numeric.decoders import Decoder, decode
from syntagma.tasks.parsing.biaffine.model import BiaffineParser, Outputs
from syntagma.tasks.parsing.parser import DependencyParser, Parse

_COMPANION_WEIGHT = 0.7
_BATCH_WORDS = 2048  # both networks' outputs are held for so many


class JointParser(DependencyParser):
    """Adds their scores for arcs and relations. Tags and lemmas are the main parser's."""

    def __init__(self, main: BiaffineParser, companion: DependencyParser) -> None:
        self._main, self._companion = main, checked_companion(companion, main.relations)
        self._columns = [self._companion.relations.index(name) for name in main.relations]
        self.tokenizer = main.tokenizer
        self.seconds_per_word = main.seconds_per_word + companion.seconds_per_word

    def parse_words(self, sentences: Sequence[Sequence[str]], decoder: Decoder) -> list[Parse]:
        return [
            self._parse(words, own, other, decoder)
            for batch in batched(sentences, _BATCH_WORDS, len)
            for words, own, other in zip(
                batch, self._main.outputs(batch), self._companion.outputs(batch), strict=True
            )
        ]

    def _parse(self, words: Sequence[str], own: Outputs, other: Outputs, decoder: Decoder) -> Parse:
        heads = decode(own.arc_scores() + _COMPANION_WEIGHT * other.arc_scores(), decoder)
        scores = self._main.relation_scores(own, heads)
        scores += (
            _COMPANION_WEIGHT * self._companion.relation_scores(other, heads)[:, self._columns]
        )
        relations = [self._main.relations[best] for best in scores.argmax(axis=1)]
        return Parse(
            words, *self._main.lemmas_and_tags(words, own, relations), heads.tolist(), relations
        )


def checked_companion(companion: DependencyParser, relations: Sequence[str]) -> BiaffineParser:
    if not isinstance(companion, BiaffineParser):
        raise InvalidInputError("params.companion: name a `biaffine` parser, such as en-parser.")
    if unknown := set(relations) - set(companion.relations):
        raise InvalidInputError(
            f"params.companion: it lacks the treebank's relation {min(unknown)[:60]!r}. "
            "Name a parser that was trained on the same treebank, or leave it out."
        )
    return companion
