"""Every router, with the busiest first: routes are matched in order."""

from app.api import (
    aliases,
    collections,
    collections_search,
    datasets,
    health,
    jobs,
    models,
    training,
    transfer,
)
from app.api.operations import sentiment, similarity, tokenize

ROUTERS = (
    tokenize.router,
    sentiment.router,
    similarity.router,
    collections_search.router,
    collections.router,
    health.router,
    datasets.router,
    training.router,
    jobs.router,
    models.router,
    aliases.router,
    transfer.router,
)
