"""The handler of each kind of job."""

from app.services.jobs.run import Handler
from app.services.learning.evaluation import run_evaluation
from app.services.learning.training import run_training
from app.services.operations.bulk import run_shard
from app.services.registry.importing import run_import
from app.services.search.loading import run_load
from app.services.search.reindexing import run_reindex

HANDLERS: dict[str, Handler] = {
    "train": run_training,
    "evaluate": run_evaluation,
    "import": run_import,
    "bulk_shard": run_shard,
    "load": run_load,
    "reindex": run_reindex,
}
