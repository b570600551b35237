"""Every router, with the busiest first: routes are matched in order."""

from app.api import labelling
from app.api.operations import (
    classify,
    constituency,
    lm,
    parse,
    sentiment,
    similarity,
    spelling,
    tagging,
    tokenize,
    words,
)
from app.api.registry import aliases, bulk, datasets, jobs, models, training, transfer
from app.api.search import collections
from app.api.search import queries as collections_search
from app.api.system import health, metrics

ROUTERS = (
    sentiment.router,
    tokenize.router,
    parse.router,
    tagging.router,
    classify.router,
    lm.router,
    spelling.router,
    constituency.router,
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
