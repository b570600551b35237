"""Every router, with the busiest first: routes are matched in order."""

from app.api import labelling
from app.api.operations import routes as operations
from app.api.protocols import cohere, openai
from app.api.protocols.corenlp import routes as corenlp
from app.api.registry import aliases, bulk, datasets, jobs, models, training, transfer
from app.api.search import collections
from app.api.search import queries as collections_search
from app.api.system import health, metrics

ROUTERS = (
    operations.router,
    collections_search.router,
    collections.router,
    openai.router,
    cohere.shared_router,
    cohere.router,
    corenlp.router,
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
