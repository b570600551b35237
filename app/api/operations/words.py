"""The operations under /v1/words."""

from collections.abc import Sequence

from fastapi import Response

from app.api.http.schemas import Items, Request, example
from app.api.operations.batch import Batch, BatchReply, PairBatch, TextBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.tasks.words import operations as words
from syntagma.tasks.words import senses

router = operations_router()


class NeighborsRequest(TextBatch, words.NeighborsOptions):
    model_config = example(texts=["river", "happy"], k=5)


class NeighborsReply(BatchReply):
    results: list[words.NeighborsResult]


class WordSimilarityRequest(PairBatch, words.WordSimilarityOptions):
    model_config = example(pairs=[{"a": "car", "b": "vehicle"}])


class WordSimilarityReply(BatchReply):
    results: list[words.WordSimilarityResult]


class Analogy(Request):
    """`a` is to `b` as `c` is to the answer."""

    a: str
    b: str
    c: str


class AnalogyRequest(Batch, words.AnalogyOptions):
    model_config = example(analogies=[{"a": "boy", "b": "brother", "c": "girl"}])

    analogies: Items[Analogy]

    def inputs(self) -> Sequence[tuple[str, str, str]]:
        return [(analogy.a, analogy.b, analogy.c) for analogy in self.analogies]

    def input_field(self) -> str:
        return "analogies"


class AnalogyReply(BatchReply):
    results: list[words.AnalogyResult]


class SensesRequest(TextBatch, senses.SensesOptions):
    model_config = example(model="wordnet", texts=["bank"], pos="noun")


class SensesReply(BatchReply):
    results: list[senses.SensesResult]


class DisambiguateRequest(TextBatch, senses.DisambiguateOptions):
    model_config = example(model="wordnet", texts=["The bank lends money for mortgages."])


class DisambiguateReply(BatchReply):
    results: list[senses.DisambiguateResult]


@router.post("/words/neighbors", response_model=NeighborsReply, description=words.NEIGHBORS.summary)
async def word_neighbors(request: NeighborsRequest, runner: Runner) -> Response:
    return await runner.reply(words.NEIGHBORS, request)


@router.post(
    "/words/similarity",
    response_model=WordSimilarityReply,
    description=words.WORD_SIMILARITY.summary,
)
async def word_similarity(request: WordSimilarityRequest, runner: Runner) -> Response:
    return await runner.reply(words.WORD_SIMILARITY, request)


@router.post("/words/analogy", response_model=AnalogyReply, description=words.ANALOGY.summary)
async def word_analogy(request: AnalogyRequest, runner: Runner) -> Response:
    return await runner.reply(words.ANALOGY, request)


@router.post("/words/senses", response_model=SensesReply, description=senses.SENSES.summary)
async def word_senses(request: SensesRequest, runner: Runner) -> Response:
    return await runner.reply(senses.SENSES, request)


@router.post(
    "/words/disambiguate", response_model=DisambiguateReply, description=senses.DISAMBIGUATE.summary
)
async def disambiguate_words(request: DisambiguateRequest, runner: Runner) -> Response:
    return await runner.reply(senses.DISAMBIGUATE, request)
