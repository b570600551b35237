"""The three rule methods as models. Each stands on the parsers that it names."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Annotated, Any

from pydantic import BaseModel, Field

from syntagma.core.algorithm import (
    Algorithm,
    AnyAlgorithm,
    Dependencies,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
)
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checked
from syntagma.tasks.constituency.parser import ConstituencyParser
from syntagma.tasks.constituency.trees import Constituent, tags_and_constituents
from syntagma.tasks.coreference.evaluation import COREFERENCE_EVALUATOR
from syntagma.tasks.coreference.quotations import number_quotations
from syntagma.tasks.coreference.resolver import Cluster, Resolver, Sentences, of_bounded_length
from syntagma.tasks.coreference.rules.centering import Centering
from syntagma.tasks.coreference.rules.discourse import Discourse
from syntagma.tasks.coreference.rules.hobbs import TreeSearch, build_tree
from syntagma.tasks.coreference.rules.lappin_leass import Salience
from syntagma.tasks.coreference.rules.phrases import SentencePhrases
from syntagma.tasks.coreference.rules.repeats import link_repeats
from syntagma.tasks.parsing.parser import DependencyParser
from syntagma.tasks.tagging.spans import read_spans
from syntagma.tasks.tagging.tagger import Tagger


class PronounRuleParams(Params):
    parser: Annotated[str, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser", description="Finds noun phrases and their roles, in Universal Dependencies."
    )
    entities: Annotated[str | None, ModelRef(Task.TAGGER)] = Field(
        "en-entities",
        description="Tells people (PER) from organisations (ORG) and other names. With null, an "
        "unfamiliar name agrees with any pronoun.",
    )
    link_repeats: bool = Field(
        True,
        description="Also link repeated names and descriptions, and the forms of `I`, `we` and "
        "`you`. With false, only third-person pronouns are resolved, as in the original method.",
    )


class HobbsParams(PronounRuleParams):
    constituency: Annotated[str, ModelRef(Task.CONSTITUENCY_PARSER)] = Field(
        "en-constituency", description="Gives the trees to search, with Penn Treebank labels."
    )


class _Config(BaseModel):
    link_repeats: bool


class RuleResolver(Resolver):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._links_repeats = artifact.config(_Config).link_repeats
        self._parser: DependencyParser = dependencies["parser"]
        self._entities: Tagger | None = dependencies.get("entities")
        self._models = list(dependencies.values())
        self.tokenizer = self._parser.tokenizer

    def cost(self, inputs: Sequence[Any]) -> float:
        return float(sum(model.cost(inputs) for model in self._models))

    def resolve(self, sentences: Sentences) -> list[Cluster]:
        sentences = of_bounded_length(sentences)
        if not sentences:
            return []
        discourse = self.discourse(sentences)
        read = self._reader(discourse, sentences)
        for sentence in checked(range(len(sentences))):
            read(sentence)
        return discourse.clusters()

    def discourse(self, sentences: Sentences) -> Discourse:
        """The noun phrases, before any third-person pronoun is resolved."""
        parsed = zip(self._parser.analyse(sentences), self._labels(sentences), strict=True)
        firsts = _firsts(sentences)
        discourse = Discourse(
            [
                list(SentencePhrases(parse, labels, number, firsts[number]))
                for number, (parse, labels) in checked(enumerate(parsed))
            ]
        )
        if self._links_repeats:
            link_repeats(discourse, number_quotations(sentences).tolist())
        return discourse

    @abstractmethod
    def _reader(self, discourse: Discourse, sentences: Sentences) -> Callable[[int], None]:
        """A function that resolves the pronouns of each sentence in turn."""

    def _labels(self, sentences: Sentences) -> Sequence[Sequence[str | None]]:
        if self._entities is None:
            return [[None] * len(words) for words in sentences]
        labels = [[""] * len(words) for words in sentences]
        for own, tags in zip(labels, self._entities.tag_text(sentences), strict=True):
            for first, end, label in read_spans(tags):
                own[first:end] = [label] * (end - first)
        return labels


class LappinLeassResolver(RuleResolver):
    def _reader(self, discourse: Discourse, sentences: Sentences) -> Callable[[int], None]:
        return Salience(discourse).read


class CenteringResolver(RuleResolver):
    def _reader(self, discourse: Discourse, sentences: Sentences) -> Callable[[int], None]:
        return Centering(discourse).read


class HobbsResolver(RuleResolver):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        self._constituency: ConstituencyParser = dependencies["constituency"]

    def _reader(self, discourse: Discourse, sentences: Sentences) -> Callable[[int], None]:
        parts = zip(checked(sentences), _firsts(sentences), discourse.sentences, strict=False)
        trees = [
            build_tree(self._constituents(words), range(first, first + len(words)), phrases)
            for words, first, phrases in parts
        ]
        return TreeSearch(discourse, trees, [word for words in sentences for word in words]).read

    def _constituents(self, words: Sequence[str]) -> list[Constituent]:
        """Empty for a sentence that is too long for the parser, or outside its grammar."""
        if len(words) > (self._constituency.max_words or len(words)):
            return []
        [parses] = self._constituency.parse_words([words], 1)
        return tags_and_constituents(parses.trees[0].steps)[1] if parses.trees else []


def _firsts(sentences: Sentences) -> list[int]:
    return list(accumulate(map(len, sentences), initial=0))


def _make(training: Training, params: PronounRuleParams) -> Trained:
    entities: Tagger | None = training.dependencies.get("entities")
    if entities and entities.tagset.scheme is None:
        raise InvalidInputError(
            "entities: this tagger marks no spans. Name one with tags such as B-PER, or give null."
        )
    return Trained(Artifact(_Config(link_repeats=params.link_repeats), {}))


def _rule_method(
    name: str, summary: str, params: type[PronounRuleParams], model: type[RuleResolver]
) -> AnyAlgorithm:
    return Algorithm(
        task=Task.COREFERENCE,
        name=name,
        summary=f"{summary} It needs no dataset.",
        params=params,
        train=_make,
        load=model,
        evaluator=COREFERENCE_EVALUATOR,
    )


LAPPIN_LEASS = _rule_method(
    "lappin_leass",
    "Gives each English pronoun the most salient entity, by recency and grammatical role.",
    PronounRuleParams,
    LappinLeassResolver,
)
HOBBS = _rule_method(
    "hobbs",
    "Searches parse trees outwards from each English pronoun, for a noun phrase that agrees.",
    HobbsParams,
    HobbsResolver,
)
CENTERING = _rule_method(
    "centering",
    "Resolves English pronouns so that each sentence keeps to the topic of the one before.",
    PronounRuleParams,
    CenteringResolver,
)
