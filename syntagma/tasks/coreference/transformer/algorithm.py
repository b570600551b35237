"""Word-level coreference (Dobrovolskii 2021) on a pretrained transformer."""

from typing import Annotated

from pydantic import BaseModel, Field

from syntagma.core.algorithm import (
    Algorithm,
    DatasetRef,
    Dependencies,
    ModelRef,
    Task,
    Trained,
    Training,
)
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.params import TransformerParams
from syntagma.neural.transformer.runner import load_runner
from syntagma.tasks.coreference.annotations import AnnotatedText, Coverage, annotate
from syntagma.tasks.coreference.evaluation import COREFERENCE_EVALUATOR
from syntagma.tasks.coreference.resolver import Cluster, Resolver, Sentences
from syntagma.tasks.coreference.rows import COREFERENCE, PRONOUNS
from syntagma.tasks.coreference.transformer.clustering import cluster
from syntagma.tasks.coreference.transformer.scorer import LinkScorer
from syntagma.tasks.coreference.transformer.wording import Wording

_PASSAGE_WORDS = 1400  # a longer text is learnt in parts, since a step holds all its pairs
_REPORT_EVERY = 50  # rows


class CoreferenceTransformerParams(TransformerParams):
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="The model that splits raw text into sentences and words."
    )
    parser: Annotated[str | None, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser",
        description="Finds the head word of each mention that gives no `head`, in training only. "
        "With null, that is the mention's last word.",
    )
    pronouns: Annotated[str | None, DatasetRef((PRONOUNS,))] = Field(
        None, description="A further dataset to learn from, of the kind `pronouns`."
    )
    dropout: float = Field(0.2, ge=0, le=0.8, description="The share of units dropped.")
    link_bias: float = Field(
        0,
        ge=-10,
        le=10,
        description="Added to the score of each link, to trade precision for recall.",
    )


class _Config(BaseModel):
    link_bias: float = Field(ge=-10, le=10)


class TransformerResolver(Resolver):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.tokenizer, self._base = dependencies["tokenizer"], dependencies["base"]
        self._link_bias = artifact.config(_Config).link_bias
        self._runner = load_runner(artifact, dependencies, for_words=True)
        self._scorer = LinkScorer(artifact, self._runner.width)
        self.seconds_per_word = self._runner.seconds_per_word

    def resolve(self, sentences: Sentences) -> list[Cluster]:
        if not any(sentences):
            return []
        wording = Wording(sentences, self._base)
        scored = self._scorer.score(wording, self._runner.first_pieces(wording.pieces))
        return cluster(*scored, self._link_bias) if scored else []


def _train(training: Training, params: CoreferenceTransformerParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.coreference.transformer.objective import CoreferenceObjective

    texts = _training_texts(training)
    body = adaptable_body(training, params)
    objective = CoreferenceObjective(body, texts, params.dropout)
    facts = fit(body, [objective], params, training)

    artifact = Artifact(_Config(link_bias=params.link_bias), objective.network.export())
    counts = {
        "passages": len(texts),
        "mentions": sum(len(own) for text in texts for own in text.clusters),
    }
    return Trained(artifact.with_part(ADAPTER, body.adapter()), counts | facts)


def _training_texts(training: Training) -> list[AnnotatedText]:
    tokenizer, parser = training.dependencies["tokenizer"], training.dependencies.get("parser")
    rows = [row for own in (training.train, *training.datasets.values()) for row in own.rows]
    texts: list[AnnotatedText] = []
    for number, row in enumerate(rows):
        if number % _REPORT_EVERY == 0:
            training.progress(0, f"finding the mentions of row {number + 1:,} of {len(rows):,}")
        passages = list(annotate(row, tokenizer, parser).passages(_PASSAGE_WORDS))
        if len(passages) > 1 and passages[0].coverage is Coverage.ONE_PRONOUN:
            raise InvalidInputError(
                f"pronouns: row {number - len(training.train.rows) + 1:,} has more than "
                f"{_PASSAGE_WORDS:,} words. Keep only the passage around its pronoun."
            )
        texts += passages
    complete = [text for text in texts if text.coverage is Coverage.ALL]
    if not any(len(own) > 1 for text in complete for own in text.clusters):
        raise InvalidInputError(
            "dataset: there is nothing to learn from. At least one row that is not `partial` "
            "needs a cluster of two mentions or more."
        )
    return [
        text
        for text in texts
        if text.clusters or (text.coverage is Coverage.ALL and text.sentences)
    ]


TRANSFORMER = Algorithm(
    task=Task.COREFERENCE,
    name="transformer",
    summary="Fine-tunes a pretrained transformer to find mentions and link those of one entity.",
    params=CoreferenceTransformerParams,
    train=_train,
    trains_on=(COREFERENCE,),
    needs_torch=True,
    load=TransformerResolver,
    evaluator=COREFERENCE_EVALUATOR,
)
