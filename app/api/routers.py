"""Every router, with the busiest first: routes are matched in order."""

from app.api import aliases, datasets, health, jobs, models, training, transfer
from app.api.operations import similarity

ROUTERS = (
    similarity.router,
    health.router,
    datasets.router,
    training.router,
    jobs.router,
    models.router,
    aliases.router,
    transfer.router,
)
