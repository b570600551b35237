"""Every router, with the busiest first: routes are matched in order."""

from app.api import (
    aliases,
    bulk,
    collections,
    collections_search,
    datasets,
    health,
    jobs,
    labelling,
    metrics,
    models,
    training,
    transfer,
)
from app.api.operations import classify, lm, parse, sentiment, similarity, tagging, tokenize, words

ROUTERS = (
    tokenize.router,
    parse.router,
    tagging.router,
    sentiment.router,
    classify.router,
    lm.router,
    similarity.router,
    collections_search.router,
    words.router,
    collections.router,
    health.router,
    datasets.router,
    labelling.router,
    training.router,
    jobs.router,
    models.router,
    aliases.router,
    transfer.router,
    bulk.router,
    metrics.router,
)
