"""The classes among which the network chooses."""

from collections import Counter
from collections.abc import Sequence
from typing import Self

from pydantic import BaseModel, Field

from syntagma.core.corpus import Word
from syntagma.tasks.parsing.lemma_rules import LemmaRule
from syntagma.tasks.parsing.parser import Tag

_MOST_LEMMA_RULES = 500
_FEWEST_FORMS = 3  # a rule that fits fewer words is an irregularity, which the lexicon holds


class Inventory(BaseModel):
    tags: list[Tag] = Field(min_length=1)
    lemma_rules: list[LemmaRule] = Field(min_length=1)
    relations: list[str] = Field(min_length=1)
    root_relations: list[str]  # seen on an arc from the root
    inner_relations: list[str]  # seen on an arc between words

    @classmethod
    def of(cls, words: Sequence[Word]) -> Self:
        pairs = sorted({(word.form, word.lemma) for word in words if word.lemma != "_"})
        rules = Counter(LemmaRule.between(*pair) for pair in pairs).most_common(_MOST_LEMMA_RULES)
        regular = {rule for rule, forms in rules if forms >= _FEWEST_FORMS}
        return cls(
            tags=sorted({Tag(word.upos, word.xpos, word.feats) for word in words}),
            lemma_rules=sorted(regular | {LemmaRule("keep", "", "")}),
            relations=sorted({word.deprel for word in words}),
            root_relations=sorted({word.deprel for word in words if not word.head}),
            inner_relations=sorted({word.deprel for word in words if word.head}),
        )
